/** `use VERSION`, `no VERSION` and `require VERSION`. */
import { fail } from "../control/errors.js";
import { bitsFrom } from "../control/warning-bits.js";
import { versionString } from "../ops/strings.js";
import type { Body } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Dual, VersionString, type Value } from "../values/value.js";
import { useFeatureBundle } from "./feature-bundles.js";
import { callsOverriddenRequire } from "./require.js";
import * as hint from "../control/hints.js";

/** 5.36.0, as `$]` has it times a million. */
const THIS_VERSION = 5_036_000;

/** A version as it is written after `use` or `package NAME`. */
export function versionFromSource(text: string): Value {
  const digits = text.replaceAll("_", "");
  return /^v|\..*\./.test(text) ? versionString(text) : new Dual(Number(digits), digits);
}

function millionths(version: Value): number {
  if (!(version instanceof VersionString)) return Math.round(Number(toText(version)) * 1e6);
  const [major, minor = 0, patch = 0] = version.literal.replaceAll(/[v_]/g, "").split(".").map(Number);
  return major * 1e6 + minor * 1e3 + patch;
}

/** What a sub that overrides `require` gets for `v5.6`: that string, and the number 5.006. */
export function dualVersion(literal: string): Value {
  const version = versionString(literal);
  return new Dual(millionths(version) / 1e6, toText(version));
}

function dotted(number: number): string {
  return `v${Math.floor(number / 1e6)}.${Math.floor(number / 1e3) % 1e3}.${number % 1e3}`;
}

export function requirePerl(version: Value): number {
  const wanted = millionths(version);
  if (wanted <= THIS_VERSION) return 1;
  const isTypo = !(version instanceof VersionString) && /^5\.[1-9]\d{0,2}$/.test(toText(version));
  const minor = Math.floor(wanted / 1e3) % 1e3;
  const guess = isTypo ? ` (did you mean v5.${Math.floor(minor / (minor >= 600 ? 100 : 10))}.0?)` : "";
  return fail(`Perl ${dotted(wanted)} required${guess}--this is only ${dotted(THIS_VERSION)}, stopped`);
}

const STRICTURES = [
  [hint.HINT_STRICT_REFS, hint.HINT_EXPLICIT_STRICT_REFS],
  [hint.HINT_STRICT_SUBS, hint.HINT_EXPLICIT_STRICT_SUBS],
  [hint.HINT_STRICT_VARS, hint.HINT_EXPLICIT_STRICT_VARS],
];

/** The body of the `BEGIN` block that the statement stands for. */
export function useVersionBody(keyword: "use" | "no", text: string): Body {
  return () => {
    const version = versionFromSource(text);
    const wanted = millionths(version);
    if (keyword === "no") {
      if (wanted <= THIS_VERSION)
        fail(`Perls since ${dotted(wanted)} too modern--this is ${dotted(THIS_VERSION)}, stopped`);
      return [];
    }
    if (!callsOverriddenRequire(version instanceof VersionString ? dualVersion(text) : Number(toText(version))))
      requirePerl(version);
    const minor = wanted >= 5_009_005 ? Math.max(10, Math.floor(wanted / 1e3) % 1e3) : 0;
    const { compiling } = hint;
    useFeatureBundle(minor);
    for (const [bit, explicit] of STRICTURES) {
      if (minor >= 35) compiling.hints |= bit;
      else if ((compiling.hints & explicit) === 0)
        compiling.hints = minor >= 11 ? compiling.hints | bit : compiling.hints & ~bit;
    }
    if (minor >= 35) compiling.warnings = bitsFrom(() => 1);
    return [];
  };
}
