/** `warnings` and `warnings::register`. */
import { fail } from "../control/errors.js";
import { warningBitsAt } from "../control/caller.js";
import { compiling } from "../control/hints.js";
import { program } from "../control/program-state.js";
import { currentSite } from "../control/sites.js";
import {
  bitsFrom,
  categoriesIn,
  categoryOffsets,
  DEFAULT_CATEGORIES,
  levelIn,
  registerCategory,
} from "../control/warning-bits.js";
import { glob } from "../symbols/glob.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { toInteger, toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import type { HashMagic } from "../values/hash.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import { blamedLevel } from "./carp/blame.js";
import { callAt } from "./carp/calls.js";
import { carp, croak, messageAt, report } from "./carp/messages.js";
import { expectArguments, textArguments, type ModuleDefinition } from "./definition.js";

const ON = 1;
const FATAL = 2;

function defaultBits(): string {
  return bitsFrom((category) => (DEFAULT_CATEGORIES.includes(category) ? ON : 0));
}

function membersOf(category: string): readonly string[] {
  return categoryOffsets.has(category) ? categoriesIn(category) : fail(`Unknown warnings category '${category}'`);
}

/** The bits after the words of a `use warnings`, or of a `no warnings`. */
function applyWords(bits: string, written: readonly string[], enabling: boolean): string {
  const isModifier = (word: string): boolean => word === "FATAL" || (enabling && word === "NONFATAL");
  const words = written.length <= 1 && written.every(isModifier) ? [...written, "all"] : written;
  const levels = new Map(Array.from(categoryOffsets.keys(), (category) => [category, levelIn(bits, category)]));
  let modifier = "";
  for (const word of words) {
    if (isModifier(word)) {
      modifier = word;
      continue;
    }
    const negated = enabling && word.startsWith("-");
    for (const category of membersOf(negated ? word.slice(1) : word)) {
      const fatal = modifier === "" ? (levels.get(category) ?? 0) & FATAL : modifier === "FATAL" ? FATAL : 0;
      levels.set(category, enabling && !negated ? ON | fatal : 0);
    }
  }
  return bitsFrom((category) => levels.get(category) ?? 0);
}

/** Nearly every file starts with the same few pragmas. By the number of categories, the pragma and the bits before it. */
const changes = new Map<string, string>();
const MOST_CHANGES = 500;

function changeWarnings(args: PerlArray, enabling: boolean): Value {
  const words = textArguments(args, 1);
  const key = JSON.stringify([categoryOffsets.size, enabling, words, compiling.warnings ?? program.warnings]);
  let bits = changes.get(key);
  if (bits === undefined) {
    bits = applyWords(compiling.warnings ?? (program.warnings ? bitsFrom(() => ON) : defaultBits()), words, enabling);
    if (changes.size < MOST_CHANGES) changes.set(key, bits);
  }
  return (compiling.warnings = bits);
}

/** The first call, going outward, whose invocant is no object of the class. */
function levelOutsideMethods(className: string): number {
  let level = 1;
  for (; ; level++) {
    const invocant = callAt(level, true)?.args?.[0];
    if (!(invocant instanceof Referent) || invocant.stash?.name !== className) return Math.max(1, level - 1);
  }
}

/** How a category stands in the code that is asked about. Without a `level`, that is the code that Carp would blame. */
function standing(subject: [] | [Value], level?: number): number {
  const [given] = subject;
  if (given instanceof Referent && given.stash === undefined) fail("not an object");
  const className = given instanceof Referent ? given.stash?.name : undefined;
  const category = subject.length === 0 ? currentSite().package : (className ?? toText(given));
  if (!categoryOffsets.has(category)) {
    fail(
      subject.length === 0
        ? `package '${category}' not registered for warnings`
        : `Unknown warnings category '${category}'`,
    );
  }
  const asked = level ?? (className === undefined ? blamedLevel() : levelOutsideMethods(className));
  const call = asked === undefined ? undefined : callAt(asked);
  const bits = call === undefined ? warningBitsAt({ ...currentSite(), warnings: undefined }) : call.warnings;
  return levelIn(bits ?? defaultBits(), category);
}

