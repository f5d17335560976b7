/** The C halves that a user supplies in JavaScript. They are found in `@INC`, where perl would find a shared library. */
import { fail } from "../control/errors.js";
import type { UpperTypes } from "../control/upper-layers.js";
import { existsSync, linkedModules, loadUnseen, resolve } from "../host/node.js";
import { includePath } from "../units/include-path.js";
import { lackPart } from "../units/lacking.js";
import { decodeUtf8, encodeUtf8 } from "../values/utf8.js";
import { defineModule, textArguments, type ModuleDefinition } from "./definition.js";

type Runtime = UpperTypes["runtime"];

/**
 * The default export of such a file. It is handed the runtime rather than importing it, since one process can hold
 * several, and the file may lie where `perl2ts` cannot be resolved.
 */
export type NativeModule = (perl: Runtime) => ModuleDefinition;

let wholeRuntime: Runtime | undefined;

/** A supplied half is handed all of the runtime, which a bundle holds only on request. */
export function offerRuntime(exported: Runtime): void {
  wholeRuntime = exported;
}

const ENDINGS = [".js", ".mjs", ".cjs"];

/** Below a folder of `@INC`, and without its ending. */
export function suppliedPath(packageName: string): string {
  const parts = packageName.split("::");
  return ["auto", ...parts, parts.at(-1)].join("/");
}

export function findSuppliedHalf(packageName: string): string | undefined {
  const stems = textArguments(includePath().array).map((folder) =>
    resolve(decodeUtf8(folder) ?? folder, suppliedPath(packageName)),
  );
  return stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending)).find((file) => existsSync(file));
}

function readDefinition(exported: { default?: NativeModule } | undefined, runtime: Runtime): ModuleDefinition {
  if (typeof exported?.default !== "function") throw new Error("its default export is not a function");
  const definition = exported.default(runtime);
  if (typeof definition !== "object" || definition === null) throw new Error("its function returned no definition");
  for (const [name, sub] of Object.entries(definition.subs ?? {})) {
    const isSub = typeof sub === "function" || (typeof sub?.[0] === "string" && typeof sub[1] === "function");
    if (!isSub) throw new Error(`its sub ${name} is neither a function nor a prototype with a function`);
  }
  return definition;
}

/** False if there is none. `build --bundle` carries those that the conversion found. */
export function loadSuppliedHalf(packageName: string): boolean {
  const bundled = linkedModules.get(suppliedPath(packageName));
  const file = bundled === undefined ? findSuppliedHalf(packageName) : suppliedPath(packageName);
  if (file === undefined) return false;
  const runtime =
    wholeRuntime ?? lackPart(`the runtime that the supplied half of ${packageName} is handed`, "everything");
  try {
    const exported = bundled === undefined ? loadUnseen(file, file) : bundled();
    defineModule(packageName, readDefinition(exported as { default?: NativeModule } | undefined, runtime));
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    fail(encodeUtf8(`Can't load '${file}' for module ${packageName}: ${error.message}`));
  }
  return true;
}
