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
function step(container: Value, key: string | number): Value {
  if (typeof key === "string") {
    const isPlain = container instanceof PerlHash && container.magic === undefined && !container.stash?.mayOverload;
    return isPlain ? container.get(key) : undefined;
  }
  const isPlain = container instanceof PerlArray && container.magic === undefined && !container.stash?.mayOverload;
  return isPlain ? container.get(key) : undefined;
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

  constructor(field: SortField, count: number) {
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
    const { lookUp, path, through } = this;
    let value = member;
    if (lookUp !== undefined) {
      const isInteger = typeof member === "number" && (member | 0) === member;
      if (lookUp === "index") value = isInteger ? step(this.table, member) : undefined;
      else value = isInteger || typeof member === "string" ? step(this.table, `${member}`) : undefined;
    }
    for (let index = 0; index < path.length; index++) value = step(value, path[index]);
    return through === undefined ? value : typeof value === "string" ? through(value) : undefined;
  }

  /** False if the field is missing, magical, or no plain number or byte string. */
  read(member: Value, index: number): boolean {
    const value = this.fieldOf(member);
    if (this.strings !== undefined) {
      if (typeof value !== "string" && typeof value !== "number") return false;
      this.strings[index] = typeof value === "string" ? value : formatNumber(value);
      this.ranks[index] = rankOf(this.strings[index], 0);
      return true;
    }
    const number = typeof value === "string" && isNumericText(value) ? toNumber(value) : value;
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
  const readers = fields.map((field) => new FieldReader(field, list.length));
  return readFields(list, readers) ? inOrder(list, orderBy(readers, list.length)) : undefined;
}
