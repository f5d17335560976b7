/** Perl objects that stand for something written in TypeScript, and that tell it when they are released. */
import { blessInto } from "../control/destructors.js";
import type { Stash } from "../symbols/stash.js";
import { PerlArray } from "../values/array.js";
import type { Counted, Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { temporary } from "../values/lifetime.js";
import type { Value } from "../values/value.js";

export interface Native {
  /** As a referent's. */
  dispose(toLower: Counted[]): void;
}

interface Bearer {
  readonly native: Native;
}

type BearerClass<Base> = new (native: Native) => Base & Bearer;

/** They are made on first use, as their base classes may be loaded after this file. */
let classes: { readonly hash: BearerClass<PerlHash>; readonly array: BearerClass<PerlArray> } | undefined;

function makeClasses(): NonNullable<typeof classes> {
  return {
    hash: class extends PerlHash {
      constructor(readonly native: Native) {
        super();
      }

      override dispose(toLower: Counted[]): void {
        this.native.dispose(toLower);
        super.dispose(toLower);
      }
    },
    array: class extends PerlArray {
      constructor(readonly native: Native) {
        super([]);
      }

      override dispose(toLower: Counted[]): void {
        this.native.dispose(toLower);
        super.dispose(toLower);
      }
    },
  };
}

function blessed<Thing extends Referent>(thing: Thing, stash: Stash): Thing {
  return blessInto(temporary(thing), stash);
}

/** A temporary. */
export function newBearerHash(native: Native, stash: Stash): PerlHash {
  return blessed(new (classes ??= makeClasses()).hash(native), stash);
}

/** A temporary. */
export function newBearerArray(native: Native, stash: Stash): PerlArray {
  return blessed(new (classes ??= makeClasses()).array(native), stash);
}

/** What a value stands for, if that is of this class. */
export function nativeOf<Kind>(value: Value, kind: abstract new (...args: never[]) => Kind): Kind | undefined {
  // Reading a property that others lack is quicker than asking for both classes.
  const native = typeof value === "object" ? (value as Partial<Bearer>).native : undefined;
  return native instanceof kind ? native : undefined;
}
