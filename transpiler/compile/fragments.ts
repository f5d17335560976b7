/** Code that must run while its file is still being translated: `BEGIN` blocks, import lists, and the subs that they call. */
import * as runtime from "../../runtime/index.js";
import { bindGlob, statementsFrom, type Container, type Linkage } from "../../runtime/internal.js";
import type { Names } from "../analyze/names.js";
import { Usage } from "../analyze/usage.js";
import { Emitter } from "../emit/emitter.js";
import { globDeclaration } from "../emit/glob-bindings.js";
import { javaScriptFor } from "../emit/module-text.js";
import { LiveSites } from "../emit/sites.js";
import { arrow, type Code } from "../emit/tree.js";
import type { Lexical, LexicalState } from "../parse/environment.js";
import type { Source } from "../source.js";
import { inCurrentMode, unitOf } from "./resumable.js";

export interface FragmentHost {
  readonly source: Source;
  readonly names: Names;
  readonly linkage: Linkage;
  /** The variable as it exists at compile time. */
  cellOf(variable: Lexical): Container;
}

export interface Fragment {
  readonly start: number;
  readonly state: LexicalState;
  /** How many subs are around it. */
  readonly level: number;
  walk(usage: Usage): void;
  emit(emitter: Emitter): Code;
}

/** Gives the function that the fragment's code evaluates to; the caller knows its type from what it emitted. */
export function compileFragment<Compiled>(host: FragmentHost, fragment: Fragment): Compiled {
  const { source, names, linkage } = host;
  const usage = new Usage(names, fragment.level);
  fragment.walk(usage);
  usage.finish();
  const emitter = new Emitter(source, names, usage, new LiveSites(source), fragment.state, fragment.level);
  emitter.site = emitter.sites.entry(fragment.start, fragment.state);
  const value = fragment.emit(emitter);
  const globs = [...emitter.globs.keys()].map((name) => globDeclaration(emitter, name));
  const load = arrow(["{ at, on, file }"], [...globs, ...emitter.unitDeclarations, { form: "return", value }]);
  // The fragment asks for its variables in the order of their declarations.
  const variables = [...emitter.statics.keys()].map((variable) => host.cellOf(variable)).values();
  const next = (): Container | undefined => variables.next().value;
  const linked = Object.create(runtime, {
    symbol: { value: (name: string) => bindGlob(linkage, name) },
    ...Object.fromEntries(
      ["static", "outer"].flatMap((kind) => ["Scalar", "Array", "Hash"].map((type) => [kind + type, { value: next }])),
    ),
  });
  const { code } = inCurrentMode(unitOf(javaScriptFor(load, emitter.imports)), { kind: "eval", file: source.file });
  return new Function("runtime", code)(linked)(statementsFrom(0, 0, source.file));
}
