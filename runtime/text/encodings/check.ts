/** The CHECK argument of Encode: what becomes of a character or bytes that an encoding has no place for. */
import { call } from "../../control/call.js";
import { fail, warn } from "../../control/errors.js";
import { warnIf } from "../../control/warnings.js";
import { codePointsOf } from "../characters.js";
import { toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import type { Value } from "../../values/value.js";

export const CHECK_FLAGS = {
  DIE_ON_ERR: 0x1,
  WARN_ON_ERR: 0x2,
  RETURN_ON_ERR: 0x4,
  LEAVE_SRC: 0x8,
  PERLQQ: 0x100,
  HTMLCREF: 0x200,
  XMLCREF: 0x400,
  STOP_AT_PARTIAL: 0x800,
} as const;

export const ONLY_PRAGMA_WARNINGS = 0x10;

export const FALLBACKS = {
  FB_DEFAULT: 0,
  FB_CROAK: CHECK_FLAGS.DIE_ON_ERR,
  FB_QUIET: CHECK_FLAGS.RETURN_ON_ERR,
  FB_WARN: CHECK_FLAGS.RETURN_ON_ERR | CHECK_FLAGS.WARN_ON_ERR,
  FB_PERLQQ: CHECK_FLAGS.PERLQQ | CHECK_FLAGS.LEAVE_SRC,
  FB_HTMLCREF: CHECK_FLAGS.HTMLCREF | CHECK_FLAGS.LEAVE_SRC,
  FB_XMLCREF: CHECK_FLAGS.XMLCREF | CHECK_FLAGS.LEAVE_SRC,
} as const;

export const REPLACEMENT = "\ufffd";

function escapeByte(code: number): string {
  return `\\x${code.toString(16).toUpperCase().padStart(2, "0")}`;
}

export class Check {
  private readonly flags: number;
  private readonly handler: Referent | undefined;

  constructor(value: Value) {
    this.handler = value instanceof Referent ? value : undefined;
    this.flags = this.handler === undefined ? toInteger(value) : FALLBACKS.FB_PERLQQ;
  }

  has(flag: keyof typeof CHECK_FLAGS): boolean {
    return (this.flags & CHECK_FLAGS[flag]) !== 0;
  }

  /** Whether the source is left with only what was not converted. */
  get consumesSource(): boolean {
    return this.flags !== 0 && !this.has("LEAVE_SRC");
  }

  complain(message: string): void {
    if (this.has("DIE_ON_ERR")) fail(message);
    if (!this.has("WARN_ON_ERR")) return;
    if ((this.flags & ONLY_PRAGMA_WARNINGS) === 0) warn(message);
    else warnIf("utf8", message);
  }

  /** `undefined` says to stop here. */
  private substitute(codes: number[], escape: (code: number) => string, plain: string): string | undefined {
    if (this.has("RETURN_ON_ERR")) return undefined;
    if (this.handler !== undefined) return toText(call(this.handler, codes));
    if (this.has("PERLQQ")) return codes.map(escape).join("");
    if (this.has("HTMLCREF")) return codes.map((code) => `&#${code};`).join("");
    return this.has("XMLCREF") ? codes.map((code) => `&#x${code.toString(16)};`).join("") : plain;
  }

  /** The bytes to write instead, or `undefined` to stop. */
  unencodable(encoding: string, code: number, plain: string): string | undefined {
    const escaped = `\\x{${code.toString(16).padStart(4, "0")}}`;
    this.complain(`"${escaped}" does not map to ${encoding}`);
    return this.substitute([code], () => escaped, plain);
  }

  /** The characters to give instead, or `undefined` to stop. */
  undecodable(encoding: string, bytes: string): string | undefined {
    const codes = codePointsOf(bytes);
    this.complain(`${encoding} "${codes.map(escapeByte).join("")}" does not map to Unicode`);
    // Only UTF-8 gives character references for bytes.
    const escapes = !/^utf-?8$/i.test(encoding) && (this.has("HTMLCREF") || this.has("XMLCREF"));
    if (escapes && !this.has("RETURN_ON_ERR")) return codes.map(escapeByte).join("");
    return this.substitute(codes, escapeByte, REPLACEMENT);
  }
}

/** The output, and the part of the input that was not converted. */
export type Converted = readonly [output: string, rest: string];

export interface Codec {
  readonly name: string;
  readonly mimeName: string | undefined;
  /** Of the object that stands for it. */
  readonly className: string;
  encode(text: string, check: Check): Converted;
  decode(bytes: string, check: Check): Converted;
}