function query(name: string, bit: number): Record<string, Body> {
  return {
    [name]: (args) => {
      expectArguments(args, `warnings::${name}([category])`, 0, 1);
      return standing(args.length === 0 ? [] : [args.get(0)]) & bit ? 1 : 0;
    },
    [`${name}_at_level`]: (args) => {
      expectArguments(args, `warnings::${name}_at_level(category, level)`, 2);
      return standing([args.get(0)], toInteger(args.get(1)) + 1) & bit ? 1 : 0;
    },
  };
}

function warner(name: string, always: boolean): Record<string, Body> {
  return {
    [name]: (args) => {
      expectArguments(args, `warnings::${name}([category,] 'message')`, 1, 2);
      const level = standing(args.length === 1 ? [] : [args.get(0)]);
      if (!always && level === 0) return [];
      return level & FATAL ? croak([args.get(-1)]) : carp([args.get(-1)]);
    },
    [`${name}_at_level`]: (args) => {
      expectArguments(args, `warnings::${name}_at_level(category, level, 'message')`, 3);
      const asked = toInteger(args.get(1)) + 1;
      const level = standing([args.get(0)], asked);
      return always || level !== 0 ? report(messageAt(args.get(2), asked), (level & FATAL) !== 0) : [];
    },
  };
}

export function warningsCoreModule(): ModuleDefinition {
  return {
    subs: {
      import: (args) => changeWarnings(args, true),
      unimport: (args) => changeWarnings(args, false),
      bits: (args) =>
        applyWords(
          bitsFrom(() => 0),
          textArguments(args),
          true,
        ),
      register_categories: (args) => void textArguments(args).forEach(registerCategory),
      ...query("enabled", ON),
      ...query("fatal_enabled", FATAL),
      ...warner("warn", true),
      ...warner("warnif", false),
    },
  };
}

/** A hash with an entry for each category, those that are registered later too. */
function categoryTable(name: string, entry: (category: string) => Value): void {
  const refuse = (): never => fail(`%warnings::${name} is read-only in perl2ts: use warnings::register_categories`);
  const has = (key: Value): boolean => categoryOffsets.has(toText(key));
  const magic: HashMagic = {
    get: (key) => (has(key) ? entry(toText(key)) : undefined),
    has,
    keys: () => Array.from(categoryOffsets.keys(), fromText),
    set: refuse,
    delete: refuse,
    clear: refuse,
  };
  glob(`warnings::${name}`).hash.enchant(magic);
}

function maskOf(category: string, bit: number): string {
  const members = new Set(categoriesIn(category));
  return bitsFrom((member) => (members.has(member) ? bit : 0));
}

function publishSize(): void {
  glob("warnings::LAST_BIT").set(categoryOffsets.size * 2);
  glob("warnings::BYTES").set(Math.ceil(categoryOffsets.size / 4));
}

export const warningsModule: ModuleDefinition = {
  version: "1.58",
  setUp: () => {
    categoryTable("Offsets", (category) => categoryOffsets.get(category));
    categoryTable("Bits", (category) => maskOf(category, ON));
    categoryTable("DeadBits", (category) => maskOf(category, FATAL));
    glob("warnings::NONE").set(bitsFrom(() => 0));
    glob("warnings::DEFAULT").set(defaultBits());
    publishSize();
  },
};

export const warningsRegisterModule: ModuleDefinition = {
  version: "1.04",
  subs: {
    import: (args) => {
      const { package: packageName } = currentSite();
      registerCategory(packageName);
      for (const name of textArguments(args, 1)) registerCategory(`${packageName}::${name}`);
      publishSize();
      return [];
    },
  },
};
