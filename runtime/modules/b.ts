/** The part of `B` that ordinary modules use: the flags of values, and the names and places of subs. */
import { blessInto } from "../control/destructors.js";
import { fail } from "../control/errors.js";
import { siteRecord } from "../control/sites.js";
import { glob, Glob, GlobValue } from "../symbols/glob.js";
import { methodGeneration } from "../symbols/methods.js";
import { Stash, stashNamed } from "../symbols/stash.js";
import { PerlArray } from "../values/array.js";
import { codePointOf } from "../values/code-points.js";
import { Code, type Body } from "../values/code.js";
import { isWide, looksLikeNumber, toNumber, toPerlString, toText } from "../values/coerce.js";
import { addressOf, Referent } from "../values/counted.js";
import { newHash, PerlHash } from "../values/hash.js";
import { hold } from "../values/lifetime.js";
import { LARGEST_SIGNED } from "../values/numbers.js";
import { integerIn, NumberedString, WholeFloat, wholeFloats } from "../values/remembered.js";
import { newScalar, ScalarReference } from "../values/scalar.js";
import { encodeUtf8 } from "../values/utf8.js";
import { Dual, VersionString, type Result, type Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { markedMethods } from "./attributes.js";
import { unsupportedBody, type ModuleDefinition } from "./definition.js";
import { referenceCount } from "./internals.js";

const FLAGS = {
  SVf_IOK: 0x100,
  SVf_NOK: 0x200,
  SVf_POK: 0x400,
  SVf_ROK: 0x800,
  SVp_IOK: 0x1000,
  SVp_NOK: 0x2000,
  SVp_POK: 0x4000,
  SVf_PROTECT: 0x10000,
  SVs_PADTMP: 0x20000,
  SVs_TEMP: 0x80000,
  SVs_OBJECT: 0x100000,
  SVs_GMG: 0x200000,
  SVs_SMG: 0x400000,
  SVs_RMG: 0x800000,
  SVf_FAKE: 0x1000000,
  SVf_READONLY: 0x8000000,
  SVf_UTF8: 0x20000000,
  SVf_IVisUV: 0x80000000,
  SVt_PVGV: 9,
  SVt_PVHV: 12,
  CVf_METHOD: 1,
  CVf_LVALUE: 2,
  CVf_CONST: 4,
  CVf_ISXSUB: 8,
  CVf_ANON: 128,
  GVf_IMPORTED: 240,
  GVf_IMPORTED_SV: 16,
  GVf_IMPORTED_AV: 32,
  GVf_IMPORTED_HV: 64,
  GVf_IMPORTED_CV: 128,
};

const INTEGER = FLAGS.SVf_IOK | FLAGS.SVp_IOK;
const FLOAT = FLAGS.SVf_NOK | FLAGS.SVp_NOK;
const STRING = FLAGS.SVf_POK | FLAGS.SVp_POK;

/** Each class with its parents. The low byte of `FLAGS` is the position here. */
const CLASSES: Readonly<Record<string, string>> = {
  NULL: "SV",
  IV: "SV",
  NV: "SV",
  PV: "SV",
  INVLIST: "PV",
  PVIV: "PV IV",
  PVNV: "PVIV NV",
  PVMG: "PVNV",
  REGEXP: "PVMG",
  GV: "PVMG",
  PVLV: "GV",
  AV: "PVMG",
  HV: "PVMG",
  CV: "PVMG",
  FM: "CV",
  IO: "PVMG",
  SV: "OBJECT",
  SPECIAL: "OBJECT",
  OP: "OBJECT",
  COP: "OP",
};

const CLASS_OF_TYPE: Readonly<Record<string, string | undefined>> = {
  ARRAY: "AV",
  HASH: "HV",
  CODE: "CV",
  GLOB: "GV",
  IO: "IO",
  REGEXP: "REGEXP",
  FORMAT: "FM",
  LVALUE: "PVLV",
};

function scalarFlags(value: Value): number {
  if (value === undefined || value instanceof GlobValue) return 0;
  if (value instanceof Referent) return FLAGS.SVf_ROK;
  if (typeof value === "boolean") return INTEGER | FLOAT | STRING;
  if (typeof value === "bigint") return INTEGER | (value > LARGEST_SIGNED ? FLAGS.SVf_IVisUV : 0);
  if (typeof value === "number") return integerIn(value) === undefined ? FLOAT : INTEGER;
  if (value instanceof WholeFloat) return FLOAT | (value.isInteger ? INTEGER : 0);
  return STRING | (isWide(value) ? FLAGS.SVf_UTF8 : 0) | (value instanceof Dual ? flagsBesideString(value) : 0);
}

function flagsBesideString(value: Dual): number {
  if (!(value instanceof NumberedString)) return scalarFlags(value.number);
  if (!value.wasConverted) return 0;
  if (!looksLikeNumber(value)) return FLAGS.SVp_IOK | FLAGS.SVp_NOK;
  return value.isInteger ? scalarFlags(value.number) : FLOAT;
}

function classOf(subject: Referent): string {
  const ofType = CLASS_OF_TYPE[subject.typeName];
  if (ofType !== undefined || !(subject instanceof ScalarReference)) return ofType ?? "PVMG";
  const { stored, traits } = subject.target;
  if (subject.stash !== undefined || traits?.magic !== undefined || stored instanceof VersionString) return "PVMG";
  const flags = scalarFlags(stored);
  if (flags & STRING) return flags & (INTEGER | FLOAT) ? "PVNV" : "PV";
  return flags === 0 ? "NULL" : flags & FLOAT ? "NV" : "IV";
}

function flagsOf(subject: Referent): number {
  let flags = Object.keys(CLASSES).indexOf(classOf(subject)) | (subject.stash === undefined ? 0 : FLAGS.SVs_OBJECT);
  if (subject instanceof ScalarReference) {
    flags |= scalarFlags(subject.target.value) | (subject.target.traits?.readOnly ? FLAGS.SVf_READONLY : 0);
  }
  return flags >>> 0;
}

const subjects = new WeakMap<Referent, Referent>();

/** An object of `B` is a reference to an address. It does not keep its subject alive. */
function describe(subject: Referent | undefined, className: string = subject ? classOf(subject) : "SPECIAL"): Value {
  const object = newScalar(subject === undefined ? 0 : addressOf(subject)).reference();
  if (subject !== undefined) subjects.set(object, subject);
  return blessInto(object, stashNamed(`B::${className}`));
}

/** The methods of one class, whose subjects `narrow` picks out. */
function methods<Subject>(
  className: string,
  narrow: (subject: Referent) => Subject | false,
  bodies: Record<string, (subject: Subject) => Result>,
): Record<string, Body> {
  const entries = Object.entries(bodies).map(([name, body]): [string, Body] => [
    `B::${className}::${name}`,
    (args) => {
      const object = args.get(0);
      const subject = object instanceof Referent ? subjects.get(object) : undefined;
      return body((subject && narrow(subject)) || fail(`The invocant of ${name} is not a B::${className}`));
    },
  ]);
  return Object.fromEntries(entries);
}

function codeFlags(code: Code): number {
  return (
    (markedMethods.has(code) ? FLAGS.CVf_METHOD : 0) |
    (code.lvalue ? FLAGS.CVf_LVALUE : 0) |
    (code.constant === undefined ? 0 : FLAGS.CVf_CONST) |
    (code.native ? FLAGS.CVf_ISXSUB : 0) |
    (code.glob.shortName === "__ANON__" ? FLAGS.CVf_ANON : 0)
  );
}

function globIn(subject: Referent): Glob | false {
  const stored = subject instanceof ScalarReference ? subject.target.stored : undefined;
  return stored instanceof GlobValue ? stored.glob : subject instanceof Glob && subject;
}

function objectMethods(): Record<string, Body> {
  const asCode = (subject: Referent): Code | false => subject instanceof Code && subject;
  const asScalar = (subject: Referent) => subject instanceof ScalarReference && subject.target;
  const hasOps = (code: Code): boolean => code.body !== undefined && !code.native;
  const fileOf = (code: Code | undefined): Value => code && fromText(siteRecord(code.site).file);
  const hasFlag = (flag: number) => (subject: Referent) => flagsOf(subject) & flag;
  return {
    ...methods("SV", (subject) => subject, {
      FLAGS: flagsOf,
      REFCNT: referenceCount,
      SvTYPE: hasFlag(0xff),
      IOK: hasFlag(FLAGS.SVf_IOK),
      NOK: hasFlag(FLAGS.SVf_NOK),
      POK: hasFlag(FLAGS.SVf_POK),
      ROK: hasFlag(FLAGS.SVf_ROK),
      object_2svref: hold,
    }),
    ...methods("PVMG", (subject) => subject, { SvSTASH: ({ stash }) => describe(stash?.hash) }),
    ...methods("IV", asScalar, {
      IV: ({ value }) => toNumber(value),
      int_value: ({ value }) => toNumber(value),
      RV: ({ value }) => describe(value instanceof Referent ? value : undefined),
    }),
    ...methods("NV", asScalar, { NV: ({ value }) => toNumber(value) }),
    ...methods("PV", (subject) => subject, {
      PV: (subject) => {
        if (subject instanceof Code) return subject.prototype;
        return subject instanceof ScalarReference ? toPerlString(subject.target.value) : undefined;
      },
    }),
    ...methods("AV", (subject) => subject instanceof PerlArray && subject, {
      FILL: (array) => array.length - 1,
      ARRAY: (array) => array.aliases().map((element) => describe(element.reference())),
    }),
    ...methods("HV", (subject) => subject instanceof PerlHash && subject, {
      NAME: ({ magic }) => (magic instanceof Stash ? fromText(magic.name) : undefined),
    }),
    ...methods("CV", asCode, {
      GV: (code) => describe(code.glob),
      STASH: (code) => describe(code.native ? undefined : stashNamed(siteRecord(code.site).package).hash),
      FILE: fileOf,
      START: (code) => (hasOps(code) ? describe(code, "COP") : describe(undefined, "NULL")),
      ROOT: (code) => (hasOps(code) ? describe(code, "OP") : describe(undefined, "NULL")),
      XSUB: (code) => (code.native ? addressOf(code) : 0),
      CvFLAGS: codeFlags,
      DEPTH: (code) => code.depth,
    }),
    // A sub has one op: the place where it is defined.
    ...methods("COP", asCode, {
      line: (code) => siteRecord(code.site).line,
      file: fileOf,
      stashpv: (code) => fromText(siteRecord(code.site).package),
      name: () => "nextstate",
      next: () => describe(undefined, "NULL"),
    }),
    ...methods("GV", globIn, {
      NAME: (named) => fromText(named.shortName),
      SAFENAME: (named) => fromText(named.shortName),
      STASH: (named) => describe(stashNamed(named.packageName).hash),
      EGV: (named) => describe(named.slots.owner),
      SV: (named) => describe(named.scalar.reference()),
      AV: (named) => describe(named.slots.array),
      HV: (named) => describe(named.slots.hash),
      CV: (named) => describe(named.code),
      IO: (named) => describe(named.io),
      FILE: (named) => fileOf(named.code),
      LINE: (named) => (named.code === undefined ? 0 : siteRecord(named.code.site).line),
      GvFLAGS: ({ imported }) =>
        Array.from(imported).reduce((flags, sigil) => flags | (FLAGS.GVf_IMPORTED_SV << "$@%&".indexOf(sigil)), 0),
      is_empty: () => false,
      isGV_with_GP: () => true,
    }),
  };
}

const ESCAPES: Readonly<Record<string, string | undefined>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\x07": "\\a",
  "\b": "\\b",
  "\f": "\\f",
};

