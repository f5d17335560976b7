/** `use`, `no` and `package`. */
import { parseBlock } from "./blocks.js";
import { Level, parseExpression, startsTerm } from "./expressions.js";
import { matchAt } from "./fragment.js";
import { closeStatement, expectTerminator, type Opening, seesEnd } from "./frame.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Expression, Package, Use } from "./syntax.js";

const VERSION = /v?\d[\d_.]*(?=[\s;{}#]|$)/y;

function takeVersion(parser: Parser): string | undefined {
  const index = parser.next;
  const version = matchAt(VERSION, parser.text, index)?.[0];
  if (version === undefined) return undefined;
  // In `use Module 1 => 2`, the number is the first argument.
  if (/^(?:,|=>)/.test(parser.tokenAfter(index + version.length, "operator").text)) return undefined;
  parser.position = index + version.length;
  return version;
}

export function takeName(parser: Parser): string {
  const index = parser.next;
  const end = parser.nameEnd(index);
  if (end === index) parser.unexpected();
  parser.position = end;
  return parser.name(index, end);
}

export function parseUse(parser: Parser, opening: Opening, keyword: Use["keyword"]): Use {
  const { environment } = parser;
  const perlVersion = takeVersion(parser);
  const module = perlVersion === undefined ? takeName(parser) : undefined;
  const version = perlVersion ?? takeVersion(parser);
  let values: Expression | undefined;
  if (module !== undefined && startsTerm(parser)) {
    environment.enterSub("once");
    values = parseExpression(parser, Level.or);
    environment.leaveSub(undefined);
  }
  expectTerminator(parser);
  const statement: Use = {
    kind: "use",
    ...closeStatement(parser, opening),
    keyword,
    module,
    version,
    arguments: values,
  };
  environment.perform(statement);
  return statement;
}

const PACKAGE_VERSION = /[\w.]+/y;
const STRICT_VERSION = /^(?:(?:0|[1-9]\d*)(?:\.\d+)?|v(?:0|[1-9]\d*)(?:\.\d{1,3}){2,})$/;

/** The first that matches names the fault. */
const VERSION_FAULTS: readonly (readonly [RegExp, string])[] = [
  [/^v?0\d/, "no leading zeros"],
  [/^\./, "0 before decimal required"],
  [/^\d+\.(?!\d)/, "fractional part required"],
  [/^v?[\d.]+_/, "no underscores"],
  [/^\d+\.\d+\./, "dotted-decimal versions must begin with 'v'"],
  [/^v\d+(?:\.\d+)*\.\d{4}/, "maximum 3 digits between decimals"],
  [/^v[\d.]*$/, "dotted-decimal versions require at least three parts"],
];

function takePackageVersion(parser: Parser): string | undefined {
  const version = matchAt(PACKAGE_VERSION, parser.text, parser.next)?.[0];
  if (version === undefined || seesEnd(parser)) return undefined;
  if (!STRICT_VERSION.test(version)) {
    const fault = VERSION_FAULTS.find(([pattern]) => pattern.test(version))?.[1] ?? "non-numeric data";
    parser.refuse(parser.nextOffset, problems.invalidVersion(fault));
  }
  parser.position = parser.next + version.length;
  return version;
}

export function parsePackage(parser: Parser, opening: Opening): Package {
  const { environment } = parser;
  const name = takeName(parser);
  const version = takePackageVersion(parser);
  if (!parser.sees("{")) {
    expectTerminator(parser);
    environment.setPackage(name, version, opening.start);
    return { kind: "package", ...closeStatement(parser, opening), name, version, body: undefined };
  }
  environment.enterScope();
  environment.setPackage(name, version, opening.start);
  const body = parseBlock(parser);
  environment.leaveScope();
  return { kind: "package", ...closeStatement(parser, opening), name, version, body };
}
