/**
 * Coroutines, channels and semaphores for TypeScript. They are the ones that Coro has, and whatever would block gives a
 * promise instead.
 */
import { nativeOf, newBearerArray } from "../../coroutines/bearers.js";
import { cancel } from "../../coroutines/lifecycle.js";
import { forGood, inThread, keepUntil, whenOver } from "../../coroutines/promised-threads.js";
import { Counter, down, Mailbox, newSemaphore, put, take } from "../../coroutines/semaphore.js";
import { Thread } from "../../coroutines/thread.js";
import { stashNamed, type Stash } from "../../symbols/stash.js";
import { provide } from "../../units/parts.js";
import { requireModule } from "../../units/require.js";
import { toText } from "../../values/coerce.js";
import { release, retain } from "../../values/lifetime.js";
import { toScalar, type Result, type Value } from "../../values/value.js";
import { Coro } from "../registry.js";

function coroClass(name: string): Stash {
  provide([Coro]);
  requireModule("Coro");
  return stashNamed(name);
}

function checked<Kind>(value: Value, kind: abstract new (...args: never[]) => Kind, className: string): Kind {
  const native = nativeOf(value, kind);
  if (native === undefined) throw new TypeError(`Not a ${className}: ${toText(value)}`);
  return native;
}

/** A `Coro`. */
export class Coroutine {
  private constructor(
    private readonly thread: Thread,
    private readonly result: Promise<Value[]>,
  ) {
    keepUntil(thread, result);
  }

  /** Like `async`. The Perl subs that the body calls may block. */
  static start(body: () => Result): Coroutine {
    const { thread, result } = inThread(coroClass("Coro"), body);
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
    await inThread(coroClass("Coro"), () => void (put(mailbox, member), release(member))).result;
  }

  /** Gives `undefined` once the channel is shut down and empty. */
  async get(): Promise<Member | undefined> {
    const { mailbox } = this;
    // The type is the caller's word for what Perl puts in.
    return toScalar(await inThread(coroClass("Coro"), () => take(mailbox)).result) as Member | undefined;
  }

  /** It comes after the `put`s that were asked for before. */
  async shutdown(): Promise<void> {
    const { mailbox } = this;
    await inThread(coroClass("Coro"), () => void mailbox.shutDown()).result;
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
    await inThread(coroClass("Coro"), () => void down(counter)).result;
  }

  /** False if it would have to wait. */
  tryDown(): boolean {
    return this.counter.tryDown();
  }

  up(): void {
    this.counter.adjust(1);
  }
}
