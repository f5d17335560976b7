/** `constant`. */
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { registerCategory } from "../control/warning-bits.js";
import { warnIf } from "../control/warnings.js";
import { glob } from "../symbols/glob.js";
import { isAlwaysInMain } from "../symbols/names.js";
import { newArray } from "../values/array.js";
import { constantCode, nativeCode, type Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { PerlHash } from "../values/hash.js";
import { LIST, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import type { ModuleDefinition } from "./definition.js";
import { importInto } from "./exporter.js";

const KEYWORDS = new Set(["BEGIN", "INIT", "CHECK", "END", "DESTROY", "AUTOLOAD", "UNITCHECK"]);

function checkName(name: string, packageName: string): void {
  if (name.startsWith("__")) fail(`Constant name '${name}' begins with '__'`);
  if (/^[01]?$/.test(name)) fail(`Constant name '${name}' is invalid`);
  if (!/^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name)) fail(`Constant name '${name}' has invalid characters`);
  if (KEYWORDS.has(name)) warnIf("constant", `Constant name '${name}' is a Perl keyword`);
  if (!isAlwaysInMain(name)) return;
  if (packageName !== "main") fail(`Constant name '${name}' is forced into main::`);
  warnIf("constant", `Constant name '${name}' is forced into package main::`);
}

function listConstant(values: Value[]): Code {
  const list = newArray(values);
  const code = nativeCode((_, want) => (want === LIST ? list.values() : list.length || undefined), "");
  code.capture([list]);
  return code;
}

function define(written: Value, values: Value[]): void {
  if (written === undefined) fail("Can't use undef as constant name");
  const { package: current } = currentSite();
  const [, packageName = current, name] = /^(?:(.*)(?:::|'(?=\w)))?(.*)$/s.exec(toText(written)) ?? [];
  checkName(name, packageName);
  const named = glob(`${packageName}::${name}`);
  const code = values.length === 1 ? constantCode(values[0]) : listConstant(values);
  code.namingGlob = named;
  const declared = glob("constant::declared").hash;
  declared.set(fromText(named.name), Number(declared.get(fromText(named.name)) ?? 0) + 1);
  importInto(named, code);
}

export const constantModule: ModuleDefinition = {
  version: "1.33",
  subs: {
    import: (args) => {
      const first = args.get(1);
      if (first instanceof PerlHash) for (const name of first.keys()) define(name, [first.get(name)]);
      else if (first instanceof Referent)
        fail(`Invalid reference type '${first.stash?.name ?? first.typeName}' not 'HASH'`);
      else if (args.length > 1) define(first, args.values(2));
      return [];
    },
  },
  setUp: () => registerCategory("constant"),
};
