import type { PerlString } from "../values/value.js";

/** Writes a warning or a last error to `STDERR`. */
export declare function writeDiagnostic(message: PerlString): void;

/** `, <$fh> line 3` for the handle that was read last, or nothing. */
export declare function inputPosition(): string;
