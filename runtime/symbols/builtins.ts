/**
 * How one of perl's own functions is declared, beside its body. The translator calls the export that it names:
 *
 *     substr: { prototype: "$$;$$", returns: "string", lvalue: "substrTarget" }
 *
 * The prototype gives the parameters:
 *
 * | Letter    | The function gets                                                                          |
 * | --------- | ------------------------------------------------------------------------------------------ |
 * | `$`       | a `Value`                                                                                  |
 * | `_`       | a `Value`, that of `$_` if none is written                                                 |
 * | `*`       | a `Value` that stands for a handle; a bareword is its `Glob`                               |
 * | `\$`      | a `Scalar`                                                                                 |
 * | `\@` `\%` | a `PerlArray`, a `PerlHash`; `\[...]` is any of the kinds listed, with a `Glob` for `*`    |
 * | `@`       | rest arguments, a `ListOf<Value>`; a `ListOf<Item>` with variables in it under `aliases`   |
 * | `;`       | nothing for the later ones that are not written: use a rest tuple to tell that from `undef` |
 */
export interface BuiltinDeclaration {
  readonly prototype: string;
  /** The export, where it is not named as in Perl. It serves all contexts unless there is a `list`. */
  readonly as?: string;
  /** The export for list context, which returns a new `Value[]`. */
  readonly list?: string;
  /** The export that returns a `Scalar` to assign to. */
  readonly lvalue?: string;
  /**
   * What is certain about the scalar result: a JavaScript `boolean`, a JavaScript `number`, a `Numeric`, a
   * `PerlString`, or any `plain` value that is no reference. `never` does not return.
   */
  readonly returns?: "boolean" | "number" | "numeric" | "string" | "plain" | "never";
  /** `$_` stands in for the first argument that is missing at this index, where the prototype cannot say so. */
  readonly topicAt?: number;
  /** The list holds variables, which the function may change. */
  readonly aliases?: boolean;
  /** How many leading `*` parameters get a new glob if they are undefined variables, as that of `open` does. */
  readonly makesHandles?: number;
}

export type Builtins = Readonly<Record<string, BuiltinDeclaration>>;
