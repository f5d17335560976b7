import type { Value } from "../values/value.js";
export declare function requireModule(name: string): Value;
