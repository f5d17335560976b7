/** Everything in a pattern that starts with a parenthesis. */
import { parseAlternatives } from "./parse.js";
import { parseSetExpression } from "./parse-classes.js";
import { flagsOf, modifiersOf, type Charset, type Reader } from "./reader.js";
import { alternation, EMPTY, type CodeBlock, type Condition, type Look, type Node, type Verb } from "./tree.js";

const VERBS: readonly (Verb | "FAIL")[] = ["ACCEPT", "COMMIT", "FAIL", "MARK", "PRUNE", "SKIP", "THEN"];

const LOOK = /\?(<?)([=!])|\*(?:([pn])l([ab])|(positive|negative)_look(ahead|behind)):/y;

/** The alternatives up to the closing parenthesis, which ends any change of modifiers. */
function parseBranches(reader: Reader, opening: number, resetsGroups: boolean = false): Node[] {
  const outer = reader.modifiers;
  const branches = parseAlternatives(reader, resetsGroups);
  if (!reader.accept(")")) reader.fail("Unmatched (", opening);
  reader.modifiers = outer;
  return branches;
}

function parseBody(reader: Reader, opening: number): Node {
  return alternation(parseBranches(reader, opening));
}

function parseCapture(reader: Reader, opening: number, name?: string): Node {
  const index = ++reader.groupCount;
  if (name !== undefined) reader.names.set(name, [...new Set(reader.names.get(name)).add(index)]);
  return { kind: "group", index, body: parseBody(reader, opening) };
}

function parseLook(reader: Reader, opening: number): Look | undefined {
  const found = reader.take(LOOK);
  if (found === undefined) return undefined;
  if (reader.done && found[2]) reader.fail("Sequence (?... not terminated");
  const behind = found[1] === "<" || (found[4] ?? found[6])?.[0] === "b";
  const negated = found[2] === "!" || (found[3] ?? found[5])?.[0] === "n";
  return { kind: "look", behind, negated, body: parseBody(reader, opening) };
}

