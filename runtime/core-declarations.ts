/** The functions and special variables of the language's core. */
import { fail } from "./control/errors.js";
import { compiling } from "./control/hints.js";
import { program } from "./control/program-state.js";
import { state } from "./control/state.js";
import { process } from "./host/node.js";
import { versionString } from "./ops/strings.js";
import type { Builtins } from "./symbols/builtins.js";
import { magicVariable, type SpecialVariables } from "./symbols/special-variables.js";
import { newVersion } from "./text/versions.js";
import { isTrue, toInteger, toText } from "./values/coerce.js";
import { failReadOnly, readOnly } from "./values/scalar.js";
import { Dual, type Value } from "./values/value.js";

export const coreBuiltins: Builtins = {
  bless: { prototype: "$;$" },
  caller: { prototype: ";$", list: "callerList", returns: "plain" },
  die: { prototype: "@", returns: "never" },
  exit: { prototype: ";$", returns: "never" },
  prototype: { prototype: "_", as: "prototypeOf", returns: "plain" },
  ref: { prototype: "_", returns: "string" },
  reset: { prototype: ";$", returns: "number" },
  tie: { prototype: "\\[$@%*]$@", aliases: true },
  tied: { prototype: "\\[$@%*]" },
  untie: { prototype: "\\[$@%*]", returns: "boolean" },
  warn: { prototype: "@", returns: "boolean" },
};

/** `$^S`: undefined while code is compiled, else whether an `eval` would catch. */
function exceptionsBeingCaught(): Value {
  for (let frame = state.frame; frame !== undefined; frame = frame.parent) {
    if (frame.code?.namingGlob?.shortName === "BEGIN") return undefined;
    if (frame.evaluation !== undefined && frame.evaluation.kind !== "require") return 1;
  }
  return 0;
}

function computed(get: () => Value): SpecialVariables[string] {
  return magicVariable({ get, set: failReadOnly });
}

export const coreVariables: SpecialVariables = {
  '"': (glob) => glob.set(" "),
  ";": (glob) => glob.set("\x1c"),
  "@": (glob) => glob.set(""),
  "[": magicVariable({
    get: () => 0,
    set: (_, value) => void (toInteger(value) === 0 || fail("Assigning non-zero to $[ is no longer possible")),
  }),
  "]": (glob) => glob.setScalar(readOnly(new Dual(5.036, "5.036000"))),
  "^V": (glob) => glob.setScalar(readOnly(newVersion(versionString("v5.36.0")))),
  "^O": (glob) => glob.set(process.platform === "win32" ? "MSWin32" : process.platform),
  "^X": (glob) => glob.set(program.executable),
  "^C": (glob) => glob.set(Number(program.checkOnly)),
  "^D": (glob) => glob.set(0),
  "^P": (glob) => glob.set(0),
  "^S": computed(exceptionsBeingCaught),
  "^SAFE_LOCALES": computed(() => 1),
  "^TAINT": computed(() => 0),
  "^UNICODE": (glob) => glob.set(0),
  "^GLOBAL_PHASE": computed(() => program.phase),
  "^W": magicVariable({
    get: () => Number(program.warnings),
    set: (_, value) => void (program.warnings = isTrue(value)),
  }),
  "^H": magicVariable({
    get: () => compiling.hints,
    set: (_, value) => void (compiling.hints = toInteger(value) >>> 0),
  }),
  "^WARNING_BITS": magicVariable({
    get: () => compiling.warnings,
    set: (_, value) => void (compiling.warnings = value === undefined ? undefined : toText(value).padEnd(20, "\0")),
  }),
};
