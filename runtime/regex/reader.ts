/** The state of a parse: the place in the pattern, the modifiers in force, and what was found so far. */
import { intersection, setOfRanges, type CharacterSet } from "./character-set.js";
import { posixClass } from "./named-sets.js";
import type { Folding } from "./tree.js";

/** A fault in a pattern, in perl's words. */
export class PatternError extends Error {}

export type Charset = "d" | "u" | "a" | "aa" | "l";

export interface Modifiers {
  readonly ignoreCase: boolean;
  readonly multiline: boolean;
  readonly singleLine: boolean;
  /** How many `x` there are, up to 2. */
  readonly extended: number;
  readonly noCapture: boolean;
  readonly charset: Charset;
}

export function modifiersOf(flags: string): Modifiers {
  const count = (letter: string): number => flags.split(letter).length - 1;
  const others: Charset[] = ["a", "l", "d", "u"];
  return {
    ignoreCase: flags.includes("i"),
    multiline: flags.includes("m"),
    singleLine: flags.includes("s"),
    extended: Math.min(2, count("x")),
    noCapture: flags.includes("n"),
    charset: count("a") > 1 ? "aa" : (others.find((letter) => flags.includes(letter)) ?? "d"),
  };
}

/** In the order that a `qr` shows them. */
export function flagsOf({ charset, multiline, singleLine, ignoreCase, extended, noCapture }: Modifiers): string {
  const letters = (multiline ? "m" : "") + (singleLine ? "s" : "") + (ignoreCase ? "i" : "");
  return (charset === "d" ? "" : charset) + letters + "x".repeat(extended) + (noCapture ? "n" : "");
}

export interface ParseOptions {
  readonly flags: string;
  /** Whether `/d` means Unicode rules. */
  readonly unicode: boolean;
  /** Whether the subject can hold characters above 255. */
  readonly wide: boolean;
  /** The lengths of the code blocks that perl's parser has read, by their offsets. */
  readonly codeLengths?: ReadonlyMap<number, number>;
  readonly characterNamed?: (name: string) => string | undefined;
  readonly isUnicodeLocale?: () => boolean;
  /** Finds a property that a sub defines. */
  readonly userProperty?: (name: string, ignoreCase: boolean) => CharacterSet | undefined;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

export class Reader {
  at = 0;
  modifiers: Modifiers;
  groupCount = 0;
  readonly names = new Map<string, number[]>();
  readonly codeSpans: Span[] = [];
  readonly warnings: string[] = [];
  /** What can be checked only when all groups are known. */
  readonly finalChecks: (() => void)[] = [];
  /** Whether something in the pattern asks for Unicode rules. */
  wantsUnicode = false;
  hasWideLiteral = false;
  endsInComment = false;
  /** Whether it has `(?p)`. */
  preserves = false;
  /** A property that a sub may define later. */
  unknownProperty: string | undefined = undefined;

  constructor(
    readonly text: string,
    readonly options: ParseOptions,
    /** As an earlier pass counted them, which tells `\10` the group from `\10` the character. */
    readonly totalGroups: number,
  ) {
    this.modifiers = modifiersOf(options.flags);
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  peek(ahead: number = 0): string {
    return this.text.charAt(this.at + ahead);
  }

  /** Takes one character, or none at the end. */
  next(): string {
    const character = this.done ? "" : String.fromCodePoint(this.text.codePointAt(this.at)!);
    this.at += character.length;
    return character;
  }

  accept(expected: string): boolean {
    const found = this.text.startsWith(expected, this.at);
    if (found) this.at += expected.length;
    return found;
  }

  /** The expression must be sticky. */
  sees(expression: RegExp): RegExpExecArray | undefined {
    expression.lastIndex = this.at;
    return expression.exec(this.text) ?? undefined;
  }

  take(expression: RegExp): RegExpExecArray | undefined {
    const found = this.sees(expression);
    if (found !== undefined) this.at += found[0].length;
    return found;
  }

  /** Takes the text up to a closing character, and that too. */
  until(closing: string): string | undefined {
    const end = this.text.indexOf(closing, this.at);
    if (end < 0) return undefined;
    const taken = this.text.slice(this.at, end);
    this.at = end + 1;
    return taken;
  }

  /** Whether `\w` and its like reach beyond ASCII. */
  get unicodeClasses(): boolean {
    const { charset } = this.modifiers;
    return charset === "u" || charset === "l" || (charset === "d" && this.options.unicode);
  }

  /** Whether, for all that, the characters from 128 to 255 have no class and no case. */
  get followsPlainLocale(): boolean {
    return this.modifiers.charset === "l" && !this.options.isUnicodeLocale?.();
  }

  /** A POSIX class, under the rules in force. */
  posixClass(name: string, ignoreCase: boolean = false): CharacterSet {
    const set = posixClass(name, this.unicodeClasses, ignoreCase);
    return this.followsPlainLocale ? intersection(set, setOfRanges([[128, 255]]).complement) : set;
  }

  get folding(): Folding | undefined {
    const { charset, ignoreCase } = this.modifiers;
    if (!ignoreCase) return undefined;
    if (charset === "aa") return "separate";
    if (this.followsPlainLocale) return "locale";
    return charset === "a" || this.unicodeClasses ? "unicode" : "ascii";
  }

  private marked(message: string, at: number): string {
    return `${message} in regex; marked by <-- HERE in m/${this.text.slice(0, at)} <-- HERE ${this.text.slice(at)}/`;
  }

  fail(message: string, at: number = this.at): never {
    throw new PatternError(this.marked(message, at));
  }

  failWithoutPlace(message: string): never {
    const shown = this.text.length > 127 ? `${this.text.slice(0, 117)}...` : this.text;
    throw new PatternError(`${message} in regex m/${shown}/`);
  }

  warn(message: string, at: number = this.at): void {
    this.warnings.push(this.marked(message, at));
  }

  /** Skips comments, and white space under `/x`. */
  skipIgnored(): void {
    while (this.modifiers.extended > 0 || this.peek() === "(") {
      if (this.accept("(?#")) {
        if (this.until(")") === undefined) this.failWithoutPlace("Sequence (?#... not terminated");
      } else if (this.modifiers.extended === 0) {
        return;
      } else if (this.accept("#")) {
        if (this.until("\n") !== undefined) continue;
        this.at = this.text.length;
        this.endsInComment = true;
      } else if (this.take(/[\t-\r \x85\u200e\u200f\u2028\u2029]+/y) === undefined) {
        return;
      }
    }
  }

  groupName(): string {
    const name = this.take(/(?=[\p{Alphabetic}_])[\p{XID_Start}_]\p{XID_Continue}*/uy)?.[0];
    if (name !== undefined || this.done) return name ?? "";
    return this.fail("Group name must start with a non-digit word character", this.at + 1);
  }

  /** The numbers of the groups with a name. The list is filled when the whole pattern is read. */
  groupsNamed(name: string, at: number = this.at): number[] {
    const groups: number[] = [];
    this.finalChecks.push(() => {
      groups.push(...(this.names.get(name) ?? this.fail("Reference to nonexistent named group", at)));
    });
    return groups;
  }

  groupNumbered(index: number, at: number = this.at): number[] {
    this.finalChecks.push(() => {
      if (index > this.groupCount) this.fail("Reference to nonexistent group", at);
    });
    return [index];
  }
}
