/**
 * What a statement's record says of its operators, such as `+:$total,$price{?}!;.:,$x|$y#1`. Each entry has the
 * operator, perhaps as `hash element as delete`, and for each position the sources that an undefined value can have
 * there, parted by `|`. A last position that starts with `@` stands for all the rest of a list.
 *
 * | Source                  | Stands for                                                                             |
 * | ----------------------- | -------------------------------------------------------------------------------------- |
 * | `$x`, `within @a`       | That name                                                                              |
 * | `?`, `-`                | A value without a name; with `-`, it is perl's own `undef`                             |
 * | `$h{"k"}`, `$a[1]`      | An element. Without the `$h`, it is reached through a reference and has no name.       |
 * | `$a[?]` `$a[*]` `$a[=]` | One whose key is a variable, is computed, or is its place in the list                  |
 * | `$a[?]!`                | It has a name only if it exists                                                        |
 * | `$x!`                   | It has no name while a loop makes it perl's own `undef`                                |
 * | `$a[?]+`                | If it does not exist, a variable stands in for it                                      |
 * | `$a[?]<`                | Its miss is the earliest that is left, and not the latest                              |
 * | `$h{?}>$x`              | `$x`, unless that element is missing: perl then blames it, as it comes first           |
 * | `$h{?}+>$a[1]!+`        | The same, but only for a stand-in                                                      |
 * | `$x#1`                  | It is the source only if it has left a note with that number. See `missed-elements.ts`. |
 */

export interface ElementSource {
  /** Without its sigil. */
  readonly container: string | undefined;
  readonly isHash: boolean;
  readonly subscript: string;
}

export interface Source {
  /** As perl writes it, unless it is an element's. */
  readonly name: string | undefined;
  readonly element: ElementSource | undefined;
  readonly mustExist: boolean;
  readonly hasStandIn: boolean;
  readonly isEarliest: boolean;
  readonly isImmortal: boolean;
  readonly suspects: readonly Source[];
  readonly mark: number | undefined;
}

export interface Entry {
  readonly key: string;
  /** What perl calls the operator, if that is not what the runtime calls it. */
  readonly as: string | undefined;
  readonly positions: readonly (readonly Source[])[];
  /** The sources of all positions after those. */
  readonly rest: readonly Source[];
}

const SOURCE = /^(.+?)(!?)(\+?)(<?)(?:#(\d+))?$/s;
const ELEMENT = /^(?:\$(.+?))?([[{])(.+)[\]}]$/s;

/** A name or a key, without the characters that the table uses itself. */
export function escapedForTable(text: string): string {
  return text.replaceAll(/[,;|<>#!+`[\]{}]|[^ -~]/gu, (character) => `\`${character.codePointAt(0)}\``);
}

function unescaped(text: string): string {
  return text.replaceAll(/`(\d+)`/g, (_, code: string) => String.fromCodePoint(Number(code)));
}

function parseElement(text: string): ElementSource | undefined {
  const [, container, bracket, subscript] = ELEMENT.exec(text) ?? [];
  if (bracket === undefined) return undefined;
  return { container: container && unescaped(container), isHash: bracket === "{", subscript: unescaped(subscript) };
}

function parseSource(text: string): Source {
  const parts = text.split(">");
  const [, name, mustExist, hasStandIn, isEarliest, mark] = SOURCE.exec(parts.pop()!) ?? ["", "?"];
  return {
    name: name === "?" || name === "-" ? undefined : unescaped(name),
    element: parseElement(name),
    mustExist: Boolean(mustExist),
    hasStandIn: Boolean(hasStandIn),
    isEarliest: Boolean(isEarliest),
    isImmortal: name === "-",
    suspects: parts.map(parseSource),
    mark: mark === undefined ? undefined : Number(mark),
  };
}

function parseEntry(text: string): Entry {
  const colon = text.indexOf(":");
  const [key, as] = text.slice(0, colon).split(" as ");
  const lists = text.slice(colon + 1).split(",");
  const rest = /^[@*]/.test(lists.at(-1)!) ? lists.pop()!.slice(1) : "";
  const sourcesIn = (list: string): Source[] => (list === "" ? [] : list.split("|").map(parseSource));
  return { key, as, positions: lists.map(sourcesIn), rest: sourcesIn(rest) };
}

/** Earlier releases wrote each position as one name, with nothing escaped, and `*` before one that could be at any. */
export function fromPlainNames(text: string): string {
  const escaped = (name: string): string => {
    const [, container, bracket, subscript] = ELEMENT.exec(name) ?? [];
    if (container === undefined) return escapedForTable(name);
    return `$${escapedForTable(container)}${bracket}${escapedForTable(subscript)}${name.at(-1)}`;
  };
  return text.replaceAll(/\$[^,;]+/g, escaped);
}

export class OperandTable {
  /** Whether a name can depend on which element was undefined. */
  readonly needsMisses: boolean;
  private entries: readonly Entry[] | undefined = undefined;

  constructor(private readonly text: string) {
    this.needsMisses = /[?*=][\]}]|[\]}]!|>[[{]/.test(text);
  }

  /** `key` is from `operationKey`. */
  entriesFor(key: string): Entry[] {
    return (this.entries ??= this.text.split(";").map(parseEntry)).filter((entry) => entry.key === key);
  }
}
