/** What perl says about a prototype as it reads one. */
import type { Parser } from "./parser.js";

const FAULTS: readonly (readonly [found: RegExp, message: (match: RegExpExecArray) => string])[] = [
  [/(?<!\\|\[[^\]]*)([@%])./s, ([, greedy]) => `Prototype after '${greedy}' for`],
  [/\[[^\]]*$/, () => "Missing ']' in prototype for"],
  [/[^$@%*;[\]&\\_+]|^[^[]*\]/, () => "Illegal character in prototype for"],
  [/_[^;@%_]/, () => "Illegal character after '_' in prototype for"],
];

export function checkPrototype(parser: Parser, prototype: string, subName: string, start: number): void {
  const compact = prototype.replaceAll(/\s/g, "");
  for (const [found, message] of FAULTS) {
    const match = found.exec(compact);
    if (match)
      parser.environment.warn(
        "illegalproto",
        `${message(match)} ${subName} : ${prototype.replaceAll("\\", "\\\\")}`,
        start,
      );
  }
}
