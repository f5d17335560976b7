/** What a Perl scalar can hold, and the shapes of lists. */
import type { GlobValue } from "../symbols/glob.js";
import { blankList } from "./blank-list.js";
import { RELEASED, Uncounted, type Referent } from "./counted.js";
import type { Scalar } from "./scalar.js";
import type { WideString } from "./wide-string.js";

/** A `bigint` holds an integer of magnitude 1e15 or more, which perl prints in full; a `number` holds all the rest. */
export type Numeric = number | bigint;

/** A `string` holds bytes, one to a character. */
export type PerlString = string | WideString;

/** A number and a string at once, as `$!` is. */
export class Dual extends Uncounted {
  constructor(
    readonly number: Numeric,
    readonly string: PerlString,
  ) {
    super();
    this.count = RELEASED;
  }
}

export class VersionString extends Uncounted {
  constructor(
    readonly string: PerlString,
    readonly literal: string,
  ) {
    super();
    this.count = RELEASED;
  }
}

/** `undefined` is `undef`, and `true` and `false` are what comparisons give. */
export type Value = undefined | boolean | Numeric | PerlString | Dual | VersionString | GlobValue | Referent;

/** A member of a list: a value, or the variable itself where the list aliases it. */
export type Item = Value | Scalar;

/** The rest arguments of a function that takes a Perl list: arrays among them are spliced in. */
export type ListOf<Member> = (Member | Member[])[];

/** What a sub returns. In list context a lone value is a list of one; in scalar context a list gives its last value. */
export type Result = Value | Value[];

export const VOID = 0;
export const SCALAR = 1;
export const LIST = 2;
export type Want = typeof VOID | typeof SCALAR | typeof LIST;

export function toList(result: Result): Value[] {
  return Array.isArray(result) ? result : [result];
}

export function toScalar(result: Result): Value {
  return Array.isArray(result) ? lastOf(result) : result;
}

function lastOf(list: Value[]): Value {
  return list.length === 0 ? undefined : list[list.length - 1];
}

/** The result may be `parts` itself or an array in it, so pass only arrays that nothing else will use. */
export function flatten<Member extends Item>(parts: ListOf<Member>): Member[];
export function flatten(parts: ListOf<Item>): Item[];
export function flatten(parts: ListOf<Item>): Item[] {
  return isFlat(parts, 0) ? parts : spliceIn(parts);
}

/** Where the parts before `first` are known to be no arrays. */
export function isFlat<Member extends Item>(parts: ListOf<Member>, first: number): parts is Member[] {
  for (let index = first; index < parts.length; index++) if (Array.isArray(parts[index])) return false;
  return true;
}

function spliceIn<Member extends Item>(parts: ListOf<Member>): Member[] {
  const first = parts[0];
  if (parts.length === 1 && Array.isArray(first)) return first;
  let length = 0;
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    length += Array.isArray(part) ? part.length : 1;
  }
  const flat = blankList<Member>(length);
  for (let index = 0, next = 0; index < parts.length; index++) {
    const part = parts[index];
    if (!Array.isArray(part)) flat[next++] = part;
    else for (let member = 0; member < part.length; member++) flat[next++] = part[member];
  }
  // Every place is filled.
  return flat as Member[];
}
