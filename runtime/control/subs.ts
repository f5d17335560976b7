/** Making subs, and checking their signatures. */
import { Glob, glob } from "../symbols/glob.js";
import { invalidateMethods } from "../symbols/methods.js";
import { warnPrototypeMismatch, warnRedefined } from "../symbols/redefinition.js";
import type { PerlArray } from "../values/array.js";
import { Code, type Body, type Container } from "../values/code.js";
import { retain, temporary } from "../values/lifetime.js";
import type { Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { fail } from "./errors.js";
import { methodVoid } from "./method-call.js";
import { currentSite } from "./sites.js";
import { state } from "./state.js";
import { upper } from "./upper-layers.js";
import { warnIf } from "./warnings.js";

export interface SubOptions {
  readonly prototype?: string;
  readonly attributes?: readonly string[];
  /** What `sub () { 42 }` returns. */
  readonly constant?: Code["constant"];
  /** What `caller` calls it, in the current package. */
  readonly name?: string;
  /** The same for a lexical sub, which has no package. */
  readonly lexicalName?: string;
}

/** Hands attributes to the `attributes` module, as perl does. */
export function applyAttributes(reference: Value, attributes: readonly string[], className?: string): void {
  if (attributes.length === 0) return;
  upper.requireModule("attributes");
  const home = reference instanceof Code ? reference.glob.packageName : (className ?? currentSite().package);
  methodVoid("attributes", "import", fromText(home), reference, attributes.map(fromText));
}

function configure(code: Code, { prototype, attributes = [], constant }: SubOptions): Code {
  code.prototype = prototype;
  code.constant ??= constant;
  code.lvalue ||= attributes.includes("lvalue");
  applyAttributes(
    code,
    attributes.filter((attribute) => attribute !== "lvalue"),
  );
  return code;
}

/** `sub {...}`. `captures` are the outer variables that it keeps alive. */
export function closure(captures: readonly Container[], body: Body, options?: SubOptions): Code {
  const code = temporary(new Code(body, captures));
  if (options === undefined) return code;
  if (options.name !== undefined) code.namingGlob = Glob.anonymous(options.name);
  if (options.lexicalName !== undefined) code.namingGlob = Glob.lexical(options.lexicalName);
  return configure(code, options);
}

/** For a unit: its anonymous subs that capture nothing, by their numbers. */
export function sharedSubs(): (Code | undefined)[] {
  return [];
}

/** `sub {...}` that captures nothing, which is the same sub each time, and lives for good. */
export function sharedClosure(subs: (Code | undefined)[], index: number, body: Body, options?: SubOptions): Code {
  const known = subs[index];
  if (known !== undefined) return known;
  const code = closure([], body, options);
  code.count++;
  return (subs[index] = code);
}

/**
 * The variable of a lexical sub holds the sub, or a glob of no package that has it. The glob is made when the sub is
 * declared apart from its body, or exists since compile time.
 */
export function lexicalHome(variable: Scalar, name: string): Glob {
  const { value } = variable;
  if (value instanceof Glob) return value;
  const home = Glob.lexical(name);
  if (value instanceof Code) home.slots.code = value;
  retain(value);
  variable.set(home);
  return home;
}

/** Gives a lexical sub that was declared its body. */
export function defineLexicalSub(home: Glob, { body, captures, prototype, lvalue }: Code): void {
  const code = defineSub(home, body!, { prototype });
  code.lvalue ||= lvalue;
  code.capture(captures);
}

/** `sub name {...}`. A sub that was only declared or referred to gets this body, so earlier references reach it. */
export function defineSub(named: Glob, body: Body, options: SubOptions): Code {
  const old = named.code;
  if (old !== undefined) {
    warnPrototypeMismatch(named.shortName, old, options.prototype);
    warnRedefined(named.shortName, old, options.constant);
  }
  const code = old === undefined || old.body !== undefined ? new Code(undefined) : old;
  code.body = body;
  code.site = state.site;
  code.namingGlob = named;
  if (code !== old) named.setCode(code);
  else if (named.packageName !== "") invalidateMethods();
  return configure(code, options);
}

/** `sub name;`. */
export function declareSubIn(named: Glob, options: SubOptions = {}): void {
  if (named.code !== undefined) warnPrototypeMismatch(named.shortName, named.code, options.prototype);
  const code = named.ensureCode();
  if (code.body === undefined) return void configure(code, options);
  const { attributes = [] } = options;
  if (attributes.includes("lvalue") && !code.lvalue && !code.native)
    warnIf("misc", "lvalue attribute ignored after the subroutine has been defined");
  const rest = attributes.filter((attribute) => attribute !== "lvalue" || code.native);
  configure(code, { prototype: code.prototype, attributes: rest });
}

/** The block of a `BEGIN`, an `END` or the like. */
export function phaseCode(phase: string, body: Body): Code {
  const code = new Code(body);
  code.count = 1;
  code.namingGlob = glob(`${currentSite().package}::${phase}`);
  return code;
}

/** `__SUB__`. */
export function currentSub(): Value {
  let frame = state.frame;
  while (frame?.evaluation?.kind === "block") frame = frame.parent;
  return frame?.code;
}

/** Dies unless there are as many arguments as a signature takes. The error is the caller's. */
export function checkArguments(args: PerlArray, required: number, optional: number = 0, rest?: "@" | "%"): void {
  const count = args.length;
  const most = required + optional;
  if (count >= required && (count <= most || rest === "@" || (rest === "%" && (count - most) % 2 === 0))) return;
  const subject = `for subroutine '${state.frame?.code?.name}'`;
  const limit = (word: string): string => (optional > 0 || rest !== undefined ? `at ${word} ` : "");
  state.site = state.frame?.site ?? state.site;
  if (count < required) fail(`Too few arguments ${subject} (got ${count}; expected ${limit("least")}${required})`);
  if (rest === undefined) fail(`Too many arguments ${subject} (got ${count}; expected ${limit("most")}${most})`);
  fail(`Odd name/value argument ${subject}`);
}
