/** A `Coro::State` or a `Coro`: the place where a context waits, and what the scheduler knows about it. */
import type { Stash } from "../symbols/stash.js";
import type { PerlArray } from "../values/array.js";
import type { Body, Code } from "../values/code.js";
import type { Counted, Referent } from "../values/counted.js";
import type { PerlHash } from "../values/hash.js";
import { release } from "../values/lifetime.js";
import type { Value } from "../values/value.js";
import { newBearerHash, type Native } from "./bearers.js";
import type { Context } from "./context.js";
import { drop } from "./lifecycle.js";

export const LOWEST_PRIORITY = -4;
export const HIGHEST_PRIORITY = 3;

/** Something that a thread waits in line for. */
export interface Line {
  /** The thread stops waiting without having had its turn. */
  giveUp(): void;
}

/** What few threads have, and what makes a switch slower. */
export class Surroundings {
  /** Run in this order on entry, and the leaving halves in the opposite order on the way out. */
  readonly winders: { readonly side: "enter" | "leave"; readonly code: Code }[] = [];
  /** Pairs of variables whose contents are exchanged while it runs. It has a count on each. */
  readonly swaps: (readonly [Referent, Referent])[] = [];
  traceFlags = 0;
  realSeconds = 0;
  processorSeconds = 0;
}

/** Every thread whose object lives, oldest first. */
export const threads = new Set<Thread>();

export class Thread implements Native {
  /** The Perl object, whose count is the thread's. It starts as a temporary. */
  readonly object: PerlHash;
  /** Absent while it runs, before it first does, and once it is over. */
  context: Context | undefined = undefined;
  /** What it starts with. It has a count on `args`. */
  body: Body | undefined = undefined;
  args: PerlArray | undefined = undefined;
  priority = 0;
  nextReady: Thread | undefined = undefined;
  isNew = true;
  isReady = false;
  isRunning = false;
  isSuspended = false;
  isZombie = false;
  /** Its result, which it has a count on. */
  status: PerlArray | undefined = undefined;
  /** It has been cancelled, and ends as soon as it runs. */
  mustEnd = false;
  /** What it dies with when it next runs. Retained. */
  exception: Value = undefined;
  /** The threads to wake and the subs to call when it ends. Retained. */
  watchers: (Thread | Code)[] | undefined = undefined;
  /** What it waits for, and whether that has yet to wake it. */
  line: Line | undefined = undefined;
  isInLine = false;
  surroundings: Surroundings | undefined = undefined;
  /** For the modules: variables of its own, by any key. Retained. */
  private belongings: Map<unknown, Counted> | undefined = undefined;
  /** How often it has been switched to. */
  uses = 0;

  constructor(
    stash: Stash,
    /** Whether it is a `Coro`, which ends when its sub returns. The return of a `Coro::State` ends the program. */
    readonly isScheduled: boolean,
  ) {
    this.object = newBearerHash(this, stash);
    threads.add(this);
  }

  belonging(key: unknown): Counted | undefined {
    return this.belongings?.get(key);
  }

  /** Takes over a count on the thing. */
  keep(key: unknown, thing: Counted): void {
    const old = this.belonging(key);
    (this.belongings ??= new Map()).set(key, thing);
    release(old);
  }

  dispose(toLower: Counted[]): void {
    threads.delete(this);
    drop(this);
    if (this.status !== undefined) toLower.push(this.status);
    if (this.belongings !== undefined) for (const thing of this.belongings.values()) toLower.push(thing);
  }
}
