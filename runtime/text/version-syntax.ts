/** How versions are written. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";

export interface Version {
  readonly original: string | undefined;
  readonly parts: readonly number[];
  readonly isDotted: boolean;
  readonly isAlpha: boolean;
}

const STRICT_DECIMAL = "(?:0|[1-9][0-9]*)(?:\\.[0-9]+)?";
const STRICT_DOTTED = "v(?:0|[1-9][0-9]*)(?:\\.[0-9]{1,3}){2,}";
const LAX_DECIMAL = "(?:[0-9]+(?:\\.[0-9]*)?|\\.[0-9]+)(?:_[0-9]+)?";
const LAX_DOTTED = "v[0-9]+(?:(?:\\.[0-9]+)+(?:_[0-9]+)?)?|[0-9]*(?:\\.[0-9]+){2,}(?:_[0-9]+)?";

/** `$version::LAX` and its kin. They mean the same to perl and to JavaScript. */
export const VERSION_PATTERNS = {
  LAX: `undef|${LAX_DOTTED}|${LAX_DECIMAL}`,
  LAX_DECIMAL_VERSION: LAX_DECIMAL,
  LAX_DOTTED_DECIMAL_VERSION: LAX_DOTTED,
  STRICT: `${STRICT_DECIMAL}|${STRICT_DOTTED}`,
  STRICT_DECIMAL_VERSION: STRICT_DECIMAL,
  STRICT_DOTTED_DECIMAL_VERSION: STRICT_DOTTED,
};

const LARGEST_PART = 2 ** 31 - 1;

/** The first that matches names the fault. */
const FAULTS: readonly (readonly [RegExp, string])[] = [
  [/^$/, "version required"],
  [/^-/, "negative version number"],
  [/^v(?!\d)/, "dotted-decimal versions require at least three parts"],
  [/^\d+_\d/, "alpha without decimal"],
  [/^\d*\.(?![\d\s;{}]|$)/, "fractional part required"],
  [/^v?[\d.]*_\d*_/, "multiple underscores"],
  [/^v?[\d.]*_\d+\./, "underscores before decimal"],
  [/^v?[\d.]+_(?!\d)/, "misplaced underscore"],
  [/^v?\d*(?:\.\d+)+\.(?!\d)/, "trailing decimal"],
];

/** A part that is too large ends the version, which then shows as infinite. */
function limited(version: Version): Version {
  const index = version.parts.findIndex((part) => part > LARGEST_PART);
  if (index < 0) return version;
  warnIf("overflow", "Integer overflow in version");
  return { ...version, original: "v.Inf", parts: [...version.parts.slice(0, index), LARGEST_PART] };
}

/** With `dotted`, a number with one point is read as if it began with `v`. */
export function parseVersion(written: string, dotted: boolean): Version {
  const text = written.trimStart();
  if (text === "undef") return { original: "0", parts: [0], isDotted: false, isAlpha: false };
  const [, number, rest] = /^(v?[\d._]+)(\s*(?:[;{}].*)?)$/s.exec(text) ?? [];
  const fault = FAULTS.find(([pattern]) => pattern.test(text))?.[1];
  if (fault !== undefined || number === undefined || number[0] === "_") {
    fail(`Invalid version format (${fault ?? "non-numeric data"})`);
  }
  if (rest !== "") warnIf("misc", `Version string '${text}' contains invalid data; ignoring: '${rest}'`);
  const groups = number.replaceAll(/[v_]/g, "").split(".");
  const isDotted = dotted || number[0] === "v" || groups.length > 2;
  const isAlpha = number.includes("_");
  if (isDotted) {
    const parts = [...groups.map(Number), 0, 0].slice(0, Math.max(3, groups.length));
    const original = groups.length === 2 && number[0] !== "v" ? `v${number}` : number;
    return limited({ original, parts, isDotted, isAlpha });
  }
  const fraction = groups.length > 1 ? (groups[1].match(/.{1,3}/g) ?? ["0"]) : [];
  const parts = [groups[0], ...fraction.map((digits) => digits.padEnd(3, "0"))].map(Number);
  return limited({ original: number, parts, isDotted, isAlpha });
}
