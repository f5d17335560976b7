/** Subs. */
import { siteRecord } from "../control/sites.js";
import { state } from "../control/state.js";
import { glob, type Glob } from "../symbols/glob.js";
import { findStash } from "../symbols/stash.js";
import type { PerlArray } from "./array.js";
import { Referent, type Counted } from "./counted.js";
import type { PerlHash } from "./hash.js";
import { release, temporary } from "./lifetime.js";
import { Scalar } from "./scalar.js";
import type { Result, Value, Want } from "./value.js";

/** A list that it returns must be a new array. */
export type Body = (args: PerlArray, want: Want) => Result;

export type Container = Scalar | PerlArray | PerlHash;

const NO_CAPTURES: readonly Container[] = [];

const assigningBodies = new WeakSet<Body>();

/** The body of a sub that can assign to its arguments. The files that are translated later then pass it variables. */
export function assigning(body: Body): Body {
  assigningBodies.add(body);
  return body;
}

export class Code extends Referent {
  /** Absent while the sub is only declared or referred to. */
  declare body: Body | undefined;
  declare prototype: string | undefined;
  /** The variables that it keeps alive. */
  declare captures: readonly Container[];
  /** The glob that names it. An anonymous sub finds its own on first need. */
  declare namingGlob: Glob | undefined;
  /** Where it was defined. */
  declare site: number;
  /** A native sub has no frame, like one that is C in perl: `caller` does not see it. */
  declare native: boolean;
  /** Whether its body returns variables, where the caller can assign to them. */
  declare lvalue: boolean;
  /** What a constant sub returns. */
  declare constant: { readonly value: Value } | undefined;
  /** How many calls of it are under way. */
  declare depth: number;

  constructor(body: Body | undefined, captures: readonly Container[] = NO_CAPTURES) {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
    this.body = body;
    this.prototype = undefined;
    this.captures = captures;
    this.namingGlob = undefined;
    this.site = state.site;
    this.native = false;
    this.lvalue = false;
    this.constant = undefined;
    this.depth = 0;
    retainCaptures(captures);
  }

  override get typeName(): string {
    return "CODE";
  }

  override get directCode(): Code | undefined {
    return this.stash === undefined ? this : undefined;
  }

  get glob(): Glob {
    return (this.namingGlob ??= glob(`${siteRecord(this.site).package}::__ANON__`));
  }

  /** With its package, as `caller` gives it. */
  get name(): string {
    if (findStash(this.glob.packageName)?.isNameless) return `__ANON__::${this.glob.shortName}`;
    return this.glob.shortName === "__ANON__" ? this.glob.effectiveName : this.glob.name;
  }

  /** Whether its definition has said that it can assign to its arguments. */
  get isAssigning(): boolean {
    return this.body !== undefined && assigningBodies.has(this.body);
  }

  /** Takes the place of what it captured before. */
  capture(captures: readonly Container[]): void {
    const old = this.captures;
    retainCaptures(captures);
    this.captures = captures;
    old.forEach(release);
  }

  /** `undef &name`. */
  undefine(): void {
    this.body = this.constant = this.prototype = undefined;
    this.native = false;
    this.capture(NO_CAPTURES);
  }

  override dispose(toLower: Counted[]): void {
    for (const variable of this.captures) toLower.push(variable);
  }
}

function retainCaptures(captures: readonly Container[]): void {
  for (let index = 0; index < captures.length; index++) {
    const variable = captures[index];
    if (variable.isVariable) variable.retain();
    else variable.count++;
  }
}

/** A temporary sub that is written in TypeScript and has no frame. */
export function nativeCode(body: Body, prototype?: string): Code {
  const code = temporary(new Code(body));
  code.native = true;
  code.prototype = prototype;
  return code;
}

/** A temporary sub with an empty prototype that returns one value, and keeps it alive. */
export function constantCode(value: Value): Code {
  const code = nativeCode(() => value, "");
  code.constant = { value };
  code.capture([new Scalar(undefined, 0).set(value)]);
  return code;
}
