/** What converted code calls for operators. */
export { add, divide, modulo, multiply, negate, power, subtract } from "./arithmetic.js";
export { bitAnd, bitNot, bitOr, bitXor, shiftLeft, shiftRight } from "./bits.js";
export { concat, qq, repeat, repeatList, stringify, versionString } from "./strings.js";
export {
  compare,
  compareNumbers,
  compareStrings,
  eq,
  ifDefined,
  ifTrue,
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
} from "./comparison.js";
export {
  addTo,
  append,
  asWhole,
  decrement,
  decremented,
  increment,
  incrementAt,
  incremented,
  bitsAssigned,
  modify,
  numerically,
  operate,
  operateOnIntegers,
  postDecrement,
  postIncrement,
  postIncrementAt,
  postIncremented,
  subtractFrom,
  valueBefore,
} from "./modification.js";
export { assignedList, assignedValues, assignList } from "./assignment.js";
export {
  deletePairs,
  deleteSlice,
  deleteVariable,
  indexesOf,
  lastIndexTarget,
  listSlice,
  nextElement,
  removeSlice,
  restarted,
  reverseInPlace,
  slice,
  sliceElements,
  sliceExisting,
  slicePairs,
  slicePairVariables,
  withoutGaps,
} from "./slices.js";
export { countTo, flipFlop, isInputLine, range } from "./ranges.js";
export { foreach, foreachAs, grep, groupsOf, map } from "./iteration.js";
export { reading, span } from "./loop-lists.js";
export { contentsIn, countedIn, firstIn, listIn, repeatIn } from "./contexts.js";
export {
  bless,
  isGlobDefined,
  isSubDeclared,
  isSubDefined,
  ref,
  referencesTo,
  referenceTo,
  undefineSub,
} from "./references.js";
export { matchOnce, reset } from "./reset.js";
export { given, smartmatch } from "./smartmatch.js";
export { constant, constantSubject } from "./constants.js";
export { tie, tied, untie } from "./tie.js";
export { aliased, aliasElement, aliasElements, aliasGlobal, aliasLexical, aliasSlice, aliasSub } from "./aliasing.js";
export {
  assignItem,
  deletedVariable,
  deletedVariables,
  evalVariable,
  existingVariables,
  nextVariables,
  takenVariable,
  unlessChanged,
} from "./assigned-operands.js";
