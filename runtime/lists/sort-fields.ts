/**
 * Sorting by a block that only compares fields, such as `{ $b->{score} <=> $a->{score} or $a->{name} cmp $b->{name} }`.
 * Where reading them can have no effect, each is read once, and the block is not called.
 */
import { fc, lc, uc } from "../text/case.js";
import { length } from "../text/characters.js";
import { PerlArray } from "../values/array.js";
import { blankList } from "../values/blank-list.js";
import { toNumber } from "../values/coerce.js";
import { PerlHash } from "../values/hash.js";
import { formatNumber, isNumericText } from "../values/numbers.js";
import { asCreated } from "../values/remembered.js";
import type { Item, Value } from "../values/value.js";
import { orderBy, rankOf, type Column } from "./rank-sort.js";

export interface SortField {
  readonly by: "<=>" | "cmp";
  /** For `$table{$a}` and `$table[$a]`: where the member is looked up first. */
  readonly keyOf?: Value;
  readonly indexOf?: Value;
  /** From there: a string is a key of a hash, and a number an index of an array. */
  readonly path?: readonly (string | number)[];
  /** A function that is applied to what is found there. */
  readonly through?: "fc" | "lc" | "length" | "uc";
  readonly descending?: boolean;
}

/** `undefined` also if there is anything unusual on the way. */
function step(container: Value, key: string | number, asNumber: boolean): Value {
  const isKind = container instanceof PerlHash ? typeof key === "string" : typeof key === "number";
  if (!(container instanceof PerlHash || container instanceof PerlArray) || !isKind) return undefined;
  if (container.magic !== undefined || container.stash?.mayOverload) return undefined;
  return asNumber ? container.numeric(key) : container.get(key);
}

const FUNCTIONS = { fc, lc, length, uc };

/** Reads one field of each member. */
class FieldReader implements Column {
  readonly descending: boolean;
  readonly ranks: Float64Array;
  readonly strings: string[] | undefined;
  private readonly lookUp: "key" | "index" | undefined;
  private readonly table: Value;
  private readonly path: readonly (string | number)[];
  private readonly through: ((value: Value) => Value) | undefined;

  /** Whether what is found remembers its use as a number. Only the first field is surely read by the block. */
  private readonly marks: boolean;

  constructor(field: SortField, count: number, isFirst: boolean) {
    this.marks = isFirst && field.by === "<=>" && field.through === undefined;
    this.descending = field.descending ?? false;
    this.ranks = new Float64Array(count);
    // `read` fills every place.
    this.strings = field.by === "cmp" ? (blankList<string>(count) as string[]) : undefined;
    this.lookUp = "keyOf" in field ? "key" : "indexOf" in field ? "index" : undefined;
    this.table = field.keyOf ?? field.indexOf;
    this.path = field.path ?? [];
    this.through = field.through && FUNCTIONS[field.through];
  }

  private fieldOf(member: Value): Value {
    const { lookUp, path, through, marks } = this;
    let value = member;
    if (lookUp !== undefined) {
      const key = typeof member === "object" ? asCreated(member) : member;
      const isInteger = typeof key === "number" && (key | 0) === key;
      const isKey = isInteger || (lookUp === "key" && typeof key === "string");
      value = isKey ? step(this.table, lookUp === "key" ? `${key}` : key, marks && path.length === 0) : undefined;
    }
    for (let index = 0; index < path.length; index++)
      value = step(value, path[index], marks && index + 1 === path.length);
    if (through === undefined) return value;
    const text = asCreated(value);
    return typeof text === "string" ? through(text) : undefined;
  }

  /** False if the field is missing, magical, or no plain number or byte string. */
  read(member: Value, index: number): boolean {
    const found = this.fieldOf(member);
    const value = typeof found === "object" ? asCreated(found) : found;
    if (this.strings !== undefined) {
      if (typeof value !== "string" && typeof value !== "number") return false;
      this.strings[index] = typeof value === "string" ? value : formatNumber(value);
      this.ranks[index] = rankOf(this.strings[index], 0);
      return true;
    }
    const number = typeof value === "string" && isNumericText(value) ? toNumber(this.marks ? found : value) : value;
    if (typeof number !== "number" || Number.isNaN(number)) return false;
    this.ranks[index] = number;
    return true;
  }
}

/** All fields of one member are read together, while it is in the processor's cache. */
function readFields(list: readonly Item[], readers: readonly FieldReader[]): boolean {
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    const member = typeof item === "object" && item.isVariable ? (item.traits?.magic ? undefined : item.stored) : item;
    for (let field = 0; field < readers.length; field++) if (!readers[field].read(member, index)) return false;
  }
  return true;
}

function inOrder<Member>(list: readonly Member[], order: Int32Array): Member[] {
  const sorted = list.slice();
  for (let index = 0; index < list.length; index++) sorted[index] = list[order[index]];
  return sorted;
}

/** `undefined` if a field cannot be read beforehand. */
export function sortByFields<Member extends Item>(
  list: readonly Member[],
  fields: readonly SortField[],
): Member[] | undefined {
  const readers = fields.map((field, index) => new FieldReader(field, list.length, index === 0));
  return readFields(list, readers) ? inOrder(list, orderBy(readers, list.length)) : undefined;
}
