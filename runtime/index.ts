/** `perl2ts/runtime`: what converted code calls. Every name here must keep working in later releases. */
export type { Item, ListOf, Numeric, PerlString, Result, Value, Want } from "./values/value.js";
export { flatten, LIST, SCALAR, toList, toScalar, VOID } from "./values/value.js";
export { wide } from "./values/wide-string.js";
export { isTrue, toNumber, toText } from "./values/coerce.js";
export { newScalar, readOnly, readOnlyList, scalarFor, valuesOf, type Scalar } from "./values/scalar.js";
export { newArray, type PerlArray } from "./values/array.js";
export { newHash, type PerlHash } from "./values/hash.js";
export type { Body, Code } from "./values/code.js";
export { arrayOf, codeOf, globOf, hashOf, scalarOf } from "./values/dereference.js";
export type { Glob } from "./symbols/glob.js";

export {
  adopt,
  carry,
  enter,
  enterIteration,
  firstOr,
  keep,
  keepMatch,
  leave,
  my,
  myArray,
  myHash,
  once,
} from "./control/scope.js";
export {
  deleteLocal,
  deleteLocalSlice,
  local,
  localArguments,
  localArray,
  localElement,
  localGlob,
  localGlobAssign,
  localHash,
  localSlice,
  localTarget,
} from "./control/local.js";
export { call, callIn, callList, callSharing, callVoid, tailCall } from "./control/call.js";
export { method, methodIn, methodList, methodVoid } from "./control/method-call.js";
export { callTarget, callTargets, methodTarget, returnVariables } from "./control/lvalue-calls.js";
export { applyAttributes, checkArguments, closure, currentSub } from "./control/subs.js";
export { caller, callerList, wantarray } from "./control/caller.js";
export { die, failUnsupported as unsupported, warn } from "./control/errors.js";
export { evalBlock, evalBlockIn, evalBlockList, evalBlockVoid } from "./control/eval.js";
export { enterLabels, enterLoop, goto, jump, returned, returnFromSub, tailCallFromBlock } from "./control/jumps.js";
export { defer, tryPoint } from "./control/try.js";
export { doFile, requireFile, requireModule } from "./control/require.js";

export { add, divide, modulo, multiply, negate, power, subtract } from "./ops/arithmetic.js";
export { bitAnd, bitNot, bitOr, bitXor, shiftLeft, shiftRight } from "./ops/bits.js";
export { concat, qq, repeat, repeatList, stringify, versionString } from "./ops/strings.js";
export {
  compare,
  compareNumbers,
  compareStrings,
  eq,
  isa,
  isAtLeast,
  isAtMost,
  isEqual,
  isGreater,
  isLess,
  isUnequal,
  ne,
  not,
  test,
  tested,
  truthy,
  xor,
} from "./ops/comparison.js";
export {
  addTo,
  append,
  asWhole,
  decrement,
  decremented,
  increment,
  incrementAt,
  incremented,
  modify,
  numerically,
  operate,
  operateOnIntegers,
  postDecrement,
  postIncrement,
  postIncrementAt,
  subtractFrom,
  valueBefore,
} from "./ops/modification.js";
export { assignedList, assignedValues, assignList } from "./ops/assignment.js";
export {
  deletePairs,
  deleteSlice,
  indexesOf,
  lastIndexTarget,
  listSlice,
  nextElement,
  restarted,
  reverseInPlace,
  slice,
  sliceElements,
  slicePairs,
} from "./ops/slices.js";
export { countTo, flipFlop, isInputLine, range } from "./ops/ranges.js";
export { foreach, foreachAs, grep, groupsOf, map } from "./ops/iteration.js";
export { reading, span } from "./ops/loop-lists.js";
export { contentsIn, countedIn, firstIn, listIn, repeatIn } from "./ops/contexts.js";
export {
  bless,
  isGlobDefined,
  isSubDeclared,
  isSubDefined,
  ref,
  referencesTo,
  referenceTo,
  undefineSub,
} from "./ops/references.js";
export { matchOnce, reset } from "./ops/reset.js";
export { given, smartmatch } from "./ops/smartmatch.js";
export { constant } from "./ops/constants.js";
export { tie, tied, untie } from "./ops/tie.js";
export { prototypeOf } from "./catalog.js";

export * from "./text/index.js";
export * from "./math/index.js";
export * from "./lists/index.js";
export * from "./regex/index.js";
export * from "./io/index.js";
export * from "./system/index.js";
export { formline, formlineRepeating, write } from "./formats/index.js";

export {
  begin,
  body,
  dataSection,
  declarePackage,
  declareSub,
  endHints,
  format,
  no,
  outerArray,
  outerHash,
  outerScalar,
  phase,
  staticArray,
  staticHash,
  staticScalar,
  sub,
  symbol,
  use,
  useVersion,
  useWithoutImport,
} from "./units/actions.js";
export { symbols } from "./units/symbols.js";
export { perlFile, type PerlFile } from "./units/converted-files.js";
export { evalString, evalStringIn } from "./units/eval-string.js";
export { exit, runIfMain, type ProgramSettings } from "./units/program.js";
export type { SiteTable } from "./units/site-table.js";
export type { Load } from "./units/unit.js";

export * from "./coroutines/index.js";
export * from "./interop/index.js";
export * from "./reflection/index.js";
export type { ModuleDefinition } from "./modules/definition.js";
export type { NativeModule } from "./modules/supplied.js";

import "./boot.js";
