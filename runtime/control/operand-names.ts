/**
 * Which variable an undefined operand came from. Operators get bare values, so the statement's record has an entry for
 * each operator, such as `+:$total,$price{?}`, with what each position can be; `|` parts several possibilities.
 *
 * | Operand                | Stands for                                                                        |
 * | ---------------------- | --------------------------------------------------------------------------------- |
 * | nothing                | A value that is never undefined                                                   |
 * | `$x`, `within @a`      | That name                                                                         |
 * | `$h{"k"}`, `$a[1]`     | An element. Its key is `?` if that is a variable, and `*` if it is computed.      |
 * | `$h{"k"}!`             | The same, but perl names it only if it exists                                     |
 * | `@a`                   | The elements of an array, from this position on                                   |
 * | `$a[1]=`               | One of those, once its position is known. No table has this.                      |
 * | `?`, `{?}`, `[?]`, `@` | A value, an element or a list that has no name                                    |
 * | `*$x`                  | That operand, at any position. Only earlier releases write this.                  |
 *
 * An entry `hash element as delete` gives the operator another name, and `+#2` is the second `+` of the statement.
 */
import { operationKey } from "../ops/operation-names.js";
import { toInteger, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { recentMisses, type Miss } from "./missed-elements.js";
import { currentSite } from "./sites.js";

export interface Culprit {
  readonly name: string | undefined;
  readonly operation: string;
}

interface Candidate {
  readonly operand: string;
  readonly operation: string;
}

const ENTRY = /^(.+?)(?: as (.+?))?(?:#\d+)?$/;
const ELEMENT = /^(?:\$(.+?))?([[{])(.+)[\]}](!?)$/;
const LONGEST_KEY = 32;
const ESCAPES: Readonly<Record<string, string | undefined>> = { "\n": "n", "\r": "r", "\t": "t", "\f": "f", "\v": "v" };

/** A hash key as perl writes it in a name. */
export function quotedKey(key: string): string {
  const isWide = /[^\0-\xff]/.test(key);
  let shown = "";
  const characters = [...key];
  for (const [index, character] of characters.entries()) {
    const code = character.codePointAt(0)!;
    const octal = code.toString(8).padStart(/\d/.test(characters[index + 1] ?? "") ? 3 : 1, "0");
    const escaped = ESCAPES[character] ?? (code > 127 && isWide ? `x{${code.toString(16)}}` : octal);
    const next = /["\\]/.test(character) ? `\\${character}` : code < 32 || code > 126 ? `\\${escaped}` : character;
    if (shown.length + next.length > LONGEST_KEY) return `"${shown}"...`;
    shown += next;
  }
  return `"${shown}"`;
}

/** Past the start of a list, the position no longer tells the operands apart. */
function operandsAt(operands: readonly string[], position: number | undefined): string[] {
  if (operands[0].startsWith("*")) return [operands[0].slice(1)];
  const listAt = operands.findIndex((operand) => operand.startsWith("@"));
  if (position !== undefined && (listAt < 0 || position < listAt)) return operands[position]?.split("|") ?? [];
  const rest = operands.slice(position === undefined ? 0 : listAt).filter((operand) => operand !== "");
  // The `=` keeps it from being looked for among the misses.
  if (position !== undefined && rest.length === 1 && rest[0] !== "@")
    return [`$${rest[0].slice(1)}[${position - listAt}]=`];
  return rest.flatMap((operand) => (operand.startsWith("@") ? "?" : operand.split("|")));
}

/** Each such operation of the running statement: what perl calls it, and its operands. */
function entriesFor(operation: string): (readonly [string, readonly string[]])[] {
  const key = operationKey(operation);
  return [...(currentSite().operands ?? [])].flatMap(([entry, operands]) => {
    const [, own, renamed] = ENTRY.exec(entry)!;
    return own === key ? [[renamed ?? operation, operands] as const] : [];
  });
}

function candidatesFor(operation: string, position: number | undefined): Candidate[] {
  return entriesFor(operation).flatMap(([called, operands]) =>
    operandsAt(operands, position)
      .filter((operand) => operand !== "")
      .map((operand) => ({ operand, operation: called })),
  );
}

function subscriptOf({ key }: Miss, bracket: string): string {
  return bracket === "{" ? quotedKey(toText(key)) : String(toInteger(key));
}

/** With `isExact`, only a constant key counts. */
function missOf(operand: string, misses: readonly Miss[], isExact: boolean): Miss | undefined {
  const [, , bracket, subscript] = ELEMENT.exec(operand) ?? [];
  const isConstant = subscript !== "?" && subscript !== "*";
  if (bracket === undefined || isExact !== isConstant) return undefined;
  return misses.find(
    (miss) =>
      miss.container?.typeName !== (bracket === "{" ? "ARRAY" : "HASH") &&
      (!isConstant || subscriptOf(miss, bracket) === subscript),
  );
}

/** Perl looks for the value itself in the container, unless the operand is the only one and its key is at hand. */
function nameOf(operand: string, miss: Miss | undefined): string | undefined {
  const element = ELEMENT.exec(operand);
  if (element === null) return operand === "?" ? undefined : operand.replace(/(?<=\])=$/, "");
  const [, name, bracket, subscript, mustExist] = element;
  const isConstant = subscript !== "?" && subscript !== "*";
  if (name === undefined || (miss === undefined && !isConstant)) return undefined;
  if (miss === undefined) return operand.replace(/!$/, "");
  const { container } = miss;
  const key = bracket === "{" ? toText(miss.key) : toInteger(miss.key);
  const isSought = mustExist !== "" || subscript === "*";
  if (isSought && container?.has(key) !== true)
    return mustExist ? undefined : `within ${bracket === "{" ? "%" : "@"}${name}`;
  if (typeof key === "string") return `$${name}{${quotedKey(key)}}`;
  const countsBack = key < 0 && isSought && !isConstant && container !== undefined && "length" in container;
  return `$${name}[${countsBack ? key + container.length : key}]`;
}

function agreed<Member>(members: readonly Member[]): Member | undefined {
  return members.every((member) => member === members[0]) ? members[0] : undefined;
}

/** Without a position, it may be any operand. It has no name where two could be meant. */
export function culpritOf(operation: string, position: number | undefined): Culprit {
  const candidates = candidatesFor(operation, position);
  // Asking an object for its text again could be seen.
  const misses = recentMisses().filter(({ key }) => !(key instanceof Referent));
  const fresh = misses.filter(({ isReported }) => !isReported);
  const claimed = candidatesFor(operation, undefined).map(({ operand }) => missOf(operand, fresh, true));
  const unclaimed = fresh.filter((miss) => !claimed.includes(miss));
  for (const isExact of [true, false]) {
    for (const candidate of candidates) {
      const miss = missOf(candidate.operand, isExact ? fresh : unclaimed, isExact);
      if (miss === undefined) continue;
      miss.isReported = true;
      return { name: nameOf(candidate.operand, miss), operation: candidate.operation };
    }
  }
  const others = candidates.filter(({ operand }) => !ELEMENT.test(operand));
  const left = others.length > 0 ? others : candidates;
  const operand = agreed(left.map((candidate) => candidate.operand));
  return {
    name: operand && nameOf(operand, missOf(operand, misses, true) ?? missOf(operand, misses, false)),
    operation: agreed(left.map((candidate) => candidate.operation)) ?? operation,
  };
}

/** What the statement's record calls an operation, for a warning that names no operand. */
export function renamedOperation(operation: string): string {
  return agreed(entriesFor(operation).map(([called]) => called)) ?? operation;
}
