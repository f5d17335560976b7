/** The runtime's one way to the translator, for string `eval` and for files that were not converted. */
import type { Site } from "../control/sites.js";
import type { Visible } from "../control/upper-layers.js";
import { bundles } from "../host/bundles.js";
import { process } from "../host/node.js";
import { lackPart } from "./lacking.js";
import type { Linkage, Unit } from "./unit.js";

export interface CompileRequest {
  readonly kind: "main" | "file" | "eval";
  /** As messages name it. */
  readonly file: string;
  /** What `require` was given, such as `Foo/Bar.pm`. */
  readonly path?: string;
  /** One character for each byte, unless it is `wide`. */
  readonly text: string;
  readonly wide?: boolean;
  /** The package that a file starts in, unless that is `main` or makes no difference. */
  readonly package?: string;
  /** The statement of an `eval`, whose package and pragmas it starts with. */
  readonly around?: Site;
  /** The variables that an `eval` sees, by sigil and name. A string is the full name behind an `our`. */
  readonly outer?: Visible;
  /** What a converted file had done when it found that its translation does not hold. */
  readonly begun?: {
    readonly linkage: Linkage;
    /** For each number of actions done. */
    readonly facts: Record<string, string>[];
    /** The offsets of the declarations of the linkage's variables. */
    readonly statics: readonly number[];
  };
}

/** Runs the code's compile time, and dies as perl would if it is bad. */
export type Compiler = (request: CompileRequest) => Unit;

let compiler: Compiler | undefined;

export function setCompiler(replacement: Compiler): void {
  compiler = replacement;
}

interface Transpiler {
  readonly compileUnit: Compiler;
  readonly saveCompiledCode: () => void;
}

export function lackTranslator(occasion: string): never {
  return lackPart(`the translator, needed for ${occasion},`, "translator", "perl2ts/translator");
}

function loadCompiler({ kind, file, begun }: CompileRequest): Compiler {
  if (!bundles.has("transpiler")) {
    const cause = begun ? "whose conversion does not hold in this run" : "which was not converted";
    lackTranslator(kind === "eval" ? "a string eval" : `${file}, ${cause}`);
  }
  const { compileUnit, saveCompiledCode } = bundles.load<Transpiler>("transpiler");
  process.once("exit", saveCompiledCode);
  return compileUnit;
}

export function compile(request: CompileRequest): Unit {
  return (compiler ??= loadCompiler(request))(request);
}
