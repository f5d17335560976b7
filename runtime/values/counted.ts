/**
 * The base classes of everything with a reference count. They declare their fields but have no constructors: each
 * subclass sets its own, which keeps those stores monomorphic.
 */
import type { Stash } from "../symbols/stash.js";
import type { Code } from "./code.js";
import type { Scalar } from "./scalar.js";
import type { PerlString } from "./value.js";

/** The count of something that was released. It never reaches zero again, so a miscount cannot release it twice. */
export const RELEASED = 1 << 29;

export abstract class Counted {
  declare count: number;
  /**
   * True only for a `Scalar`. Hot paths read it from the prototype instead of asking `instanceof`, which has to walk
   * the whole chain to say no.
   */
  declare readonly isVariable: boolean;
  /** Only a `Referent` has these, but hot paths read them from anything. `stash` is the class that it is blessed into. */
  declare stash: Stash | undefined;
  declare details: ReferentDetails | undefined;

  /** The sub that a call of this runs, where that takes no further look. */
  get directCode(): Code | undefined {
    return undefined;
  }

  /** Lets go of what this holds, by adding each thing to the list of counts to lower. The contents stay. */
  abstract dispose(toLower: Counted[]): void;
}

Object.defineProperty(Counted.prototype, "isVariable", { value: false });

/** A value that is an object. All have a count, so that nothing needs to tell them apart to retain one. */
export abstract class Boxed extends Counted {
  declare readonly isVariable: false;
}

/** A string or a number in a box. Its count starts as `RELEASED` and means nothing. */
export abstract class Uncounted extends Boxed {
  override dispose(): void {}
}

/** What few referents need. */
export interface ReferentDetails {
  address: number | undefined;
  weakHolders: Set<Scalar> | undefined;
  /** Its latest string form, with what that depends on. As a key, the same string needs no hashing again. */
  description: { readonly stash: Stash | undefined; readonly typeName: string; readonly text: PerlString } | undefined;
}

/** Something that a reference points to. As a value, it is that reference. */
export abstract class Referent extends Boxed {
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
  return (referent.details ??= { address: undefined, weakHolders: undefined, description: undefined });
}

let lastAddress = 0x55d0_0000_1000;

/** What `refaddr` says. */
export function addressOf(referent: Referent): number {
  return (detailsOf(referent).address ??= lastAddress += 24);
}
