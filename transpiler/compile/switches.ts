/** perl's switches, from a command line, `PERL5OPT` or a `#!` line. All strings are bytes. */
import { process } from "../../runtime/host/node.js";

/** A mistake in what the user asked for. Its message is complete. */
export class UsageError extends Error {}

export class Switches {
  /** The lines of `-e` and `-E`. */
  readonly code: string[] = [];
  include: string[] = [];
  /** The statements of `-M` and `-m`, which come first, on line 0. */
  readonly modules: string[] = [];
  /** The bits of `-C`. */
  unicode = 0;
  readonly variables: Record<string, string | null> = {};
  /** The switches without a value that were given. */
  readonly flags = new Set<string>();
  /** The pattern of `-F`. */
  separator: string | undefined;

  /** Takes the switches from the start of the words, and leaves the rest. */
  read(words: string[]): void {
    while (words.length > 0 && /^-./s.test(words[0])) {
      const word = words.shift()!;
      if (word === "--") return;
      if (word === "--resumable" || word === "--reflective") {
        this.flags.add(word.slice(2));
        continue;
      }
      let rest = word === "--help" ? "h" : word === "--version" ? "v" : word.slice(1);
      if (rest.startsWith("-")) throw unknown(word);
      while (rest !== "") rest = this.readOne(rest[0], rest.slice(1), words).replace(/^\s+-?/, "");
    }
  }

  /** Returns what is left of the word for further switches. */
  private readOne(letter: string, rest: string, words: string[]): string {
    const take = (pattern: RegExp): string => {
      const taken = pattern.exec(rest)?.[0] ?? "";
      rest = rest.slice(taken.length);
      return taken;
    };
    switch (letter) {
      case "e":
      case "E":
        this.code.push(rest || (words.shift() ?? fail(`No code specified for -${letter}.`)));
        this.flags.add(letter);
        return "";
      case "I":
        this.include.push(rest || words.shift() || fail("No directory specified for -I"));
        return "";
      case "M":
      case "m":
        this.modules.push(useStatement(letter, rest));
        return "";
      case "0":
        this.variables["/"] = recordSeparator(take(/^(?:x[\da-f]+|[0-7]{0,3})/i));
        return rest;
      case "g":
        this.variables["/"] = null;
        return rest;
      case "l": {
        const digits = take(/^0?[0-7]{1,3}/);
        const input = this.variables["/"] === undefined ? "\n" : this.variables["/"];
        this.variables["\\"] = digits ? String.fromCharCode(parseInt(digits, 8) & 255) : input === "" ? "\n\n" : input;
        this.flags.add(letter);
        return rest;
      }
      case "i":
        this.variables["^I"] = take(/^\S*/);
        return rest;
      case "F":
        this.separator = take(/^\S*/);
        this.flags.add("a");
        return rest;
      case "C":
        this.unicode = unicodeBits(take(/^\S*/));
        return rest;
      case "x":
        if (rest !== "") fail("perl2ts does not support -x with a folder. Change to the folder first.");
        break;
      default:
        if (UNSUPPORTED.includes(letter))
          fail(`perl2ts does not support perl's switch -${letter}. Run the program without it.`);
        if (!"acfhnpstTvwWX".includes(letter)) throw unknown(`-${letter}${rest}`);
    }
    this.flags.add(letter);
    return rest;
  }

  /** Takes the switches of the program's `#!` line. Its folders go before those of the command line. */
  readFirstLine(text: string): void {
    const words = /^(?:\xef\xbb\xbf)?#!.*?perl\S*[ \t]+(-.*)/.exec(text)?.[1].replace(/\s(?:#|-\*-).*|^-\*-.*/, "");
    if (words === undefined) return;
    const [earlier, lines] = [this.include, this.code.length];
    this.include = [];
    this.read(words.trim().split(/\s+/));
    this.include = [...this.include.toReversed(), ...earlier];
    if (this.code.length > lines) fail("Can't emulate -e on #! line.");
  }
}

const UNSUPPORTED = "dDSuUV";

function fail(message: string): never {
  throw new UsageError(message);
}

function unknown(word: string): UsageError {
  return new UsageError(`Unrecognized switch: ${word}  (-h will show valid options).`);
}

function recordSeparator(digits: string): string | null {
  if (/^x/i.test(digits)) {
    const code = parseInt(digits.slice(1), 16);
    return code < 256
      ? String.fromCharCode(code)
      : fail("perl2ts does not support -0 beyond xFF. Set $/ in the program.");
  }
  const code = parseInt(`0${digits}`, 8);
  return code > 255 ? null : code === 0 && digits !== "" ? "" : String.fromCharCode(code);
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll(/['\\]/g, "\\$&")}'`;
}

function useStatement(letter: string, value: string): string {
  const [, minus, module, rest] = /^(-?)([\w:]*)(.*)/s.exec(value)!;
  if (module === "")
    fail(value === "" ? `Missing argument to -${letter}.` : `Module name required with -${letter} option.`);
  const head = `${minus ? "no" : "use"} ${module}`;
  if (rest.startsWith("=")) return `${head} split(/,/, ${singleQuoted(rest.slice(1))});`;
  if (letter === "m" && rest !== "") fail(`Can't use '${rest[0]}' after -mname.`);
  return letter === "m" ? `${head} ();` : `${head}${rest};`;
}

const UNICODE_BITS: Readonly<Record<string, number | undefined>> = {
  I: 1,
  O: 2,
  E: 4,
  S: 7,
  i: 8,
  o: 16,
  D: 24,
  A: 32,
  L: 64,
  a: 256,
};

function bitOf(letter: string): number {
  return UNICODE_BITS[letter] ?? fail(`Unknown Unicode option letter '${letter}'.`);
}

export function unicodeBits(value: string): number {
  return /^\d+$/.test(value) ? Number(value) : [...(value || "SDL")].reduce((sum, letter) => sum | bitOf(letter), 0);
}

export function unicodeStatements(bits: number): string[] {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  if (bits & bitOf("L") && !/utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "")) return [];
  const statements = {
    I: "BEGIN { binmode STDIN, ':utf8' }",
    O: "BEGIN { binmode STDOUT, ':utf8' }",
    E: "BEGIN { binmode STDERR, ':utf8' }",
    i: "use open IN => ':utf8';",
    o: "use open OUT => ':utf8';",
    A: "BEGIN { utf8::decode($_) for @ARGV }",
  };
  return Object.entries(statements).flatMap(([letter, statement]) => (bits & bitOf(letter) ? [statement] : []));
}
