/** What TypeScript calls converted modules with. */
export { PerlError } from "./errors.js";
export { perlSettings } from "./host.js";
export { perlFields, perlMethod } from "./objects.js";
export { perlPackage } from "./packages.js";
export type { Argument, Callback, PerlFunction, PerlObject } from "./types.js";
