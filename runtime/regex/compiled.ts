/** The text of a pattern, ready to run: parsed once for subjects of bytes, and again for the first with the utf8 flag. */
import type { PerlString } from "../values/value.js";
import { textOf, withFlag } from "../values/wide-string.js";
import { countOpenRepeats, lengthBeforePosition, literalOf, startsWith, usesPosition } from "./analysis.js";
import { assemble } from "./assemble.js";
import type { Backtracker } from "./backtracker.js";
import { ByteSearch } from "./byte-search.js";
import type { Program } from "./instructions.js";
import { nativeEngine, type NativeEngine } from "./native.js";
import { parsePattern } from "./parse.js";
import { flagsOf, modifiersOf, type ParseOptions, type Span } from "./reader.js";
import type { Node } from "./tree.js";
import { failUnknownProperty } from "./user-properties.js";

export class Variant {
  readonly native: NativeEngine | undefined;
  /** The text to look for, if the pattern is no more than that. */
  readonly literal: string | undefined;
  /** In a subject of up to this length, no search takes long. */
  readonly quickLength: number;
  /** A matcher that no search is using. */
  idle: Backtracker | undefined = undefined;
  private knownProgram: Program | undefined = undefined;

  constructor(
    readonly tree: Node,
    private readonly groupCount: number,
    wide: boolean,
  ) {
    this.native = nativeEngine(tree, wide, usesPosition(tree));
    this.literal = literalOf(tree);
    const repeats = countOpenRepeats(tree);
    this.quickLength = repeats < 2 ? 2 ** 30 - 1 : Math.floor(1e9 ** (1 / repeats));
  }

  get program(): Program {
    return (this.knownProgram ??= assemble(this.tree, this.groupCount));
  }
}

/** A pattern is studied for a `ByteSearch` once it has been used this often. */
const USES_BEFORE_STUDY = 12;

export class Compiled {
  readonly source: PerlString;
  /** As a `qr` shows them. */
  readonly flags: string;
  readonly groupCount: number;
  readonly names: ReadonlyMap<string, readonly number[]>;
  readonly codeSpans: readonly Span[];
  readonly warnings: readonly string[];
  /** Whether `${^MATCH}` and its like are set, as `/p` asks. */
  readonly preserves: boolean;
  readonly usesPosition: boolean;
  readonly startsAtPosition: boolean;
  readonly lengthBeforePosition: number;
  /** The `literal` for subjects of bytes. */
  readonly literal: string | undefined;
  /** Whether it is `\s+`. */
  readonly isSpaceRun: boolean;
  byteSearch: ByteSearch | undefined = undefined;
  private uses = 0;
  private readonly endsInComment: boolean;
  private readonly options: ParseOptions;
  private forBytes: Variant | undefined;
  private forWide: Variant | undefined = undefined;

  /** Throws a `PatternError`. */
  constructor(source: PerlString, options: Omit<ParseOptions, "unicode" | "wide">) {
    const text = textOf(source);
    this.options = { ...options, unicode: typeof source !== "string", wide: false };
    const { tree, reader } = parsePattern(text, this.options);
    const isWide = (this.options.unicode && text !== "") || reader.hasWideLiteral;
    const modifiers = modifiersOf(options.flags);
    const flags = flagsOf(isWide && modifiers.charset === "d" ? { ...modifiers, charset: "u" } : modifiers);
    this.source = withFlag(text, isWide);
    this.flags = options.flags.includes("p") ? flags.replace(/^[adlu]*/, "$&p") : flags;
    this.groupCount = reader.groupCount;
    this.names = reader.names;
    this.codeSpans = reader.codeSpans;
    this.warnings = reader.warnings;
    this.preserves = reader.preserves || options.flags.includes("p");
    this.endsInComment = reader.endsInComment;
    this.usesPosition = usesPosition(tree);
    this.startsAtPosition = startsWith(tree, "position");
    this.lengthBeforePosition = this.usesPosition ? lengthBeforePosition(tree) : 0;
    this.forBytes = reader.unknownProperty === undefined ? new Variant(tree, this.groupCount, false) : undefined;
    this.literal = this.forBytes?.literal;
    this.isSpaceRun = text === String.raw`\s+`;
  }

  /** Counts a search of bytes that had no `byteSearch`. */
  noteUse(): void {
    if (this.uses < USES_BEFORE_STUDY && ++this.uses === USES_BEFORE_STUDY) this.study();
  }

  study(): void {
    const { native, tree, quickLength } = this.variantFor("");
    if (native?.hasSameGroups) this.byteSearch = new ByteSearch(native, tree, quickLength);
  }

  variantFor(subject: PerlString): Variant {
    return typeof subject === "string" ? (this.forBytes ??= this.parse(false)) : (this.forWide ??= this.parse(true));
  }

  private parse(wide: boolean): Variant {
    const { tree, reader } = parsePattern(textOf(this.source), {
      ...this.options,
      wide,
      unicode: wide || this.options.unicode,
    });
    if (reader.unknownProperty !== undefined) failUnknownProperty(reader.unknownProperty);
    return new Variant(tree, this.groupCount, wide);
  }

  /** What comes before the source in the string form. */
  get opening(): string {
    return `(?${/^[alu]+p?msixxn$/.test(this.flags) ? "" : "^"}${this.flags}:`;
  }

  /** The string form of a `qr`. */
  get string(): PerlString {
    const text = `${this.opening}${textOf(this.source)}${this.endsInComment ? "\n" : ""})`;
    return withFlag(text, typeof this.source !== "string");
  }
}
