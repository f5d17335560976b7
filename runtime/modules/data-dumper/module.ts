/** The C half of `Data::Dumper`. */
import { fail } from "../../control/errors.js";
import { method } from "../../control/method-call.js";
import { newArray, PerlArray } from "../../values/array.js";
import { Code } from "../../values/code.js";
import { isTrue, toText } from "../../values/coerce.js";
import { addressOf, Referent } from "../../values/counted.js";
import { PerlHash } from "../../values/hash.js";
import { LIST, VersionString, type Result, type Value, type Want } from "../../values/value.js";
import { wholeFloats } from "../../values/remembered.js";
import { fromText } from "../../values/wide-string.js";
import { encodeInteger } from "../../text/pack/binary-numbers.js";
import type { ModuleDefinition } from "../definition.js";
import { Dumper } from "./dumper.js";

/** A name that starts with `*` asks for the sigil of what the value refers to. */
function variableName(given: string, value: Value): string {
  if (!given.startsWith("*")) return given.startsWith("$") ? given : `$${given}`;
  const sigil = value instanceof PerlArray ? "@" : value instanceof PerlHash ? "%" : value instanceof Code ? "*" : "$";
  return sigil + given.slice(1);
}

/** The object's `seen` field has `[name, reference, closed]` under each packed address. */
function recall(seen: PerlHash, dumper: Dumper): void {
  for (const entry of seen.values()) {
    const [path, referent, closed] = entry instanceof PerlArray ? entry.values() : [];
    if (referent instanceof Referent) dumper.seen.set(referent, { path: toText(path), isClosed: isTrue(closed) });
  }
}

function remember(seen: PerlHash, dumper: Dumper): void {
  for (const [referent, { path, isClosed }] of dumper.seen) {
    seen.set(encodeInteger(addressOf(referent), 8, false), newArray(fromText(path), referent, isClosed ? [1] : []));
  }
}

function statements(fields: PerlHash, dumper: Dumper): string[] {
  const [values, names] = [fields.arrayAt("todump"), fields.arrayAt("names")];
  const [pad, separator, margin, stem] = ["pad", "sep", "apad", "varname"].map((name) => toText(fields.get(name)));
  const isTerse = isTrue(fields.get("terse"));
  const written: string[] = [];
  for (let index = 0; index < values.length; index++) {
    const variable = values.argument(index);
    const given = names.get(index);
    const path = isTrue(given) ? variableName(toText(given), variable.value) : `$${stem}${index + 1}`;
    const place = { path, depth: 0, margin: isTerse ? margin : dumper.aligned(margin, path.length + 3) };
    const source = dumper.write(variable, place);
    const repairs = dumper.repairs.splice(0);
    const lines =
      isTerse && repairs.length === 0 ? [source] : [`${path} = ${source}`, ...repairs].map((line) => `${line};`);
    written.push(lines.map((line) => pad + line + separator).join(""));
  }
  return written;
}

function dump(args: PerlArray, want: Want): Result {
  const invocant = args.get(0);
  const isObject = invocant instanceof Referent;
  if (!isObject && args.length < 2) fail("Usage: Data::Dumper::Dumpxs(PACKAGE, VAL_ARY_REF, [NAME_ARY_REF])");
  const fields = isObject ? invocant : method(invocant, "new", args.values(1).slice(0, 2));
  if (!(fields instanceof PerlHash)) return fail("Call to new() returned error before dumping");
  const dumper = new Dumper(fields);
  recall(fields.hashAt("seen"), dumper);
  const written = statements(fields, dumper);
  if (isObject) remember(fields.hashAt("seen"), dumper);
  return want === LIST ? written.map(fromText) : fromText(written.join(""));
}

function versionLiteral(args: PerlArray): Value {
  const value = args.get(0);
  return value instanceof VersionString ? value.literal : undefined;
}

export function dataDumperModule(): ModuleDefinition {
  return {
    subs: { Dumpxs: ["$;$$", dump], _vstring: ["$", versionLiteral] },
    setUp: () => void (wholeFloats.areSeen = true),
  };
}
