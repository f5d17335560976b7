/** What `convert` and the process that runs compile time for it tell each other. Perl's names for files are bytes. */
import type { ProgramSettings } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import type { PrintedUnit } from "../emit/module-text.js";
import type { PackageOutline } from "../exports/outline.js";
import type { NativeUse } from "./bundle/native-use.js";

/** A file that the user asked to convert. */
export interface Input {
  /** Its real path, which stands for a file in all messages. */
  readonly id: string;
  /** As it was given. */
  readonly file: string;
  /** Below the output folder, without an ending. */
  readonly target: string;
  /** What `require` may call it. */
  readonly paths: readonly string[];
  /** A library is a `.pl` file that ends in a true value, so that it can be required as well as run. */
  readonly role: "module" | "script" | "library";
}

/** What all jobs of a conversion share. */
export interface JobSettings {
  /** The `file` of each input, by its `id`. */
  readonly givenNames: ReadonlyMap<string, string>;
  readonly include: readonly string[];
  readonly library: readonly string[];
  readonly isReflective: boolean;
}

/** Compile one input, and all that it needs. */
export interface Job extends JobSettings {
  readonly input: Input;
  /** The files that earlier jobs have translated for `require`. */
  readonly known: ReadonlySet<string>;
}

export type Report =
  | {
      readonly kind: "translated";
      readonly id: string;
      readonly file: string;
      readonly isMain: boolean;
      readonly printed: PrintedUnit;
      /** The offsets of the declarations of its static variables. */
      readonly statics: readonly number[];
      readonly settings: ProgramSettings | undefined;
      readonly usesCoroutines: boolean;
      readonly outline: readonly PackageOutline[];
      readonly nativeUse: NativeUse;
      readonly refusals: readonly Diagnostic[];
    }
  /** A `require` of the path gives this file; `from` names it in its text. */
  | { readonly kind: "required"; readonly id: string; readonly path: string; readonly from?: string }
  /** The compile time of `from` asked for the path, by a name that may be computed; or it names a file that `mayAppear` later. */
  | { readonly kind: "asked"; readonly path: string; readonly from: string; readonly mayAppear?: boolean }
  /** A bundle must hold this part for the sake of a file. */
  | { readonly kind: "needs"; readonly id: string; readonly part: string }
  /** The C half of the package is this file of JavaScript. */
  | { readonly kind: "supplied"; readonly package: string; readonly file: string }
  /** An optional file is one that only a `require` at run time names. */
  | { readonly kind: "failed"; readonly isOptional: boolean; readonly diagnostic: Diagnostic };

export function textOfBytes(bytes: string): string {
  return Buffer.from(bytes, "latin1").toString();
}

/** A problem with a file as a whole. */
export function fileProblem(file: string, code: string, cause: string, remedy: string): Diagnostic {
  return { file, line: 0, column: 0, sourceLine: "", code, cause, remedy, perlMessage: "" };
}
