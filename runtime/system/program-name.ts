/** The name of the process. */
import { launching } from "../control/program-state.js";
import { state } from "../control/state.js";
import { Buffer, process } from "../host/node.js";
import type { ScalarMagic } from "../values/scalar.js";
import { systemBytes } from "./paths.js";

/** `$0`. What a program assigns to it is what `ps` shows. */
export const programName: ScalarMagic = {
  get: (scalar) => scalar.stored,
  set(scalar, value) {
    scalar.store(value);
    // No statement is running when the runtime gives it its first value.
    if (launching.isProgram && state.site !== 0) process.title = Buffer.from(systemBytes(value), "latin1").toString();
  },
};
