/**
 * `perl2ts/translator/resumable`: the translator with the resumable pass. It is an entry of its own because that pass
 * brings the TypeScript compiler. In the `dist` of a resumable project, it takes the place of `perl2ts/translator`.
 */
import { bundles } from "../runtime/host/bundles.js";
import type { Part } from "../runtime/units/parts.js";
// Before the pass.
import { takeGlobalsBack } from "./linked-globals.js";
import * as pass from "./cps/unit.js";
import { translator as direct } from "./linked.js";

takeGlobalsBack();

export const translator: Part = { needs: () => [direct], install: () => bundles.link("cps", pass) };
