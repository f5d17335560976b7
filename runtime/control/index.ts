/** What converted code calls for scopes, calls, errors and jumps. */
export {
  adopt,
  carry,
  enter,
  enterIteration,
  firstOr,
  keep,
  keepMatch,
  leave,
  leaveIteration,
  my,
  myArray,
  myHash,
  once,
} from "./scope.js";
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
} from "./local.js";
export { call, callIn, callList, callSharing, callVoid, tailCall } from "./call.js";
export { method, methodIn, methodList, methodVoid } from "./method-call.js";
export {
  callItems,
  callListTarget,
  callTarget,
  callTargets,
  callVariable,
  callVariables,
  itemFrom,
  methodItems,
  methodListTarget,
  methodTarget,
  returnVariables,
  variableFrom,
  variablesFrom,
  wholeContainer,
} from "./lvalue-calls.js";
export {
  applyAttributes,
  checkArguments,
  closure,
  currentSub,
  declareSubIn as declareLexicalSub,
  defineLexicalSub,
  lexicalHome,
  sharedClosure,
  sharedSubs,
} from "./subs.js";
export { caller, callerList, wantarray } from "./caller.js";
export { die, failUnsupported as unsupported, warn } from "./errors.js";
export { evalBlock, evalBlockIn, evalBlockList, evalBlockVoid } from "./eval.js";
export {
  enteringConstruct,
  enterLabels,
  enterLoop,
  goto,
  jump,
  returned,
  returnFromSub,
  strayJump,
  tailCallFromBlock,
} from "./jumps.js";
export { traced, unset } from "./missed-elements.js";
export { inFormat, showToFormats } from "./format-variables.js";
export { defer, tryPoint } from "./try.js";
export { undefineHash } from "../symbols/stash.js";
export { orImmortal } from "../values/immortals.js";
export { conditionalMy, declareConditionalMy } from "./conditional-my.js";
export { assigning } from "../values/code.js";
