/** The JavaScript objects that stand for Perl's. Each holds one count, until it is disposed of or collected. */
import type { GlobValue } from "../symbols/glob.js";
import type { Referent } from "../values/counted.js";
import { release } from "../values/lifetime.js";
import { PerlError } from "./errors.js";
import { inPerl } from "./host.js";

export type Held = Referent | GlobValue;

/** A holder that was disposed of stays, with nothing. */
const holdings = new WeakMap<object, Held | undefined>();
const holders = new WeakMap<Held, WeakRef<object>>();
const collected = new FinalizationRegistry<Held>((held) => {
  try {
    inPerl(() => release(held));
  } catch {
    // An `exit` in a destructor must not end the host.
  }
});

/** There is one holder at a time, so that an object is itself each time it crosses. */
export function holderFor(held: Held, make: () => object): object {
  const known = holders.get(held)?.deref();
  if (known !== undefined) return known;
  const holder = make();
  held.count++;
  holdings.set(holder, held);
  holders.set(held, new WeakRef(holder));
  collected.register(holder, held, holder);
  return holder;
}

export function isDisposed(holder: object): boolean {
  return holdings.has(holder) && holdings.get(holder) === undefined;
}

/** `undefined` for what is no holder. */
export function heldBy(value: unknown): Held | undefined {
  if (typeof value !== "function" && (typeof value !== "object" || value === null)) return undefined;
  if (isDisposed(value)) throw new PerlError("This Perl object has been disposed of");
  return holdings.get(value);
}

export function dispose(holder: object): void {
  const held = holdings.get(holder);
  if (held === undefined) return;
  holdings.set(holder, undefined);
  holders.delete(held);
  collected.unregister(holder);
  inPerl(() => release(held));
}
