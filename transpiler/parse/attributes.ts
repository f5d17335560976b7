/** Attribute lists, and those that take effect at compile time although what they stand on is made later. */
import { takeDelimited } from "./delimited.js";
import { matchAt } from "./fragment.js";
import { bareFrame, impliedSub } from "./frame.js";
import { INFIX_WORDS } from "./keywords.js";
import { builtin, list, quotedName, string } from "./nodes.js";
import type { Parser } from "./parser.js";
import * as problems from "./problems.js";
import type { Expression, Sub } from "./syntax.js";

const ATTRIBUTE_NAME = /[A-Za-z_\x80-\uffff][\w\x80-\uffff]*/y;

function takeAttribute(parser: Parser): string | undefined {
  const index = parser.next;
  const name = matchAt(ATTRIBUTE_NAME, parser.text, index)?.[0];
  if (name === undefined || INFIX_WORDS.has(name)) return undefined;
  parser.position = index + name.length;
  if (parser.text[parser.position] === "(")
    takeDelimited(parser, parser.position, {
      unterminated: problems.unterminatedOpening("attribute parameter in attribute list"),
    });
  return parser.decode(parser.text.slice(index, parser.position), parser.fragment.offsetOf(index));
}

export function parseAttributes(parser: Parser, owner: "sub" | "variable"): string[] {
  const before = parser.position;
  const attributes: string[] = [];
  if (owner === "variable" && parser.sees(":=")) parser.refuse(parser.nextOffset, problems.emptyAttributeList());
  if (!parser.accept(":")) return attributes;
  for (let attribute = takeAttribute(parser); attribute !== undefined; attribute = takeAttribute(parser)) {
    attributes.push(attribute);
    if (!parser.sees("::")) parser.accept(":");
  }
  const next = parser.text.charAt(parser.next);
  if (attributes.length > 0 && next !== "" && !(owner === "sub" ? "{;}(" : ";}=)],").includes(next) && !/\w/.test(next))
    parser.refuse(parser.nextOffset, problems.attributeSeparator(next));
  // The colon of `$x ? my $y : $z` is the operator's.
  if (owner === "variable" && attributes.length === 0 && !parser.sees("=") && !parser.sees(";"))
    parser.position = before;
  return attributes;
}

/** As perl does it: by a `use attributes` that stands here. */
export function applyNow(parser: Parser, subject: Expression, attributes: readonly string[], home?: string): void {
  const { state } = parser.environment;
  const { start } = subject;
  const texts = attributes.map((attribute) => quotedName(start, attribute));
  parser.environment.perform({
    kind: "use",
    keyword: "use",
    module: "attributes",
    version: undefined,
    arguments: list(start, [quotedName(start, home ?? state.package), subject, ...texts], false),
    ...bareFrame(start, state, parser.fragment.offsetOf(parser.position)),
  });
}

const OWN_ATTRIBUTES = new Set(["lvalue", "method", "const"]);

/** The handlers of a closure's attributes run once, and get a stand-in that cannot be called. Gives the other attributes. */
export function handleClosureAttributes(parser: Parser, { start, prototype, attributes }: Omit<Sub, "body">): string[] {
  const handled = attributes.filter((attribute) => !OWN_ATTRIBUTES.has(attribute));
  if (handled.length > 0) {
    const failure = builtin(start, "die", [string(start, "Closure prototype called")]);
    const sub = impliedSub(parser, start, { prototype, attributes: [] }, [failure]);
    applyNow(parser, { kind: "anonymousSub", start, sub }, handled);
  }
  return attributes.filter((attribute) => OWN_ATTRIBUTES.has(attribute));
}
