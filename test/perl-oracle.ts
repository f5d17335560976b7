/** Asks real perl for the values of many expressions at once, and compares the runtime's answers with them. */
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PerlException } from "../runtime/control/errors.js";
import { codePointsOf } from "../runtime/text/characters.js";
import { isWide, toText } from "../runtime/values/coerce.js";
import { toList, type Result, type Value } from "../runtime/values/value.js";

export const SEED = Number(process.env.PERL2TS_SEED ?? 536);

const hasPerl = spawnSync("perl", ["-e", "exit($] < 5.036 || $] >= 5.037)"]).status === 0;

const PROGRAM = String.raw`
  sub show { defined $_[0] ? (utf8::is_utf8($_[0]) ? "u" : "b") . $_[0] =~ s/([^!-~])/sprintf "<%x>", ord $1/ger : "undef" }
  sub bytes { pack "H*", shift }
  sub wide { my $text = join "", map chr, @_; utf8::upgrade($text); $text }
  sub float { unpack "d>", bytes(shift) }
  $SIG{__WARN__} = sub {};
  while (my $source = <STDIN>) { my @values = eval $source; print $@ ? "dies" : join(" ", map show($_), @values), "\n" }
`;

function show(value: Value): string {
  if (value === undefined) return "undef";
  const text = toText(value).replace(/[^!-~]/gu, (character) => `<${character.codePointAt(0)!.toString(16)}>`);
  return (isWide(value) ? "u" : "b") + text;
}

function outcomeOf(run: () => Result): string {
  try {
    return toList(run()).map(show).join(" ");
  } catch (error) {
    if (error instanceof PerlException) return "dies";
    throw error;
  }
}

/** Perl source for a value. */
export function literal(value: Value): string {
  if (value === undefined) return "undef";
  if (typeof value === "bigint") return `(${value})`;
  if (typeof value === "number") {
    if (Number.isInteger(value) && Math.abs(value) < 1e15 && !Object.is(value, -0)) return `(${value})`;
    const bytes = Buffer.alloc(8);
    bytes.writeDoubleBE(value);
    return `float("${bytes.toString("hex")}")`;
  }
  const text = toText(value);
  if (isWide(value)) return `wide(${codePointsOf(text).join(",")})`;
  return /^[ -&(-[\]-~]*$/.test(text) ? `'${text}'` : `bytes("${Buffer.from(text, "latin1").toString("hex")}")`;
}

export type Case = readonly [source: string, run: () => Result];

/** A call of one of perl's functions, and of the runtime's, with the same arguments. */
export function callCase(name: string, body: (...values: [Value, Value, Value]) => Result, values: Value[]): Case {
  return [`${name}(${values.map(literal).join(", ")})`, () => Reflect.apply(body, undefined, values)];
}

export function agreesWithPerl(title: string, cases: fc.Arbitrary<Case>, count: number = 3000): void {
  test.skipIf(!hasPerl)(`${title}, as in perl (needs perl 5.36)`, () => {
    const samples = fc.sample(cases, { seed: SEED, numRuns: count });
    const input = samples.map(([source]) => `${source}\n`).join("");
    const answers = spawnSync("perl", ["-e", PROGRAM], { input, encoding: "utf8", maxBuffer: 2 ** 26 }).stdout.split(
      "\n",
    );
    expect(answers).toHaveLength(count + 1);
    const differences = samples
      .map(([source, run], index) => ({ source, perl: answers[index], ours: outcomeOf(run) }))
      .filter(({ perl, ours }) => perl !== ours)
      .toSorted((first, second) => first.source.length - second.source.length)
      .map(({ source, perl, ours }) => `${source} => perl: ${perl} | ours: ${ours}`);
    expect(differences.slice(0, 12).join("\n"), `${differences.length} differ`).toBe("");
  });
}
