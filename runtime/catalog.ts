/** All of perl's own functions, gathered from where each is declared. */
import type { BuiltinDeclaration } from "./symbols/builtins.js";
import { fail } from "./control/errors.js";
import { coreBuiltins } from "./core-declarations.js";
import { formatsBuiltins } from "./formats/declarations.js";
import { ioBuiltins } from "./io/declarations.js";
import { listsBuiltins } from "./lists/declarations.js";
import { mathBuiltins } from "./math/declarations.js";
import { existingCode } from "./ops/references.js";
import { regexBuiltins } from "./regex/declarations.js";
import { systemBuiltins, unsupportedBuiltins } from "./system/declarations.js";
import { textBuiltins } from "./text/declarations.js";
import type { Value } from "./values/value.js";

let declarations: ReadonlyMap<string, BuiltinDeclaration> | undefined;

export function allBuiltins(): ReadonlyMap<string, BuiltinDeclaration> {
  const tables = [
    coreBuiltins,
    formatsBuiltins,
    ioBuiltins,
    listsBuiltins,
    mathBuiltins,
    regexBuiltins,
    systemBuiltins,
    textBuiltins,
  ];
  return (declarations ??= new Map(tables.flatMap((table) => Object.entries(table))));
}

export function builtinDeclaration(name: string): BuiltinDeclaration | undefined {
  return (declarations ?? allBuiltins()).get(name);
}

/** One for each parameter: `$`, `\@`, `\[$@]` and so on. */
export function parameterLetters({ prototype }: BuiltinDeclaration): string[] {
  return prototype.match(/\\\[[^\]]*\]|\\.|[^;]/g) ?? [];
}

/** What `prototype("CORE::name")` says where no declaration does: for the functions that the translator emits itself. */
const OTHER_PROTOTYPES: Readonly<Record<string, string | undefined>> = {
  __FILE__: "",
  __LINE__: "",
  __PACKAGE__: "",
  __SUB__: "",
  wantarray: "",
  break: "",
  continue: "",
  each: "\\[%@]",
  keys: "\\[%@]",
  values: "\\[%@]",
  pop: ";\\@",
  shift: ";\\@",
  push: "\\@@",
  unshift: "\\@@",
  evalbytes: "_",
  glob: "_;",
  lock: "\\[$@%&*]",
  not: "$;",
  scalar: "$",
  undef: ";\\[$@%&*]",
  chdir: ";$",
  fcntl: "*$$",
  ioctl: "*$$",
  pos: ";\\[$*]",
  truncate: "$$",
  chomp: undefined,
  chop: undefined,
};

const KEYWORDS = new Set(
  `__DATA__ __END__ AUTOLOAD BEGIN CHECK DESTROY END INIT UNITCHECK catch defer finally isa try and cmp default defined delete do else elsif eq eval exec exists for foreach format ge given goto grep gt if last le local lt m map my
  ne next no or our package print printf q qq qr qw qx redo require return s say select sort split state sub system tr unless until use
  when while x xor y`.split(/\s+/),
);

export function prototypeOf(value: Value): Value {
  if (typeof value !== "string" || !value.startsWith("CORE::") || value.includes("::", 6))
    return existingCode(value)?.prototype;
  const name = value.slice(6);
  if (Object.hasOwn(OTHER_PROTOTYPES, name)) return OTHER_PROTOTYPES[name];
  if (Object.hasOwn(unsupportedBuiltins, name)) return unsupportedBuiltins[name];
  return (
    builtinDeclaration(name)?.prototype ??
    (KEYWORDS.has(name) ? undefined : fail(`Can't find an opnumber for '${name}'`))
  );
}
