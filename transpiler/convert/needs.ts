/**
 * What a bundle must hold for the sake of a file, as far as its syntax tree shows. Where this misses something, the
 * bundle says so when it gets there (`runtime/units/lacking.ts`).
 */
import * as perl from "../../runtime/internal.js";
import { builtinWrappers } from "../../runtime/modules/posix/builtin-wrappers.js";
import { nativeHalves, partName } from "../../runtime/units/parts.js";
import type { Translation } from "../compile/translate.js";
import { membersOf, unwrapped } from "../parse/children.js";
import type { SyntaxNode, Visit } from "../parse/syntax-nodes.js";
import type { Builtin, Expression, MethodCall } from "../parse/syntax.js";

/** It is the one part that `perl2ts/modules` does not export, and it brings all others. */
export const TRANSLATOR = "translator";

/** Every bundle has them. */
const ALWAYS_THERE = new Set(["Exporter", "strict", "warnings"]);

/** Those that a file must name, to have all of these. */
export function namedNeeds(all: Iterable<string>): string[] {
  const parts = [...all];
  const whole = [TRANSLATOR, "everything"].find((part) => parts.includes(part));
  return whole === undefined ? parts.filter((part) => !ALWAYS_THERE.has(part)).toSorted() : [whole];
}

/**
 * Modules of perl's library whose computed `require` needs no translator, each with the modules that it loads. That of
 * `if` takes a name from its user's `use if`; that of File::Spec is the same on every Unix.
 */
const PREDICTABLE: Readonly<Record<string, readonly string[] | undefined>> = {
  "if.pm": [],
  "IO.pm": [],
  "File/Spec.pm": ["File::Spec::Unix"],
};

/** A call of one of these on a handle loads IO::File. */
const HANDLE_METHODS = new Set(
  (
    "autoflush binmode blocking clearerr close eof error fcntl fdopen fileno flush format_formfeed " +
    "format_line_break_characters format_lines_left format_lines_per_page format_name format_page_number " +
    "format_top_name format_write formline getc getline getlines getpos gets input_line_number input_record_separator " +
    "ioctl open opened output_field_separator output_record_separator print printf printflush read say seek setpos " +
    "stat sync sysread sysseek syswrite tell truncate ungetc untaint write"
  ).split(" "),
);

/** The encodings that Encode has in Perl files. */
const ENCODING_MODULES: readonly (readonly [RegExp, string])[] = [
  [/^mime-(?:header|b|q)$/i, "Encode::MIME::Header"],
  [/(?:^|\()utf-7\)?$/i, "Encode::Unicode::UTF7"],
  [/(?:^|\()gsm0338\)?$/i, "Encode::GSM0338"],
  [/(?:^|\()(?:iso-2022-jp(?:-1)?|7bit-jis)\)?$/i, "Encode::JP::JIS7"],
];

/** By the text of a string. Any may become a pattern, or the name of a sub. */
const PARTS_OF_TEXT: readonly (readonly [RegExp, string])[] = [
  [/:encoding\((?!utf-?8\))/i, "PerlIO_encoding"],
  [/\\[pP][{A-Z]|\\X|\\[bB]\{\s*(?:gcb|g|lb|sb|wb)\s*\}/, "unicodeProperties"],
  [/\\N\{(?!\s*(?:U\+|\d|,))|\\[pP]\{[^}]*\bna(?:me)?\s*[=:]/i, "unicodeNames"],
];

/** By the start of a name: the packages whose subs are there without a `use`. */
const PARTS_OF_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^CORE::(?!GLOBAL::)/, "CORE"],
  [/^JS::/, "JS"],
  [/^(?:builtin|Internals|mro|next|maybe::next|PerlIO|re|Tie::Hash::NamedCapture)::/, "coreFunctions"],
];

function isConstant(node: Expression | undefined): boolean {
  return node !== undefined && ["string", "number", "version", "bareword"].includes(unwrapped(node).kind);
}

function literalParts(node: Expression): string[] {
  if (node.kind === "string") return [node.value];
  // Each variable becomes a `$`, so that "require Foo::$name" is not taken to name Foo.
  return node.kind === "interpolation"
    ? [node.parts.map((part) => (part.kind === "string" ? part.value : "$")).join("")]
    : [];
}

export class Needs {
  /** By the names that they are exported as. */
  readonly parts = new Set<string>();
  /** The modules that it loads without a `use` or a constant `require` of its own, each with an offset. */
  readonly implied = new Map<string, number>();
  /** The packages whose C halves it may ask for. */
  readonly halves = new Set<string>();
  /** Whether it may look for modules in places that a conversion does not see. */
  changesIncludePath = false;
  private readonly isPredictable: boolean;
  private readonly posixWrappers = builtinWrappers();

  /** `path` is what `require` calls the file. */
  constructor(
    private readonly translation: Translation,
    nodes: readonly Visit[],
    path: string = "",
  ) {
    this.isPredictable = Object.hasOwn(PREDICTABLE, path);
    if (this.isPredictable) for (const name of PREDICTABLE[path]!) this.imply(name, 0);
    for (const { node } of nodes) if (node.kind === "package") this.noteHalf(node.name);
    for (const { node } of nodes) this.visit(node);
    for (const name of this.halves) if (nativeHalves.has(name)) this.parts.add(partName(name));
  }

