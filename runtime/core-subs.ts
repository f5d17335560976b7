/** The subs of the package `CORE`: perl's own functions, for code that takes a reference to one or aliases it. */
import type { BuiltinDeclaration } from "./symbols/builtins.js";
import { builtinDeclaration, parameterLetters, prototypeOf } from "./catalog.js";
import { wantarray } from "./control/caller.js";
import { fail } from "./control/errors.js";
import { currentSite } from "./control/sites.js";
import { state } from "./control/state.js";
import { currentSub } from "./control/subs.js";
import type { Glob } from "./symbols/glob.js";
import { mainGlob } from "./symbols/special-variables.js";
import { PerlArray } from "./values/array.js";
import { nativeCode, type Body } from "./values/code.js";
import { toText } from "./values/coerce.js";
import { arrayOf } from "./values/dereference.js";
import { ScalarReference } from "./values/scalar.js";
import { LIST, VOID, type Item, type Result } from "./values/value.js";
import { fromText } from "./values/wide-string.js";

const topic = mainGlob("_");

/** Those that the translator emits itself. */
const OTHER_BODIES: Readonly<Record<string, Body | undefined>> = {
  __FILE__: () => fromText(currentSite().file),
  __LINE__: () => currentSite().line,
  __PACKAGE__: () => fromText(currentSite().package),
  __SUB__: () => currentSub(),
  wantarray: () => wantarray(state.frame?.want ?? VOID),
  push: (args) => arrayOf(args.get(0)).push(args.values(1)).length,
  unshift: (args) => arrayOf(args.get(0)).unshift(args.values(1)).length,
  pop: (args) => impliedArray(args).pop(),
  shift: (args) => impliedArray(args).shift(),
};

function impliedArray(args: PerlArray): PerlArray {
  return args.length > 0 ? arrayOf(args.get(0)) : (state.frame?.args ?? new PerlArray([]));
}

function declaredBody(name: string, declaration: BuiltinDeclaration, exported: object): Body {
  const letters = parameterLetters(declaration);
  const required = parameterLetters({ prototype: declaration.prototype.split(";")[0] }).filter(
    (letter) => !"@_".includes(letter),
  ).length;
  return (args, want): Result => {
    if (args.length < required) fail(`Not enough arguments for ${name}`);
    if (args.length > letters.length && !letters.includes("@")) fail(`Too many arguments for ${name}`);
    const items = args.values().map((value, index): Item => {
      const letter = letters[Math.min(index, letters.length - 1)];
      if (letter.startsWith("\\")) return value instanceof ScalarReference ? value.target : value;
      if (index < (declaration.makesHandles ?? 0) && value === undefined) return args.element(index).handle("_GEN_0");
      return letter === "@" && declaration.aliases ? args.element(index) : value;
    });
    if (letters[items.length] === "_" || declaration.topicAt === items.length) items.push(topic().value);
    const chosen = (want === LIST ? declaration.list : undefined) ?? declaration.as ?? name;
    const rest = letters.indexOf("@");
    return Reflect.get(exported, chosen)(...(rest < 0 ? items : [...items.slice(0, rest), items.slice(rest)]));
  };
}

/** `exported` is the runtime's interface, in which declarations name their functions. */
export function prepareCoreSub(glob: Glob, exported: object): void {
  const name = glob.shortName;
  const declaration = builtinDeclaration(name);
  const body = Object.hasOwn(OTHER_BODIES, name)
    ? OTHER_BODIES[name]
    : declaration && declaredBody(name, declaration, exported);
  if (body === undefined) return;
  const prototype = prototypeOf(`CORE::${name}`);
  const code = nativeCode(
    prototype === undefined ? () => fail(`&CORE::${name} cannot be called directly`) : body,
    prototype === undefined ? undefined : toText(prototype),
  );
  code.namingGlob = glob;
  glob.setCode(code);
}
