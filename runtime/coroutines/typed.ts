/**
 * Coroutines, channels and semaphores for TypeScript. They are the ones that Coro has, and whatever would block gives a
 * promise instead.
 */
import { PerlException } from "../control/errors.js";
import { evaluate } from "../control/eval.js";
import { requireModule } from "../units/require.js";
import { stashNamed, type Stash } from "../symbols/stash.js";
import { nativeCode } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { release, retain } from "../values/lifetime.js";
import { LIST, toScalar, type Result, type Value } from "../values/value.js";
import { nativeOf, newBearerArray } from "./bearers.js";
import { cancel, newThread, watch } from "./lifecycle.js";
import { ready } from "./ready-queue.js";
import { Counter, down, Mailbox, newSemaphore, put, take } from "./semaphore.js";
import { Thread } from "./thread.js";

/** TypeScript does not count its references, so what it gets lives for good. */
function forGood<Kind extends Value>(value: Kind): Kind {
  retain(value);
  return value;
}

function coroClass(name: string): Stash {
  requireModule("Coro");
  return stashNamed(name);
}

function checked<Kind>(value: Value, kind: abstract new (...args: never[]) => Kind, className: string): Kind {
  const native = nativeOf(value, kind);
  if (native === undefined) throw new TypeError(`Not a ${className}: ${toText(value)}`);
  return native;
}

/** A `die` in the work rejects the promise, with an `Error` whose `cause` is the exception. */
function inThread(work: () => Result): { thread: Thread; result: Promise<Value[]> } {
  let thread: Thread | undefined;
  const result = new Promise<Value[]>((resolve, reject) => {
    thread = newThread(coroClass("Coro"), true, () => {
      const outcome = evaluate({ kind: "internal", text: undefined }, LIST, work);
      if (!(outcome instanceof PerlException)) return outcome;
      retain(outcome.value);
      reject(new Error(toText(outcome.value), { cause: outcome }));
      return [];
    });
    whenOver(thread, resolve);
  });
  // A promise runs its executor at once.
  ready(thread!);
  return { thread: thread!, result };
}

function whenOver(thread: Thread, resolve: (values: Value[]) => void): void {
  const report = (): undefined => void resolve((thread.status?.values() ?? []).map(forGood));
  if (thread.isZombie) report();
  else watch(thread, nativeCode(report));
}

/** A `Coro`. */
export class Coroutine {
  private constructor(
    private readonly thread: Thread,
    private readonly result: Promise<Value[]>,
  ) {
    retain(thread.object);
    // `join` reports a failure, whenever it is called.
    result.then(
      () => release(thread.object),
      () => undefined,
    );
  }

  /** Like `async`. The Perl subs that the body calls may block. */
  static start(body: () => Result): Coroutine {
    const { thread, result } = inThread(body);
    return new Coroutine(thread, result);
  }

  /** The coroutine behind a Perl value. */
  static from(value: Value): Coroutine {
    const thread = checked(value, Thread, "Coro");
    return new Coroutine(thread, new Promise((resolve) => whenOver(thread, resolve)));
  }

  /** To hand to Perl. */
  get value(): Value {
    return forGood(this.thread.object);
  }

  get isFinished(): boolean {
    return this.thread.isZombie;
  }

  /** What it returned, or what it was terminated or cancelled with. */
  join(): Promise<Value[]> {
    return this.result;
  }

  /** Runs its guards, destructors and `local` restores at once. */
  cancel(...status: Value[]): void {
    cancel(this.thread, status);
  }
}

/** A `Coro::Channel`. */
export class Channel<Member extends Value = Value> {
  private constructor(
    /** To hand to Perl. */
    readonly value: Value,
    private readonly mailbox: Mailbox,
  ) {}

  /** A `put` waits once `size` members are in it. There is no limit without a size. */
  static create<Member extends Value = Value>(size: number = 0): Channel<Member> {
    return Channel.from(newBearerArray(new Mailbox(size), coroClass("Coro::Channel")));
  }

  /** The channel behind a Perl value. */
  static from<Member extends Value = Value>(value: Value): Channel<Member> {
    return new Channel(forGood(value), checked(value, Mailbox, "Coro::Channel"));
  }

  get size(): number {
    return this.mailbox.items.length;
  }

  async put(member: Member): Promise<void> {
    const { mailbox } = this;
    retain(member);
    await inThread(() => void (put(mailbox, member), release(member))).result;
  }

  /** Gives `undefined` once the channel is shut down and empty. */
  async get(): Promise<Member | undefined> {
    const { mailbox } = this;
    // The type is the caller's word for what Perl puts in.
    return toScalar(await inThread(() => take(mailbox)).result) as Member | undefined;
  }

  /** It comes after the `put`s that were asked for before. */
  async shutdown(): Promise<void> {
    const { mailbox } = this;
    await inThread(() => void mailbox.shutDown()).result;
  }

  /** Until the first `undefined`. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Member, void> {
    for (let member = await this.get(); member !== undefined; member = await this.get()) yield member;
  }
}

/** A `Coro::Semaphore`. */
export class Semaphore {
  private constructor(
    /** To hand to Perl. */
    readonly value: Value,
    private readonly counter: Counter,
  ) {}

  static create(count: number = 1): Semaphore {
    return Semaphore.from(newSemaphore(count, coroClass("Coro::Semaphore")));
  }

  /** The semaphore behind a Perl value. */
  static from(value: Value): Semaphore {
    return new Semaphore(forGood(value), checked(value, Counter, "Coro::Semaphore"));
  }

  get count(): number {
    return this.counter.count;
  }

  async down(): Promise<void> {
    const { counter } = this;
    await inThread(() => void down(counter)).result;
  }

  /** False if it would have to wait. */
  tryDown(): boolean {
    return this.counter.tryDown();
  }

  up(): void {
    this.counter.adjust(1);
  }
}
