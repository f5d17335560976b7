export { asContext, type ScopeContext } from "../control/contexts.js";
export type { Guard } from "./guards.js";
export { named, namedGlobals, reflective, resumeNames } from "../control/lexical-names.js";
export { enterContext, guard, here, leaveWith, localize, reap, scope, scopeGuard, unwind, uplevel } from "./scopes.js";
