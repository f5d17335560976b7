/** `vars` and `subs`, which declare names by marking them as imported. */
import { fail } from "../control/errors.js";
import { compiling, HINT_STRICT_VARS } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { registerCategory } from "../control/warning-bits.js";
import { warnIf } from "../control/warnings.js";
import { glob } from "../symbols/glob.js";
import { qualify } from "../symbols/names.js";
import { textArguments, type ModuleDefinition } from "./definition.js";

function declare(written: string): void {
  const [sigil, name] = [written.slice(0, 1), written.slice(1)];
  if (!/^[$@%&*]/.test(sigil)) fail(`'${written}' is not a valid variable name`);
  if (!/^[\p{ID_Continue}]+(?:::\p{ID_Continue}+)*$/u.test(name)) {
    if (/^\w+[[{].*[\]}]$/.test(name)) fail("Can't declare individual elements of hash or array");
    if (/^\W$/.test(name)) warnIf("vars", "No need to declare built-in vars");
    else if (compiling.hints & HINT_STRICT_VARS) fail(`'${written}' is not a valid variable name under strict vars`);
  }
  const declared = glob(qualify(name.includes("::") ? name : `${currentSite().package}::${name}`, "main"));
  if (sigil === "&") declared.ensureCode();
  else if (sigil === "@") void declared.array;
  else if (sigil === "%") void declared.hash;
  declared.markImported(sigil === "*" ? "$@%&" : sigil);
}

export const varsModule: ModuleDefinition = {
  version: "1.05",
  subs: { import: (args) => void textArguments(args, 1).forEach(declare) },
  setUp: () => registerCategory("vars"),
};

export const subsModule: ModuleDefinition = {
  version: "1.04",
  subs: { import: (args) => void textArguments(args, 1).forEach((name) => declare(`&${name}`)) },
};
