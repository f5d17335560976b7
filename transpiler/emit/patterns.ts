/** Matching, substitution, transliteration and `split`. A pattern is a tagged template: pattern`/^${name}\d+/i`. */
import { checkPattern, hasFeature, withFlag } from "../../runtime/internal.js";
import { HINT_LOCALE } from "../../runtime/text/locale-rules.js";
import { isListTarget, membersOf, targetAccess, unwrapped } from "../parse/children.js";
import type {
  Assignment,
  Builtin,
  Expression,
  Match,
  Pattern,
  Positioned,
  QuotedPattern,
  Substitution,
  Transliteration,
} from "../parse/syntax.js";
import { fitsTemplate } from "../parse/warnings/patterns.js";
import { callback } from "./block-operators.js";
import { topic } from "./builtins.js";
import type { Context, Emitter } from "./emitter.js";
import { expression, value } from "./expressions.js";
import { hiddenScalar } from "./lexicals.js";
import { byWant, counted } from "./lists.js";
import { isLiteral, literal } from "./literals.js";
import { withMark } from "./operand-names/marks.js";
import { LITERAL_NEWLINE } from "./print.js";
import { badPattern } from "./problems.js";
import { quoted } from "./quoting.js";
import { anonymousSub } from "./subs.js";
import { scalarTarget } from "./targets.js";
import { apply, arrayLiteral, boolean, type Code } from "./tree.js";
import { visibleVariables } from "./variables.js";
import { positionedSubject, yielded } from "./yielded.js";

function compiled(emitter: Emitter, node: Positioned, { parts, flags: written, visible }: Pattern): Code {
  const own = written.replaceAll(/[gcer]/g, "");
  const usual = emitter.state.hints & HINT_LOCALE ? "l" : hasFeature(emitter.state, "unicode_strings") ? "u" : "";
  const flags = own + (/[adlu]/.test(own) ? "" : usual);
  const [only] = parts;
  if (parts.length === 1 && only.kind === "string" && !emitter.state.hintHash.has("reflags")) {
    const error = checkPattern(withFlag(only.value, only.wide), flags, emitter.state.hintHash);
    if (error !== undefined) emitter.refuse(node, badPattern(error));
  }
  const pieces = ["/"];
  const inserted: (() => Code)[] = [];
  for (const part of parts) {
    if (
      part.kind === "string" &&
      !part.wide &&
      fitsTemplate(part.value) &&
      !(pieces.at(-1)!.endsWith("$") && part.value[0] === "{")
    ) {
      pieces[pieces.length - 1] += part.value.replaceAll("\n", LITERAL_NEWLINE);
      continue;
    }
    pieces.push("");
    inserted.push(() =>
      part.kind === "patternCode"
        ? emitter.call("patternCode", [quoted(part.text), anonymousSub(emitter, part.sub)], "other")
        : value(emitter, part),
    );
  }
  if (visible !== undefined) {
    pieces.push("");
    inserted.push(() => emitter.call("patternScope", [visibleVariables(emitter, visible)], "other"));
  }
  pieces[pieces.length - 1] += `/${flags}`;
  emitter.runtime("pattern");
  return { form: "template", tag: "pattern", pieces, values: emitter.inOrder(inserted), type: "other" };
}

/** Whether its pattern is written with a `\G`, which looks at the `pos` of the subject's variable. */
function isAnchoredAtPosition(node: Expression | undefined): boolean {
  if (node?.kind !== "match" && node?.kind !== "substitution") return false;
  return node.pattern.parts.some((part) => part.kind === "string" && part.value.includes("\\G"));
}

function subject(emitter: Emitter, node: Match | Substitution | Transliteration, operation: string): Code {
  const target = node.target ?? topic(emitter, node.start);
  const access = targetAccess(node);
  const inner = unwrapped(target);
  const isGlobal = node.kind === "match" && node.pattern.flags.includes("g");
  if (access === "write") return scalarTarget(emitter, inner, operation);
  if (isGlobal) return withMark(emitter, inner, () => positionedSubject(emitter, inner));
  return access === "alias" || isAnchoredAtPosition(node)
    ? withMark(emitter, inner, () => yielded(emitter, inner, "scalar"))
    : expression(emitter, inner, "scalar");
}

