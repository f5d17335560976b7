/**
 * The base classes of everything with a reference count. They declare their fields but have no constructors: each
 * subclass sets its own, which keeps those stores monomorphic.
 */
import type { Stash } from "../symbols/stash.js";
import type { Scalar } from "./scalar.js";
import type { PerlString } from "./value.js";

/** The count of something that was released. It never reaches zero again, so a miscount cannot release it twice. */
export const RELEASED = 1 << 29;

export abstract class Counted {
  declare count: number;

  /** Lets go of what this holds, by adding each thing to the list of counts to lower. The contents stay. */
  abstract dispose(toLower: Counted[]): void;
}

/** What few referents need. */
export interface ReferentDetails {
  address: number | undefined;
  weakHolders: Set<Scalar> | undefined;
}

/** Something that a reference points to. As a value, it is that reference. */
export abstract class Referent extends Counted {
  /** The class that it is blessed into. */
  declare stash: Stash | undefined;
  declare details: ReferentDetails | undefined;

  /** What `reftype` says. */
  abstract get typeName(): string;

  /** The string form, where it is not `TYPE(0x...)`. */
  ownString(): PerlString | undefined {
    return undefined;
  }

  /** What `$$reference` gives, for a glob or a pattern. */
  asScalar(): Scalar | undefined {
    return undefined;
  }
}

export function detailsOf(referent: Referent): ReferentDetails {
  return (referent.details ??= { address: undefined, weakHolders: undefined });
}

let lastAddress = 0x55d0_0000_1000;

/** What `refaddr` says. */
export function addressOf(referent: Referent): number {
  return (detailsOf(referent).address ??= lastAddress += 24);
}
