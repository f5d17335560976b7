/** Devel::Pragma. */
import { warn } from "../../control/errors.js";
import { compiling, HINT_LOCALIZE_HASH } from "../../control/hints.js";
import { callSharing } from "../../control/call.js";
import { currentSite } from "../../control/sites.js";
import { glob } from "../../symbols/glob.js";
import { compilingScope } from "../../units/compile-step.js";
import type { PerlArray } from "../../values/array.js";
import { isTrue, toText } from "../../values/coerce.js";
import { LIST, type Result, type Value, type Want } from "../../values/value.js";
import { fromText } from "../../values/wide-string.js";
import type { ModuleDefinition } from "../definition.js";

function hints(): Value {
  compiling.hints |= HINT_LOCALIZE_HASH;
  return glob("main::^H").hash;
}

function scope(): number {
  if ((compiling.hints & HINT_LOCALIZE_HASH) === 0) {
    warn(
      "Devel::Pragma: unexpected $^H (HINT_LOCALIZE_HH bit not set) - setting it now, but results may be unreliable",
    );
    hints();
  }
  return compilingScope() ?? 0;
}

/** Each is the number of a scope and the name of who asked in it. */
const asked = new Set<string>();

function isNewScope(args: PerlArray): Result {
  const key = `${scope()} ${isTrue(args.get(0)) ? toText(args.get(0)) : currentSite().package}`;
  if (asked.has(key)) return 0;
  asked.add(key);
  return 1;
}

function compilingPackage(): Value {
  return compilingScope() === undefined ? undefined : fromText(compiling.package);
}

function qualifiedName(args: PerlArray, want: Want): Result {
  const name = toText(args.get(0)).replaceAll("'", "::");
  const split = name.lastIndexOf("::");
  const parts =
    split < 0 ? [toText(args.get(1) ?? compilingPackage()), name] : [name.slice(0, split), name.slice(split + 2)];
  return want === LIST ? parts.map(fromText) : fromText(parts.join("::"));
}

function importAndScopeHints(args: PerlArray, want: Want): Result {
  hints();
  return callSharing(want, glob("Exporter::import"), args);
}

export function develPragma(): ModuleDefinition {
  const all = ["my_hints", "hints", "new_scope", "ccstash", "scope", "fqname"];
  return {
    version: "1.1.0",
    subs: {
      import: importAndScopeHints,
      hints: ["", hints],
      my_hints: ["", hints],
      new_scope: [";$", isNewScope],
      scope: ["", scope],
      ccstash: ["", compilingPackage],
      fqname: ["$;$", qualifiedName],
    },
    optionalExports: all,
    exportTags: { all },
  };
}