/** Finds the end of code that perl's parser has not read, by counting braces outside quotes. */
function skipBraces(reader: Reader): void {
  let depth = 0;
  do {
    if (reader.done) reader.failWithoutPlace("Missing right curly or square bracket");
    const token = reader.take(/\\.|\$['"]|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|./sy)![0];
    if (token === "{") depth++;
    else if (token === "}") depth--;
  } while (depth > 0);
  if (!reader.accept(")")) reader.failWithoutPlace("Sequence (?{...}) not terminated with ')'");
}

function parseCode(reader: Reader): CodeBlock | undefined {
  const start = reader.at - 1;
  const found = reader.take(/\?(\??)(?=\{)/y);
  if (found === undefined) return undefined;
  const length = reader.options.codeLengths?.get(start);
  if (length === undefined) skipBraces(reader);
  else reader.at = start + length;
  const index = reader.codeSpans.push({ start, end: reader.at }) - 1;
  return { kind: "code", index, postponed: found[1] !== "", flags: flagsOf(reader.modifiers) };
}

function parseVerb(reader: Reader, opening: number): Node {
  if (reader.accept("atomic:")) return { kind: "atomic", body: parseBody(reader, opening) };
  if (reader.take(/(?:a?sr|(?:atomic_)?script_run):/y)) reader.fail("Script runs are not supported by perl2ts");
  const word = reader.take(/[^:)]*/y)![0];
  const name = reader.accept(":") ? reader.take(/[^)]*/y)![0] : undefined;
  const isVerb = word === "" || /[A-Z]/.test(word);
  if (!reader.accept(")")) {
    reader.fail(
      `Unterminated ${isVerb ? "verb pattern" : "'(*...'"}${name !== undefined ? " argument" : isVerb ? "" : " construct"}`,
    );
  }
  const spelled = word === "F" ? "FAIL" : word === "" && name !== undefined ? "MARK" : word;
  const verb = VERBS.find((known) => known === spelled);
  if (verb === undefined)
    return reader.fail(isVerb ? `Unknown verb pattern '${word}'` : `Unknown '(*...)' construct '${word}'`);
  if (verb === "MARK" && name === undefined) reader.fail("Verb pattern 'MARK' has a mandatory argument", reader.at - 1);
  return { kind: "verb", verb, name };
}

function parseTest(reader: Reader): Condition {
  const number = reader.take(/[1-9]\d*/y);
  if (number !== undefined) return { kind: "captured", groups: [Number(number[0])] };
  const quote = reader.take(/[<']/y)?.[0];
  if (quote !== undefined) {
    const groups = reader.groupsNamed(reader.groupName());
    if (!reader.accept(quote === "<" ? ">" : "'")) reader.fail(`Sequence (?(${quote}... not terminated`);
    return { kind: "captured", groups };
  }
  if (reader.accept("DEFINE")) return { kind: "captured", groups: [] };
  if (reader.accept("R&")) return { kind: "recursing", groups: reader.groupsNamed(reader.groupName()) };
  const recursion = reader.take(/R(0|[1-9]\d*)?/y) ?? reader.fail("Unknown switch condition (?(...))", reader.at + 1);
  return { kind: "recursing", groups: recursion[1] === undefined ? [] : [Number(recursion[1])] };
}

function parseConditional(reader: Reader): Node {
  const isDefinition = reader.sees(/DEFINE/y) !== undefined;
  let condition: Condition | undefined = parseLook(reader, reader.at) ?? parseCode(reader);
  if (condition === undefined) {
    condition = parseTest(reader);
    if (reader.next() !== ")") reader.fail("Switch condition not recognized");
  }
  const [yes, no = EMPTY, ...more] = parseAlternatives(reader, false);
  if (isDefinition && no !== EMPTY) reader.fail("(?(DEFINE)...) does not allow branches");
  if (more.length > 0) reader.fail("Switch (?(condition)... contains too many branches");
  if (!reader.accept(")")) reader.fail("Switch (?(condition)... not terminated");
  return { kind: "conditional", condition, yes, no };
}

function parseRecursion(reader: Reader): Node | undefined {
  if (reader.take(/[R0]/y)) {
    return reader.accept(")")
      ? { kind: "recursion", groups: [0] }
      : reader.failWithoutPlace("Sequence (?R) not terminated");
  }
  const named = reader.take(/&|P>/y)?.[0];
  if (named !== undefined) {
    const groups = reader.groupsNamed(reader.groupName());
    if (!reader.accept(")")) reader.fail(`Sequence (?${named === "&" ? "&" : "P>"}... not terminated`);
    return { kind: "recursion", groups };
  }
  const numbered = reader.take(/([-+]?)([1-9]\d*)/y);
  if (numbered === undefined) return reader.accept("+") ? reader.fail("Illegal pattern", reader.at + 1) : undefined;
  if (!reader.accept(")")) reader.fail("Expecting close bracket");
  const [, sign, digits] = numbered;
  const index = sign === "" ? Number(digits) : reader.groupCount + Number(sign + digits) + (sign === "-" ? 1 : 0);
  if (index < 1) reader.fail("Reference to nonexistent group");
  return { kind: "recursion", groups: reader.groupNumbered(index) };
}

function withCharset(reader: Reader, earlier: string, letter: string): string {
  if (earlier === "" || (earlier === "a" && letter === "a")) return earlier + letter;
  if (earlier[0] !== letter) reader.fail(`Regexp modifiers "${earlier[0]}" and "${letter}" are mutually exclusive`);
  const limit = letter === "a" ? "may appear a maximum of twice" : "may not appear twice";
  return reader.fail(`Regexp modifier "${letter}" ${limit}`);
}

/** `(?i)` gives no node. */
function parseModifiers(reader: Reader, opening: number): Node | undefined {
  const outer = reader.modifiers;
  const resets = reader.accept("^");
  let flags = resets ? "" : flagsOf({ ...outer, charset: "d" });
  let charset = "";
  let extended = "";
  let removing = false;
  for (let letter = reader.next(); letter !== ")" && letter !== ":"; letter = reader.next()) {
    if (letter === "") reader.fail("Sequence (?... not terminated");
    if (letter === "-" && !removing && !resets) {
      removing = true;
    } else if ("imsnx".includes(letter)) {
      flags = flags.replaceAll(letter, "") + (removing ? "" : letter === "x" ? (extended += "x") : letter);
    } else if ("alu".includes(letter) || (letter === "d" && !resets)) {
      if (removing) reader.fail(`Regexp modifier "${letter}" may not appear after the "-"`);
      charset = withCharset(reader, charset, letter);
    } else if ("ogc".includes(letter)) {
      const advice = `${removing ? "don't " : ""}use /${letter === "c" ? "gc" : letter} modifier`;
      reader.warn(`Useless (?${removing ? "-" : ""}${letter}) - ${advice}`);
    } else if (letter === "p") {
      reader.preserves ||= !removing;
    } else {
      reader.fail(`Sequence (${reader.text.slice(opening, reader.at)}...) not recognized`);
    }
  }
  const inherited: Charset = resets ? "d" : outer.charset;
  reader.modifiers = modifiersOf(flags + (charset || inherited));
  if (reader.text[reader.at - 1] === ")") return undefined;
  const body = parseBody(reader, opening);
  reader.modifiers = outer;
  return body;
}

/** The reader stands after the opening parenthesis. A change of modifiers gives no node. */
export function parseGroup(reader: Reader): Node | undefined {
  const opening = reader.at;
  const special = parseLook(reader, opening) ?? parseCode(reader);
  if (special !== undefined) return special;
  if (reader.accept("*")) return parseVerb(reader, opening);
  if (!reader.accept("?")) {
    reader.skipIgnored();
    if (reader.take(/\?/y)) reader.fail("In '(?...)', the '(' and '?' must be adjacent");
    return reader.modifiers.noCapture ? parseBody(reader, opening) : parseCapture(reader, opening);
  }
  if (reader.done) reader.fail("Sequence (? incomplete");
  if (reader.accept(">")) return { kind: "atomic", body: parseBody(reader, opening) };
  if (reader.accept("|")) return alternation(parseBranches(reader, opening, true));
  if (reader.accept("[")) return { kind: "set", set: parseSetExpression(reader) };
  if (reader.accept("(")) return parseConditional(reader);
  const naming = reader.take(/P?<|'/y)?.[0];
  if (naming !== undefined) {
    const name = reader.groupName();
    if (!reader.accept(naming === "'" ? "'" : ">")) reader.fail(`Sequence (?${naming}... not terminated`);
    return parseCapture(reader, opening, name);
  }
  if (reader.accept("P=")) {
    const groups = reader.groupsNamed(reader.groupName());
    if (!reader.accept(")")) reader.fail("Sequence ?P=... not terminated");
    return { kind: "backreference", groups, folding: reader.folding };
  }
  const reserved = reader.take(/[$@]/y);
  if (reserved !== undefined) reader.fail(`Sequence (?${reserved[0]}...) not implemented`);
  const unknown = reader.take(/(?:P(?!>)|\?).?/sy);
  if (unknown !== undefined) reader.fail(`Sequence (?${unknown[0]}...) not recognized`);
  return parseRecursion(reader) ?? parseModifiers(reader, opening);
}
