/** `require` and `do FILE`. */
import { isBuiltinModule, loadBuiltinModule } from "../modules/registry.js";
import { mainGlob } from "../symbols/special-variables.js";
import { ENOENT, setErrno } from "../system/errno.js";
import { compile } from "../units/compile-hook.js";
import { findConvertedFile } from "../units/converted-files.js";
import { findSource, includePath, isSearched } from "../units/include-path.js";
import { requirePerl } from "../units/perl-version.js";
import { Unit } from "../units/unit.js";
import { isNumber, isTrue, toPerlString, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { encodeUtf8 } from "../values/utf8.js";
import { SCALAR, toScalar, VersionString, type Result, type Value, type Want } from "../values/value.js";
import { fromText, hasWideCharacter, joinStrings } from "../values/wide-string.js";
import { fail, PerlException, placeSuffix, raise } from "./errors.js";
import { evaluate, evaluateSettingError } from "./eval.js";

const argumentsGlob = mainGlob("_");

interface Loadable {
  readonly origin: Value;
  readonly load: () => Unit;
}

function locate(path: string): Loadable | undefined {
  const converted = findConvertedFile(path);
  if (converted !== undefined) return { origin: converted.file, load: () => new Unit(converted.file, converted) };
  const found = findSource(path);
  return (
    found && { origin: found.origin, load: () => compile({ kind: "file", file: found.file, path, text: found.text }) }
  );
}

/** Whether a file in `@INC` wins over the built-in module, because the original is plain Perl that runs as it is. */
export function yieldsToCopy(path: string): boolean {
  return path === "Scope/Context.pm";
}

export function modulePath(name: string): string {
  const path = `${name.replaceAll(/::|'/g, "/")}.pm`;
  return hasWideCharacter(path) ? encodeUtf8(path) : path;
}

/** `require Foo::Bar`. */
export function requireModule(name: string): Value {
  return requireFile(modulePath(name));
}

/** `require EXPR`, which may also be a version of perl. */
export function requireFile(wanted: Value): Value {
  if (isNumber(wanted) || wanted instanceof VersionString) return requirePerl(wanted);
  const path = toText(wanted, "require");
  if (path === "") fail("Missing or undefined argument to require");
  const loaded = includePath().hash;
  if (loaded.has(path)) {
    return loaded.get(path) === undefined
      ? fail(`Attempt to reload ${path} aborted.\nCompilation failed in require`)
      : 1;
  }
  if (isBuiltinModule(path) && !(yieldsToCopy(path) && locate(path) !== undefined)) {
    loaded.set(path, `perl2ts/${path}`);
    loadBuiltinModule(path);
    return 1;
  }
  const found = locate(path) ?? failToLocate(path);
  loaded.set(path, found.origin);
  const outcome = evaluate({ kind: "require", text: path }, SCALAR, () =>
    found.load().run(argumentsGlob().array, SCALAR),
  );
  if (outcome instanceof PerlException) {
    loaded.set(path, undefined);
    const { value } = outcome;
    raise(
      value instanceof Referent
        ? value
        : joinStrings(toPerlString(value), fromText(`Compilation failed in require${placeSuffix()}`)),
    );
  }
  if (isTrue(toScalar(outcome))) return toScalar(outcome);
  loaded.delete(path);
  return fail(`${path} did not return a true value`);
}

function failToLocate(path: string): never {
  setErrno(ENOENT);
  if (!isSearched(path)) fail(`Can't locate ${path}`);
  const module = /^[A-Za-z_]\w*(\/\w+)*\.pm$/.test(path) ? path.slice(0, -3).replaceAll("/", "::") : undefined;
  const advice = module === undefined ? "" : ` (you may need to install the ${module} module)`;
  const folders = includePath()
    .array.values()
    .map((folder) => ` ${toText(folder)}`);
  return fail(`Can't locate ${path} in @INC${advice} (@INC contains:${folders.join("")})`);
}

/** `do FILE`. */
export function doFile(want: Want, wanted: Value): Result {
  const path = toText(wanted, 'do "file"');
  if (path === "") fail("Missing or undefined argument to do FILE");
  const found = locate(path);
  if (found === undefined) return undefined;
  includePath().hash.set(path, found.origin);
  return evaluateSettingError({ kind: "do", text: path }, want, () => found.load().run(argumentsGlob().array, want));
}
