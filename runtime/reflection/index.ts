export { asContext, type ScopeContext } from "./context.js";
export type { Guard } from "./guards.js";
export { named, namedGlobals, reflective, resumeNames } from "./names.js";
export { enterContext, guard, here, leaveWith, localize, reap, scope, scopeGuard, unwind, uplevel } from "./scopes.js";
