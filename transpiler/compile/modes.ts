/**
 * Finding out that a program needs to be resumable or reflective. The module that needs it is often loaded after code
 * that it concerns, so the text is searched ahead of its compilation, and a run leaves its findings for the next.
 */
import { resumableMode } from "../../runtime/control/program-state.js";
import { Buffer, readFileSync, statSync } from "../../runtime/host/node.js";
import {
  glob,
  isBuiltinModule,
  modulePath,
  program,
  yieldsToCopy,
  type CompileRequest,
} from "../../runtime/internal.js";

/** Reflective code keeps its contexts and the names of its lexicals. Most modules need only the contexts. */
export type Mode = "resumable" | "contexts" | "reflective";

/** The modules that need each mode, with those below them. */
const NEEDING: Readonly<Record<Mode, readonly string[]>> = {
  resumable: ["Coro"],
  contexts: ["Scope::Upper", "Scope::Context", "Devel::Pragma"],
  reflective: ["PadWalker", "Devel::Hints"],
};

export const MODES: readonly Mode[] = ["resumable", "contexts", "reflective"];

export function isOn(mode: Mode): boolean {
  if (mode === "resumable") return resumableMode.isOn;
  return mode === "contexts" ? program.reflective !== false : program.reflective === "names";
}

export function turnOn(mode: Mode): void {
  if (mode === "resumable") resumableMode.isOn = true;
  else if (mode === "contexts") program.reflective ||= "contexts";
  else program.reflective = "names";
}

export function withoutDocumentation(text: string): string {
  return text.replaceAll(/^=[a-z][^]*?(?:^=cut|$(?![^]))|^__(?:END|DATA)__$[^]*|(?<!\S)#.*/gm, "");
}

/** A guess. A wrong yes costs only time. */
function asksFor(text: string, mode: Mode): boolean {
  const names = NEEDING[mode].filter((name) => text.includes(name.replace(/.*::/, "")));
  const patterns = names.map((name) => `\\b(?:use|require)\\b[^;\\n]{0,40}\\b${name.replace("::", "(?:::|/)")}\\b`);
  if (mode === "resumable" && text.includes("JS::await")) patterns.push("\\bJS::await\\b");
  if (patterns.length === 0) return false;
  const pattern = new RegExp(patterns.join("|"));
  return pattern.test(text) && pattern.test(withoutDocumentation(text));
}

const found = new Set<Mode>();

function search(text: string): void {
  for (const mode of MODES) {
    if (found.has(mode) || !asksFor(text, mode)) continue;
    found.add(mode);
    turnOn(mode);
  }
}

function usedModules(text: string): string[] {
  const uses = withoutDocumentation(text).matchAll(/\buse\s+(?:(?:parent|base)\b([^;]*)|([A-Za-z_][\w:]*))/g);
  return [...uses].flatMap(([, bases, name]) => bases?.match(/[A-Z][\w:]*/g) ?? name ?? []).map(modulePath);
}

/** Unlike `require`, it calls no hook in `@INC` and leaves `$!` alone. */
function peekAt(path: string): string | undefined {
  for (const folder of glob("main::INC").array.values()) {
    if (typeof folder !== "string") continue;
    const file = Buffer.from(`${folder}/${path}`, "latin1");
    try {
      if (statSync(file, { throwIfNoEntry: false })?.isFile()) return readFileSync(file, "latin1");
    } catch {
      // If it matters, `require` will say what is wrong.
    }
  }
  return undefined;
}

/** For each file that `use` leads to from a file that is being translated: whether it has been read. */
const ahead = new Map<string, boolean>();

/** A file that is not found is tried again later, when `use lib` may have run. */
function lookAhead(): void {
  for (const [path, isRead] of ahead) {
    const text = isRead || (isBuiltinModule(path) && !yieldsToCopy(path)) ? undefined : peekAt(path);
    if (text === undefined) continue;
    ahead.set(path, true);
    search(text);
    for (const next of usedModules(text)) if (!ahead.has(next)) ahead.set(next, false);
  }
}

/** Before any unit is compiled, from the cache or not. */
export function noticeModes({ kind, text }: CompileRequest): void {
  search(text);
  if (kind === "file") lookAhead();
}

/** Before a unit is translated. That takes so long that reading its dependencies first adds little. */
export function foreseeModes({ kind, text }: CompileRequest): void {
  search(text);
  if (kind === "eval") return;
  for (const path of usedModules(text)) if (!ahead.has(path)) ahead.set(path, false);
  lookAhead();
}

/** What the program has asked for so far, whatever flags were given. */
export function neededModes(): Mode[] {
  const loaded = glob("main::INC").hash;
  const hasLoaded = (mode: Mode): boolean =>
    mode === "resumable" ? resumableMode.hasScheduler : NEEDING[mode].some((name) => loaded.has(modulePath(name)));
  return MODES.filter((mode) => found.has(mode) || hasLoaded(mode));
}