  private imply(module: string, offset: number): void {
    if (!this.implied.has(perl.modulePath(module))) this.implied.set(perl.modulePath(module), offset);
  }

  private loadsAnything(): void {
    if (!this.isPredictable) this.parts.add(TRANSLATOR);
  }

  private noteHalf(name: string): void {
    const { requires } = this.translation;
    if ((requires.has("XSLoader.pm") || requires.has("DynaLoader.pm")) && /^\w+(?:::\w+)*$/.test(name))
      this.halves.add(name);
  }

  private visit(node: SyntaxNode): void {
    const attributes = "sub" in node ? node.sub.attributes : "attributes" in node ? node.attributes : [];
    if (attributes.some((attribute) => attribute !== "lvalue")) this.parts.add("attributes");
    if ("pattern" in node && node.pattern.visible !== undefined) this.loadsAnything();
    switch (node.kind) {
      case "evalString":
        for (const text of literalParts(unwrapped(node.source)))
          for (const [, name] of text.matchAll(/\b(?:use|require)\s+([A-Za-z_]\w*(?:::\w+)*)(?![\w:$])/g))
            this.imply(name, node.start);
        return this.loadsAnything();
      case "builtin":
        return this.visitBuiltin(node);
      case "call":
        if (
          node.callee.kind === "subName" &&
          /^(?:XSLoader::load|DynaLoader::bootstrap)$/.test(node.callee.variable.name)
        )
          for (const name of membersOf(node.arguments ?? []).flatMap(literalParts)) this.noteHalf(name);
        return;
      case "methodCall":
        return this.visitMethodCall(node);
      case "use":
        this.visitImportList(node.arguments === undefined ? [] : [node.arguments]);
        // The condition may come out otherwise in another run.
        if (node.module === "if" && node.arguments !== undefined) {
          const module = membersOf([node.arguments]).at(1);
          if (module?.kind === "string") this.imply(module.value, node.start);
          else this.loadsAnything();
        }
        return;
      case "string":
        for (const [pattern, part] of PARTS_OF_TEXT) if (pattern.test(node.value)) this.parts.add(part);
        for (const [names, module] of ENCODING_MODULES) if (names.test(node.value)) this.imply(module, node.start);
        return this.visitName(`${node.value.replace(/^[&*]/, "")}::`);
      case "bareword":
        return this.visitName(`${node.name}::`);
      case "glob":
        return this.visitName(node.name);
      case "variable":
      case "subName":
        if (node.variable.kind !== "global") return;
        if (node.kind === "subName") this.visitSubName(node.variable.name, node.start);
        else if (node.sigil === "@" && node.variable.name === "main::INC") this.changesIncludePath = true;
        return this.visitName(node.variable.name);
    }
  }

  private visitImportList(list: readonly Expression[]): void {
    if (membersOf(list).some((item) => item.kind === "string" && /^!?\/.*\/$/.test(item.value)))
      this.parts.add("Exporter_Heavy");
  }

  private visitName(name: string): void {
    for (const [start, part] of PARTS_OF_NAMES) if (start.test(name)) this.parts.add(part);
  }

  /** These subs of built-in modules evaluate strings, or load other modules. */
  private visitSubName(name: string, offset: number): void {
    const short = name.slice(name.lastIndexOf(":") + 1);
    const mayBeOf = (module: string): boolean =>
      name.startsWith(`${module}::`) ||
      (this.translation.requires.has(perl.modulePath(module)) && !this.translation.declared.has(name));
    if (short === "define_alias" || (Object.hasOwn(this.posixWrappers, short) && mayBeOf("POSIX")))
      this.loadsAnything();
    if (/^fieldhash(?:es)?$/.test(short) && mayBeOf("Hash::Util")) this.imply("Hash::Util::FieldHash", offset);
  }

  private visitBuiltin({ name, arguments: operands }: Builtin): void {
    if (name === "do" || (name === "require" && !isConstant(operands[0]))) this.loadsAnything();
    const hasLayers = (name === "binmode" && operands.length > 1) || (name === "open" && operands.length > 2);
    if (hasLayers && !isConstant(operands[1])) this.parts.add("PerlIO_encoding");
  }

  private visitMethodCall({ invocant, method, arguments: operands, start }: MethodCall): void {
    if (typeof method !== "string") return;
    const { declared, requires } = this.translation;
    this.visitName(method);
    if (method === "import") this.visitImportList(operands);
    if (method === "eval" && [...requires.keys()].some((path) => path.startsWith("Coro"))) this.loadsAnything();
    const target = unwrapped(invocant);
    if (method === "bootstrap" && target.kind === "bareword") this.noteHalf(target.name);
    if (method === "import" && target.kind === "bareword" && /^(?:parent|base)$/.test(target.name))
      this.loadsAnything();
    if (!HANDLE_METHODS.has(method)) return;
    const isOwn = target.kind === "variable" && /^(?:self|this|class)$/.test(target.variable.name.replace(/^\$/, ""));
    const isClass = target.kind === "bareword" && (/[a-z]/.test(target.name) || declared.has(target.name));
    if (!isOwn && !isClass) this.imply("IO::File", start);
  }
}
