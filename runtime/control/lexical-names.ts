/** The lexicals in scope, by name. Only reflective code keeps them. */
import { state } from "./state.js";
import { onLeaveWith, takeOperand } from "./undoing.js";
import type { PerlArray } from "../values/array.js";
import type { Body, Code, Container } from "../values/code.js";
import type { Result, Want } from "../values/value.js";
import { openFrameContext } from "./contexts.js";

/** By sigil and name. */
export type Variables = Record<string, Container>;

/** From the latest declaration backwards. A string is the full name behind an `our`. */
export interface NameList {
  readonly variables: Readonly<Record<string, Container | string>>;
  readonly outer: NameList | undefined;
}

export interface OpenNames extends NameList {
  variables: NameList["variables"];
}

const NONE: Variables = {};

function open(variables: NameList["variables"], close: () => void): NameList {
  const names = { variables, outer: state.names };
  onLeaveWith(names, close);
  return (state.names = names);
}

function closeNames(): OpenNames {
  const names = takeOperand<OpenNames>();
  if (state.names === names) state.names = names.outer;
  return names;
}

/** A closure may still have the list, but must neither see these nor keep them in memory. */
function forgetVariables(): void {
  closeNames().variables = NONE;
}

/** Brings `my` and `state` variables into scope, until the innermost block ends. */
export function named(variables: Variables): NameList {
  return open(variables, forgetVariables);
}

/** Takes out of scope what was named after these: the variables in the conditions of an `if` end with it. */
export function resumeNames(names: NameList): void {
  state.names = names;
}

/** `named`, for `our` variables, each with its full name. */
export function namedGlobals(variables: Readonly<Record<string, string>>): void {
  open(variables, closeNames);
}

/** What a reflective sub tells about itself. */
export interface SubDescription {
  /** The names that it declares. */
  readonly declares?: readonly string[];
  /** Its `state` variables. */
  readonly keeps?: Variables;
  /** The lines of its first statement and of its end. */
  readonly lines?: readonly [first: number, last: number];
}

/** A sub's captured variables, followed by what was in scope where it was made. */
export class Pad implements NameList {
  readonly site: number = state.site;
  private readonly around: NameList | undefined = state.names;
  /** For a named sub, which is made before the variables around it are. */
  findOuter: (() => NameList | undefined) | undefined = undefined;

  constructor(
    readonly variables: Variables,
    readonly description: SubDescription,
  ) {}

  get outer(): NameList | undefined {
    return this.findOuter === undefined ? this.around : this.findOuter();
  }
}

const UNDESCRIBED: SubDescription = {};

type ReflectiveBody<Captured> = (captured: Captured, args: PerlArray, want: Want) => Result | void;

function runAsContext<Captured>(
  pad: Pad,
  run: ReflectiveBody<Captured>,
  captured: Captured,
  args: PerlArray,
  want: Want,
): Result {
  const context = openFrameContext(state.frame!, "sub");
  state.names = pad;
  try {
    return run(captured, args, want) ?? undefined;
  } catch (thrown) {
    return context.catch(thrown);
  }
}

/** The body of a sub that is a context. It gets its captured variables at each call, so they can be replaced. */
export function reflective<Captured extends Variables>(
  captured: Captured,
  run: ReflectiveBody<Captured>,
  description: SubDescription = UNDESCRIBED,
): Body {
  const pad = new Pad(captured, description);
  const body: Body & { pad?: Pad } = (args, want) => runAsContext(pad, run, captured, args, want);
  body.pad = pad;
  return body;
}

export function padOf(body: Code["body"]): Pad | undefined {
  return body !== undefined && "pad" in body && body.pad instanceof Pad ? body.pad : undefined;
}
