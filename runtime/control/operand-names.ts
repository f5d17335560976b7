/**
 * The name of an undefined operand. An operator gets bare values, and knows only what it is called and the position.
 * The statement's record lists the sources of each position (`operand-table.ts`). The translator has seen to it that
 * all but one of them leave a note when they are undefined (`missed-elements.ts`).
 */
import { operationKey } from "./operation-names.js";
import { findGlob } from "../symbols/glob.js";
import { qualify } from "../symbols/names.js";
import { PerlArray } from "../values/array.js";
import { PerlHash } from "../values/hash.js";
import { isImmortal } from "../values/immortals.js";
import { Scalar, valueOf } from "../values/scalar.js";
import { toInteger, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import type { Value } from "../values/value.js";
import { currentNotes, Mark, Miss, MOST_SEARCHED, Note, note } from "./missed-elements.js";
import type { ElementSource, Entry, Source } from "./operand-table.js";
import { currentSite } from "./sites.js";

export { escapedForTable } from "./operand-table.js";

export interface Culprit {
  readonly name: string | undefined;
  readonly operation: string;
}

/** They warn again of the same operand. */
const REPEATING = /^(sort|substitution \(s\/\/\/\))$/;

class Answer extends Note {
  constructor(
    readonly question: string,
    readonly culprit: Culprit,
  ) {
    super();
  }
}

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

/** Asking an object for its text again could be seen. */
function keyOf({ isHash }: ElementSource, key: Value): string | number | undefined {
  return key instanceof Referent ? undefined : isHash ? toText(key) : toInteger(key);
}

/** Whether its key is known only at run time. */
function isOpen({ subscript }: ElementSource): boolean {
  return /^[?*=]$/.test(subscript);
}

function subscriptOf(key: string | number): string {
  return typeof key === "string" ? quotedKey(key) : String(key);
}

function written({ container, isHash }: ElementSource, subscript: string): string | undefined {
  return container && `$${container}${isHash ? `{${subscript}}` : `[${subscript}]`}`;
}

function fits(element: ElementSource, miss: Miss): boolean {
  if (miss.container !== undefined && "length" in miss.container === element.isHash) return false;
  const key = keyOf(element, miss.key);
  return isOpen(element) || (key !== undefined && subscriptOf(key) === element.subscript);
}

/** `offset` is the place in the rest of a list. */
function missOf({ element, isEarliest }: Source, notes: readonly Note[], offset: number | undefined): Miss | undefined {
  const misses = element && notes.filter((each) => each instanceof Miss).filter((miss) => fits(element, miss));
  if (element?.subscript === "=") return misses?.findLast(({ key }) => offset !== undefined && key === offset);
  return misses?.at(isEarliest ? 0 : -1);
}

/** The element that a mark shows at an index. */
function givenWith(mark: Mark | undefined, index: number): Miss | undefined {
  const [container, key] = mark?.shown.slice(2 * index) ?? [];
  if (!(container instanceof PerlArray || container instanceof PerlHash)) return undefined;
  return new Miss(valueOf(key), container.magic === undefined ? container : undefined);
}

function isAliasOfUndef({ name, element, mustExist }: Source, mark: Mark | undefined): boolean {
  if (!mustExist || element !== undefined || name === undefined) return false;
  const shown = mark?.shown.at(-1);
  const variable = shown instanceof Scalar ? shown : findGlob(qualify(name.slice(1), "main"))?.slots.scalar;
  return variable !== undefined && isImmortal(variable);
}

function exists(element: ElementSource, miss: Miss | undefined): boolean {
  const key = miss && keyOf(element, miss.key);
  return key !== undefined && miss?.container?.has(key) === true;
}

function elementName(
  source: Source,
  element: ElementSource,
  miss: Miss | undefined,
  offset: number | undefined,
): string | undefined {
  const { subscript, isHash } = element;
  const isThere = exists(element, miss);
  if (!isOpen(element))
    return source.mustExist && !isThere && (miss !== undefined || !source.hasStandIn)
      ? undefined
      : written(element, subscript);
  if (subscript === "=" && miss === undefined && offset !== undefined && offset <= MOST_SEARCHED)
    return written(element, String(offset));
  const key = miss && keyOf(element, miss.key);
  const container = miss?.container;
  if (key !== undefined && container !== undefined) {
    // Perl searches the container for the value, and has only a variable's key at hand.
    const size = "length" in container ? container.length : Number(container.scalar());
    if (isThere && size <= MOST_SEARCHED + (isHash ? 0 : 1))
      return written(element, subscriptOf(typeof key === "number" && key < 0 ? key + size : key));
    const isMade = source.hasStandIn && subscript === "=";
    if (!isThere && (isMade || (subscript === "?" && (!source.mustExist || source.hasStandIn))))
      return written(element, subscriptOf(key));
  }
  return source.mustExist ? undefined : element.container && `within ${isHash ? "%" : "@"}${element.container}`;
}

/** A missing element, whose key is a variable, gets the blame for any undefined variable after it. */
function blamedBefore(
  source: Source,
  own: Miss | undefined,
  mark: Mark | undefined,
  others: Miss[],
): string | undefined {
  const isThere = source.element !== undefined && exists(source.element, own);
  if (source.isImmortal || (source.element !== undefined && !isThere && !source.hasStandIn)) return undefined;
  for (const [index, { element: suspect, hasStandIn }] of source.suspects.entries()) {
    if (suspect === undefined || (hasStandIn && isThere)) continue;
    const given = givenWith(mark, index);
    const misses = given ? [given] : others;
    for (const miss of misses.filter((each) => fits(suspect, each))) {
      const key = keyOf(suspect, miss.key);
      if (key === undefined || miss.container === undefined) continue;
      if (!exists(suspect, miss)) return written(suspect, subscriptOf(key));
    }
  }
  return undefined;
}

function sourcesAt({ positions, rest }: Entry, position: number | undefined): readonly Source[] {
  return position === undefined ? [...positions.flat(), ...rest] : (positions[position] ?? rest);
}

/** The operator that is running: the one with the latest mark, or else the one that needs none. */
function runningEntry(entries: readonly Entry[], position: number | undefined, marks: Mark[]): Entry | undefined {
  const withMark = (number: number | undefined): Entry | undefined =>
    entries.find((entry) => sourcesAt(entry, position).some(({ mark }) => mark === number));
  return withMark(marks.findLast(({ number }) => withMark(number) !== undefined)?.number);
}

/** The source of an undefined operand. */
interface Finding {
  readonly entry: Entry;
  readonly source: Source;
  readonly mark: Mark | undefined;
  readonly miss: Miss | undefined;
  /** Its place in the rest of a list, if that is known. */
  readonly offset: number | undefined;
  /** Without a note, it is the source only because no other has left one. */
  readonly isNoted: boolean;
}

/** `fresh` are the notes that no warning has used up. */
function ownMiss(source: Source, mark: Mark | undefined, fresh: Note[], offset: number | undefined): Miss | undefined {
  const { element } = source;
  if (element === undefined) return undefined;
  const ofMark =
    givenWith(mark, source.suspects.length) ?? (mark?.miss && fits(element, mark.miss) ? mark.miss : undefined);
  if (ofMark !== undefined || isOpen(element)) return mark === undefined ? missOf(source, fresh, offset) : ofMark;
  // A constant key tells its miss from all others, even after another warning.
  return missOf(source, fresh, offset) ?? missOf(source, currentNotes(), offset);
}

/** Finds the source, and uses up its notes. Without a position, it may be any operand. */
function takeSource(operation: string, position: number | undefined): Finding | undefined {
  const entries = currentSite().operands?.entriesFor(operationKey(operation)) ?? [];
  if (entries.length === 0) return undefined;
  // `sort` hands its operands on.
  const fresh = currentNotes().filter(
    ({ reportedBy }) => reportedBy === undefined || (reportedBy === "sort" && operation !== "sort"),
  );
  const marks = fresh.filter((each) => each instanceof Mark);
  const entry = runningEntry(entries, position, marks);
  if (entry === undefined) return undefined;
  const sources = sourcesAt(entry, position);
  const isInList = sources === entry.rest;
  const offset = isInList && position !== undefined ? position - entry.positions.length : undefined;
  const markOf = ({ mark, element, isEarliest }: Source): Mark | undefined =>
    marks.filter(({ number }) => number === mark).at(isInList && (isEarliest || element === undefined) ? 0 : -1);
  const noted = sources.find((each) =>
    each.mark === undefined ? isInList && missOf(each, fresh, offset) : markOf(each),
  );
  const source = noted ?? sources.findLast(({ mark }) => mark === undefined);
  if (source === undefined) return undefined;
  const mark = markOf(source);
  const miss = ownMiss(source, mark, fresh, offset);
  for (const used of [mark, miss]) if (used !== undefined) used.reportedBy = operation;
  return { entry, source, mark, miss, offset, isNoted: noted !== undefined };
}

/** The misses that belong neither to the source, nor to an operand with a constant key. */
function otherMisses({ entry, source, miss }: Finding): Miss[] {
  const others = currentNotes()
    .filter((each) => each instanceof Miss)
    .filter((each) => each !== miss);
  for (const { element } of sourcesAt(entry, undefined)) {
    if (element === undefined || element === source.element || isOpen(element)) continue;
    const index = others.findIndex((each) => fits(element, each));
    if (index >= 0) others.splice(index, 1);
  }
  return others;
}

function nameOf(finding: Finding): string | undefined {
  const { source, mark, miss, offset } = finding;
  if (isAliasOfUndef(source, mark)) return undefined;
  const blamed = source.suspects.length === 0 ? undefined : blamedBefore(source, miss, mark, otherMisses(finding));
  return blamed ?? (source.element === undefined ? source.name : elementName(source, source.element, miss, offset));
}

export function culpritOf(operation: string, position: number | undefined): Culprit {
  const finding = takeSource(operation, position);
  const question = REPEATING.test(operation) ? `${operation} ${position}` : undefined;
  const answers = question === undefined || finding?.isNoted === true ? [] : currentNotes();
  const before = answers.findLast((each): each is Answer => each instanceof Answer && each.question === question);
  if (before !== undefined) return before.culprit;
  if (finding === undefined) return { name: undefined, operation: renamedOperation(operation) };
  const culprit = { name: nameOf(finding), operation: finding.entry.as ?? operation };
  if (question !== undefined) note(new Answer(question, culprit));
  return culprit;
}

/** For an undefined operand that gives no warning, as when an overloaded operator takes it. */
export function excuseOperand(operator: string, position?: number): void {
  takeSource(/^[a-z]{2}$/.test(operator) ? `string ${operator}` : operator, position);
}

/** Of the entry that says which operator takes a constant that is no number. */
export function wordKey(operation: string, word: string): string {
  return `${operationKey(operation)}=${Array.from(word.slice(0, 8), (character) => character.charCodeAt(0)).join(".")}`;
}

/** What the statement's record calls an operation, for a warning that names no operand. */
export function renamedOperation(operation: string, word?: string): string {
  const [own] = word === undefined ? [] : (currentSite().operands?.entriesFor(wordKey(operation, word)) ?? []);
  if (own?.as !== undefined) return own.as;
  const entries = currentSite().operands?.entriesFor(operationKey(operation)) ?? [];
  const isLookedUp = ({ positions: [sources = []] }: Entry): boolean =>
    sources.some(({ name }) => /^\$\w+$/.test(name ?? ""));
  if (operation === "array element" && entries.length > 0 && entries.every(isLookedUp)) return "array or hash lookup";
  return (entries.every(({ as }) => as === entries[0].as) ? entries[0]?.as : undefined) ?? operation;
}
