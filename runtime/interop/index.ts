/** What TypeScript calls converted modules with. */
export { PerlError } from "./errors.js";
export { perlSettings } from "./host.js";
export { perlFields, perlMethod } from "./objects.js";
export { perlPackage, type PackageExports } from "./packages.js";
export { continuations } from "./twins.js";
export type { Argument, Callback, PerlFunction, PerlObject, Unbound } from "./types.js";
