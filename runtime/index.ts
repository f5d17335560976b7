/** `perl2ts/runtime`: what converted code calls. Every name here must keep working in later releases. */
export type { Item, ListOf, Numeric, PerlString, Result, Value, Want } from "./values/value.js";
export { flatten, LIST, SCALAR, toList, toScalar, VOID } from "./values/value.js";
export { wide } from "./values/wide-string.js";
export { isTrue, toNumber, toText } from "./values/coerce.js";
export { float, numeric } from "./values/remembered.js";
export {
  newScalar,
  numericOf,
  readOnly,
  readOnlyList,
  scalarFor,
  valueOf,
  valuesOf,
  type Scalar,
} from "./values/scalar.js";
export { carryAlone } from "./values/lifetime.js";
export { immortal } from "./values/immortals.js";
export { newArray, type PerlArray } from "./values/array.js";
export { newHash, type PerlHash } from "./values/hash.js";
export type { Body, Code } from "./values/code.js";
export { arrayOf, codeOf, globOf, hashOf, scalarOf } from "./values/dereference.js";
export type { Glob } from "./symbols/glob.js";

export * from "./control/index.js";

export * from "./ops/index.js";
export { prototypeOf } from "./catalog.js";

export * from "./text/index.js";
export * from "./math/index.js";
export * from "./lists/index.js";
export * from "./regex/index.js";
export * from "./io/index.js";
export * from "./system/index.js";
export { formline, formlineRepeating, write } from "./formats/index.js";

export * from "./units/index.js";
export { runIfMain } from "./main-program.js";

export { promised } from "./coroutines/waiting.js";
export { Channel, Coroutine, Semaphore } from "./modules/coro/typed.js";
export * from "./interop/index.js";
export * from "./reflection/index.js";
export type { ModuleDefinition } from "./modules/definition.js";
export type { NativeModule } from "./modules/supplied.js";

import "./boot.js";

declare module "./control/upper-layers.js" {
  interface UpperTypes {
    runtime: typeof import("./index.js");
  }
}
