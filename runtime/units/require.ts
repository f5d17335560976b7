/** `require` and `do FILE`. */
import { callCode } from "../control/call.js";
import { fail, PerlException, placeSuffix, raise } from "../control/errors.js";
import { clearError, evaluate, evaluateSettingError } from "../control/eval.js";
import { currentSite } from "../control/sites.js";
import { warnByDefault } from "../control/warnings.js";
import { Buffer } from "../host/node.js";
import { mainGlob } from "../symbols/special-variables.js";
import { findStash } from "../symbols/stash.js";
import { errorNumber, errorText, setErrno } from "../system/errno.js";
import { systemBytes } from "../system/paths.js";
import { isNumber, isTrue, toPerlString, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { encodeUtf8 } from "../values/utf8.js";
import {
  SCALAR,
  toScalar,
  VersionString,
  VOID,
  type PerlString,
  type Result,
  type Value,
  type Want,
} from "../values/value.js";
import { fromText, joinStrings, textOf } from "../values/wide-string.js";
import { compile } from "./compile-hook.js";
import { conversionOf, convertedFilesCalled, loadConverted, type PerlFile } from "./converted-files.js";
import { presentName, wasConvertedFrom } from "./converted-sources.js";
import { includePath, isSearched, Miss, searchFor, type Operation } from "./include-path.js";
import { lackIfAmong, WHOLE_MODULES } from "./lacking.js";
import { isBuiltinModule, packageOf, wholeModules } from "./parts.js";
import { requirePerl } from "./perl-version.js";
import { isFile, startingPackage } from "./source-files.js";
import type { Unit } from "./unit.js";

const argumentsGlob = mainGlob("_");

interface Loadable {
  readonly origin: Value;
  readonly load: () => Unit;
}

function loadableFrom(converted: PerlFile, file: string, path: string): Loadable {
  return { origin: file, load: () => loadConverted(converted, { kind: "file", file, path }) };
}

/**
 * A converted file needs no search, unless several have the path. `do` reads its file each time, as programs expect of
 * their settings, and takes the converted one only for the same text.
 */
function search(wanted: Value, path: string, operation: Operation): Loadable | Miss {
  const called = convertedFilesCalled(path);
  const found = called.length === 1 && operation === "require" ? new Miss() : searchFor(wanted, path, operation);
  if (found instanceof Miss) return called.length > 0 ? loadableFrom(called[0], presentName(called[0]), path) : found;
  const converted = conversionOf(found.file);
  if (converted !== undefined && (operation === "require" || wasConvertedFrom(converted, found.read())))
    return loadableFrom(converted, found.file, path);
  const home = currentSite().package;
  const load = (): Unit => {
    const text = found.read();
    return compile({ kind: "file", file: found.file, path, text, package: startingPackage(text, home) });
  };
  return { origin: found.origin, load };
}

function locate(wanted: Value, path: string, operation: Operation): Loadable | Miss {
  const found = search(wanted, path, operation);
  if (!(found instanceof Miss)) setErrno(0);
  return found;
}

/** Whether a file in `@INC` wins over the built-in module, because the original is plain Perl that runs as it is. */
export function yieldsToCopy(path: string): boolean {
  return path === "Scope/Context.pm";
}

/** As bytes. */
export function modulePath(name: string): string {
  return encodeUtf8(`${name.replaceAll(/::|'/g, "/")}.pm`);
}

/** `require Foo::Bar`. */
export function requireModule(name: PerlString): Value {
  return requireFile(modulePath(textOf(name)));
}

/** A `use` calls the sub that overrides `require`, if there is one. */
export function callsOverriddenRequire(wanted: Value): boolean {
  for (const home of [currentSite().package, "CORE::GLOBAL"]) {
    const found = findStash(home)?.findGlob("require");
    if (found?.code === undefined || !found.imported.includes("&")) continue;
    callCode(found.code, [wanted], VOID);
    return true;
  }
  return false;
}

function pathIn(wanted: Value, operation: string): string {
  return (wanted === undefined ? "" : systemBytes(wanted)) || fail(`Missing or undefined argument to ${operation}`);
}

/** `convert` listens here for what compile time loads, or would load if it were not there already. */
export const requireWatch: { listener?: (path: string) => void } = {};

/** `require EXPR`, which may also be a version of perl. */
export function requireFile(wanted: Value): Value {
  if (isNumber(wanted) || wanted instanceof VersionString) return requirePerl(wanted);
  const path = pathIn(wanted, "require");
  requireWatch.listener?.(path);
  const loaded = includePath().hash;
  if (loaded.has(path)) {
    return loaded.get(path) === undefined
      ? fail(`Attempt to reload ${path} aborted.\nCompilation failed in require`)
      : 1;
  }
  if (!isBuiltinModule(path)) lackIfAmong(WHOLE_MODULES, packageOf(path));
  const found = isBuiltinModule(path) && !yieldsToCopy(path) ? new Miss() : locate(wanted, path, "require");
  if (found instanceof Miss) {
    if (!isBuiltinModule(path)) failToLocate(path, found);
    loaded.set(path, `perl2ts/${path}`);
    setErrno(0);
    wholeModules.get(packageOf(path))!();
    return 1;
  }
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

function adviceFor(path: string): string {
  if (path.endsWith(".h")) return " (change .h to .ph maybe?) (did you run h2ph?)";
  if (path.endsWith(".ph")) return " (did you run h2ph?)";
  const name = Buffer.from(path, "latin1").toString();
  const isModule = /^[\p{XIDS}_]\p{XIDC}*(?:\/[\p{XIDS}\w]\p{XIDC}*)*\.pm$/u.test(name);
  return isModule ? ` (you may need to install the ${path.slice(0, -3).replaceAll("/", "::")} module)` : "";
}

function failToLocate(path: string, { unreadable }: Miss): never {
  const reason = errorText(errorNumber());
  if (path.includes("\0")) fail(`Can't locate ${path.replaceAll("\0", "\\0")}:   ${reason}`);
  if (unreadable !== undefined) fail(`Can't locate ${path}:   ${unreadable}: ${reason}`);
  if (!isSearched(path)) fail(`Can't locate ${path}`);
  const folders = includePath()
    .array.values()
    .map((folder) => ` ${toText(folder)}`);
  return fail(`Can't locate ${path} in @INC${adviceFor(path)} (@INC contains:${folders.join("")})`);
}

/** `do FILE`. */
export function doFile(want: Want, wanted: Value): Result {
  const path = pathIn(wanted, "do FILE");
  const found = locate(wanted, path, "do");
  if (found instanceof Miss) {
    if (isSearched(path) && found.unreadable === undefined && isFile(path))
      warnByDefault("deprecated", `do "${path}" failed, '.' is no longer in @INC; did you mean do "./${path}"?`);
    clearError();
    return undefined;
  }
  includePath().hash.set(path, found.origin);
  return evaluateSettingError({ kind: "do", text: path }, want, () => found.load().run(argumentsGlob().array, want));
}
