/** The types of a converted module's interface. */

/** A function for Perl to call. Declared as a method, so that it may name the types that it expects. */
export type Callback = { call(...args: unknown[]): unknown }["call"];

/** Anything can be handed to Perl. `Callback` is named for the sake of the parameters of an arrow function. */
export type Argument = NonNullable<unknown> | null | undefined | Callback;

/** A Perl sub. `Returned` is its value in scalar context, and `Member` each of its values in list context. */
export interface PerlFunction<Args extends unknown[] = Argument[], Returned = unknown, Member = Returned> {
  /** In scalar context. */
  (...args: Args): Returned;
  /** In list context. */
  list(...args: Args): Member[];
  /** In scalar context, in a coroutine of its own. */
  async(...args: Args): Promise<Returned>;
}

/** A blessed reference, or one that JavaScript has nothing like, such as a handle. */
export interface PerlObject {
  /** Lets go of it now, and not when it is garbage. `DESTROY` runs unless Perl still holds it. */
  [Symbol.dispose](): void;
}

/** Methods as functions, whose first argument is the invocant. */
export type Unbound<Methods> = {
  readonly [Name in keyof Methods]: Methods[Name] extends PerlFunction<infer Args, infer Returned, infer Member>
    ? PerlFunction<[invocant: object | string, ...Args], Returned, Member>
    : never;
};