export function match(emitter: Emitter, node: Match, context: Context): Code {
  emitter.needScope();
  if (node.once) {
    const isList = context === "list" || context === "alias";
    const attempt = callback(emitter, "scalar", () =>
      emitter.add({ form: "return", value: match(emitter, { ...node, once: false }, isList ? "list" : "scalar") }),
    );
    return emitter.call(
      "matchOnce",
      [hiddenScalar(emitter, "hasMatched"), isList ? arrayLiteral([]) : boolean(false), attempt],
      isList ? "values" : "boolean",
    );
  }
  const { flags } = node.pattern;
  const codes = emitter.inOrder([
    () => subject(emitter, node, "pattern match (m//)"),
    () => compiled(emitter, node, node.pattern),
  ]);
  const [inScalar, inList] = flags.includes("g")
    ? (["matchNext", "matchAll"] as const)
    : (["matches", "matchList"] as const);
  if (flags.includes("g") && flags.includes("c")) codes.push(boolean(true));
  if (context === "dynamic")
    return apply(byWant(emitter, emitter.runtime(inList), emitter.runtime(inScalar)), codes, "result");
  return context === "list" || context === "alias"
    ? emitter.call(inList, codes, "values")
    : emitter.call(inScalar, codes, "boolean");
}

export function quotedPattern(emitter: Emitter, node: QuotedPattern): Code {
  return emitter.call("qr", [compiled(emitter, node, node.pattern)], "value");
}

export function substitution(emitter: Emitter, node: Substitution): Code {
  emitter.needScope();
  const { pattern, replacement } = node;
  const codes = emitter.inOrder([
    () => subject(emitter, node, "substitution (s///)"),
    () => compiled(emitter, node, pattern),
  ]);
  const computed = (): Code =>
    callback(emitter, "scalar", () => emitter.add({ form: "return", value: value(emitter, replacement) }));
  const name =
    `${pattern.flags.includes("r") ? "substituted" : "substitute"}${pattern.flags.includes("g") ? "All" : ""}` as const;
  return emitter.call(name, [...codes, isLiteral(replacement) ? literal(emitter, replacement) : computed()], "value");
}

export function transliteration(emitter: Emitter, node: Transliteration, context?: Context): Code {
  const place = node.target && unwrapped(node.target);
  // Among the arguments of a sub, perl does not make a missing element for it.
  const isDeferred = context === "alias" && place?.kind === "element" && targetAccess(node) === "write";
  const target = isDeferred ? expression(emitter, place, context) : subject(emitter, node, "transliteration (tr///)");
  const letters = node.flags.replace("r", "");
  const flags = letters === "" ? [] : [quoted(letters)];
  const [search, replacement] = [literal(emitter, node.search), literal(emitter, node.replacement)];
  if (node.flags.includes("r"))
    return emitter.call("transliterated", [target, search, replacement, ...flags], "defined");
  if (targetAccess(node) === "read") return emitter.call("countCharacters", [target, search, ...flags], "number");
  return emitter.call("transliterate", [target, search, replacement, ...flags], "number");
}

/** The right side of a list assignment. Where that is a `split` into so many scalars, perl gives it a limit of one more. */
export function assignedSource(emitter: Emitter, { target, value: written }: Assignment): Expression {
  const source = unwrapped(written);
  if (source.kind !== "builtin" || source.name !== "split" || source.arguments.length > 2) return written;
  const targets = membersOf([target]).flatMap((node): readonly (Expression | undefined)[] =>
    node.kind === "declaration" ? node.variables : [node],
  );
  if (targets.some((node) => node !== undefined && (isListTarget(node) || node.kind === "call"))) return written;
  const { start } = source;
  const [separator = { kind: "string", value: " ", wide: false, start }, text = topic(emitter, start)] =
    source.arguments;
  const limit = targets.length + 1;
  return { ...source, arguments: [separator, text, { kind: "number", value: limit, text: String(limit), start }] };
}

export function split(emitter: Emitter, node: Builtin, context: Context): Code {
  const [separator, text = topic(emitter, node.start), ...limit] = node.arguments;
  const inner = separator && unwrapped(separator);
  const codes = emitter.inOrder([
    () =>
      inner === undefined
        ? quoted(" ")
        : inner.kind === "match" && inner.target === undefined
          ? compiled(emitter, inner, inner.pattern)
          : value(emitter, inner),
    () => (isAnchoredAtPosition(inner) ? yielded(emitter, text, "scalar") : value(emitter, text)),
    ...limit.map((operand) => () => value(emitter, operand)),
  ]);
  return counted(emitter, emitter.call("split", codes, "values"), context);
}
