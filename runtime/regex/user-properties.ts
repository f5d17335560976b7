/** Properties that a sub defines, as `sub InVowels` does for `\p{InVowels}`. */
import { callCode } from "../control/call.js";
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { findGlob } from "../symbols/glob.js";
import { qualify } from "../symbols/names.js";
import { toText } from "../values/coerce.js";
import { SCALAR, toScalar } from "../values/value.js";
import { intersection, NOTHING, setOfRanges, union, type CharacterSet } from "./character-set.js";
import { unicodePart } from "./unicode-part.js";

/** Perl calls each sub once. An entry is `undefined` while its sub is being expanded. */
const known = new Map<string, CharacterSet | undefined>();

export function failUnknownProperty(name: string): never {
  return fail(`Unknown user-defined property name \\p{${qualify(name, currentSite().package)}}`);
}

function setOfLine(line: string, packageName: string, ignoreCase: boolean): CharacterSet {
  const range = /^([\da-f]+)(?:\s+([\da-f]+))?$/i.exec(line);
  if (range !== null) return setOfRanges([[parseInt(range[1], 16), parseInt(range[2] ?? range[1], 16)]]);
  const set = userProperty(line, packageName, ignoreCase) ?? unicodePart.property(line, ignoreCase);
  return set ?? fail(`Can't find Unicode property definition "${line}"`);
}

export function userProperty(name: string, packageName: string, ignoreCase: boolean): CharacterSet | undefined {
  const code = findGlob(qualify(name, packageName))?.code;
  if (code?.body === undefined) return undefined;
  const key = `${code.name} ${ignoreCase}`;
  if (known.has(key)) return known.get(key) ?? fail(`Infinite recursion in user-defined property "${name}"`);
  const lines = toText(toScalar(callCode(code, [ignoreCase ? 1 : 0], SCALAR))).split("\n");
  known.set(key, undefined);
  let members: CharacterSet[] = [NOTHING];
  for (const line of lines) {
    const [, operator, operand] = /^([-+!&]?)([^#]*)/.exec(line.trim())!;
    if (operand === "") continue;
    const set = setOfLine(operand.trim(), packageName, ignoreCase);
    if (operator === "-" || operator === "&")
      members = [intersection(union(members), operator === "-" ? set.complement : set)];
    else members.push(operator === "!" ? set.complement : set);
  }
  known.set(key, union(members));
  return known.get(key);
}