function octal(character: string): string {
  return `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
}

function perlString(value: Value): string {
  if (value === undefined) return "0";
  const numeric = isWide(value) ? (character: string) => `\\x{${codePointOf(character).toString(16)}}` : octal;
  const quoted = toText(value).replaceAll(/["\\$@]/g, "\\$&");
  return `"${quoted.replaceAll(/[^ -~]/gu, (character) => ESCAPES[character] ?? numeric(character))}"`;
}

function cString(value: Value): string {
  if (value === undefined) return "0";
  const quoted = (isWide(value) ? encodeUtf8(toText(value)) : toText(value)).replaceAll(/["\\]/g, "\\$&");
  // The question mark is one that could start a trigraph.
  const escape = (character: string): string => ESCAPES[character] ?? (character === "\v" ? "\\v" : octal(character));
  return `"${quoted.replaceAll(/[^ -~]|\?(?=\?.)/gs, escape)}"`;
}

/** They need perl's op tree or its pads. They can be imported, and die when they are called. */
const UNSUPPORTED =
  `main_root main_start main_cv walkoptree walkoptree_slow walkoptree_exec walksymtable opnumber ppname
  comppadlist begin_av init_av check_av unitcheck_av end_av sv_undef sv_yes sv_no hash cast_I32 minus_c save_BEGINs
  amagic_generation defstash curstash warnhook diehook inc_gv`.split(/\s+/);

export function bModule(): ModuleDefinition {
  const functions: Record<string, Body> = {
    svref_2object: (args) => {
      const subject = args.get(0);
      return subject instanceof Referent ? describe(subject) : fail("argument is not a reference");
    },
    perlstring: (args) => perlString(args.get(0)),
    cstring: (args) => cString(args.get(0)),
    sub_generation: () => methodGeneration(),
    class: (args) => {
      const object = args.get(0);
      return object instanceof Referent ? object.stash?.name.replace(/^B::/, "") : "";
    },
  };
  for (const name of UNSUPPORTED) functions[name] = unsupportedBody(`B::${name}`);
  return {
    version: "1.83",
    subs: { ...functions, ...objectMethods() },
    constants: FLAGS,
    optionalExports: [...Object.keys(functions), ...Object.keys(FLAGS)],
    setUp: () => {
      wholeFloats.areSeen = true;
      stashNamed("B::OBJECT");
      for (const [name, parents] of Object.entries(CLASSES)) {
        glob(`B::${name}::ISA`).array.assign(parents.split(" ").map((parent) => `B::${parent}`));
      }
    },
  };
}

/** It loads, since modules load it for features that most programs never use. */
export const deparseModule: ModuleDefinition = {
  version: "1.64",
  subs: {
    new: (args) => blessInto(newHash(), stashNamed(toText(args.get(0)))),
    coderef2text: unsupportedBody("Turning a sub back into Perl with B::Deparse"),
  },
};
