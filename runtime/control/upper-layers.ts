/** What the kernel and the operators need of the layers above them, which they may not import. */
import type { Glob } from "../symbols/glob.js";
import type { Container } from "../values/code.js";
import { Referent } from "../values/counted.js";
import type { PerlString, Value } from "../values/value.js";

/** The types that lower layers only pass on. Its owner merges each in: `handle`, `match` and `runtime`. */
export interface UpperTypes {}

export type Handle = UpperTypes["handle"];
export type Match = UpperTypes["match"];

export function isHandle(value: Value): value is Handle {
  return value instanceof Referent && value.typeName === "IO";
}

/** The variables in scope, by sigil and name, with `@_`. A string is the full name behind an `our`. */
export type Visible = Readonly<Record<string, Container | string>>;

export interface UpperLayers {
  /** `, <$fh> line 3` for the handle that was read last, or nothing. */
  inputPosition(): string;
  /** To `STDERR`. */
  writeDiagnostic(message: PerlString): void;
  tiedHandle(glob: Glob): Value;
  /** An undefined `object` unties. */
  tieHandle(glob: Glob, object: Value): void;
  /** Before a child starts. */
  synchronizeAllHandles(): void;
  requireModule(name: string): Value;
  /** For `use re "eval"`, whose part brings it. */
  evalString(code: Value, visible: Visible): Value;
  /** Ends the program, since its bundle was made without the part that `perl2ts/modules` exports by this name. */
  lackPart(what: string, name: string): never;
  /** Runs the handlers of the signals that have come. */
  heedSignals(): void;
  /** Whether the program counts on a handler to end whatever runs too long. */
  expectsAlarm(): boolean;
  /** Called now and then while the program runs. */
  noteAge(): void;
}

/** `boot.ts` fills it in before any Perl code runs. */
export const upper = {} as UpperLayers;
