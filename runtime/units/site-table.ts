/** The table at the end of a converted file, which says what holds at each of its lines. */
import { HINT_BLOCK_SCOPE } from "../control/hints.js";
import { fromPlainNames, OperandTable } from "../control/operand-table.js";
import { NO_HINTS, type Site, type SiteSource } from "../control/sites.js";
import { bitsDescribed } from "../control/warning-bits.js";
import type { Assumptions } from "./assumptions.js";

/** What changes from a line on. Statements of one line that differ in their pragmas are told apart by a variant. */
export interface PragmaChange {
  readonly from: number;
  readonly variant?: number;
  readonly package?: string;
  /** `$^H`. */
  readonly hints?: number;
  /** The warning categories in words, or `default`. */
  readonly warnings?: string;
  /** `%^H`: as the `use` or `BEGIN` at this line and variant left it, as around the `eval`, or empty. */
  readonly hintHash?: readonly [line: number, variant?: number] | "inherited" | "empty";
}

export interface SiteTable {
  /** How many lines the Perl file has. */
  readonly lines: number;
  readonly pragmas?: readonly PragmaChange[];
  /** Each `#line`: the line that it applies from, the number that this gets, and the file if it names one. */
  readonly directives?: readonly (readonly [from: number, line: number, file?: string])[];
  readonly variants?: number;
  /** For warnings about undefined values. By site offset, as `control/operand-table.ts` describes. */
  readonly operands?: Readonly<Record<number, string | undefined>>;
  /** Absent where an earlier release wrote the `operands`. */
  readonly operandFormat?: 2;
  /**
   * The package variables that the file mentions, where binding their globs does not make them. By the site offset of
   * the `use` or `BEGIN` that they follow, or 0.
   */
  readonly variables?: Readonly<Record<number, string | undefined>>;
  /** In a converted file, what its translation rests on. Likewise by site offset. */
  readonly assumes?: Readonly<Record<number, Assumptions | undefined>>;
  /** The lines of loops with calls that no jump from a sub can leave, as in `12-15 20-20`. */
  readonly plainLoops?: string;
  /** The site offsets of the statements that give a value from an inner block, and may have temporaries to end. */
  readonly innerResults?: string;
  /** The calls that `caller` shows at the line of a statement further out, as in `12:1 20:2v`. See `Site`. */
  readonly tailCalls?: string;
  /** Present if the code keeps its blocks. */
  readonly reflection?: Reflection;
}

/** The records are by site offset. */
export interface Reflection {
  /** Whether it keeps the names of its lexicals too. */
  readonly names?: boolean;
  readonly labels?: Readonly<Record<number, string | undefined>>;
  /** The number of the block that a `use` or `BEGIN` stands in, unless that is the unit itself. */
  readonly blocks?: Readonly<Record<number, number | undefined>>;
}

/** From the unit's first site. */
export function siteOffset(table: Pick<SiteTable, "lines">, line: number, variant: number = 0): number {
  return line + variant * (table.lines + 1);
}

export type HintHash = ReadonlyMap<string, string | undefined>;

interface Stretch {
  readonly offset: number;
  readonly package: string;
  readonly hints: number;
  readonly warnings: string;
  readonly hintHash: NonNullable<PragmaChange["hintHash"]>;
}

export const INITIAL_PRAGMAS = {
  package: "main",
  hints: HINT_BLOCK_SCOPE,
  warnings: "default",
  hintHash: "empty",
} as const;

const bitsByDescription = new Map<string, string | undefined>([["default", undefined]]);

export function parseOperands(text: string | undefined): Site["operands"] {
  return text === undefined ? undefined : new OperandTable(text);
}

function wordAfter(words: string | undefined, start: string): string | undefined {
  const place = words === undefined ? -1 : ` ${words}`.indexOf(` ${start}`);
  return place < 0 ? undefined : words!.slice(place + start.length).split(" ", 1)[0];
}

function hasLine(spans: string, line: number): boolean {
  return spans.split(" ").some((span) => {
    const [first, last] = span.split("-").map(Number);
    return first <= line && line <= last;
  });
}

export class SiteReader implements SiteSource {
  readonly count: number;
  readonly stride: number;
  /** What `%^H` holds after the step at a site offset, and around the `eval`. */
  readonly hintHashes = new Map<number | "inherited" | "empty", HintHash>();
  private readonly stretches: Stretch[] = [{ offset: 0, ...INITIAL_PRAGMAS }];

  constructor(
    private readonly file: string,
    readonly table: SiteTable,
  ) {
    this.count = siteOffset(table, 0, (table.variants ?? 0) + 1);
    this.stride = table.lines + 1;
    for (const change of table.pragmas ?? []) {
      const last = this.stretches[this.stretches.length - 1];
      this.stretches.push({
        offset: siteOffset(table, change.from, change.variant),
        package: change.package ?? last.package,
        hints: change.hints ?? last.hints,
        warnings: change.warnings ?? last.warnings,
        hintHash: change.hintHash ?? last.hintHash,
      });
    }
  }

  private stretchAt(offset: number): Stretch {
    const { stretches } = this;
    let index = stretches.length - 1;
    while (index > 0 && stretches[index].offset > offset) index--;
    return stretches[index];
  }

  /** The offset of the step that `%^H` comes from at a site. */
  hintOrigin(offset: number): number | "inherited" | "empty" {
    const origin = this.stretchAt(offset).hintHash;
    return typeof origin === "string" ? origin : siteOffset(this.table, origin[0], origin[1]);
  }

  describe(offset: number): Site {
    const { package: packageName, hints, warnings } = this.stretchAt(offset);
    if (!bitsByDescription.has(warnings)) bitsByDescription.set(warnings, bitsDescribed(warnings));
    const physical = offset % (this.table.lines + 1);
    const names = this.table.operands?.[offset];
    const directive = this.table.directives?.findLast(([from]) => from <= physical);
    return {
      package: packageName,
      file: directive?.[2] ?? this.file,
      line: directive === undefined ? physical : directive[1] + physical - directive[0],
      hints,
      warnings: bitsByDescription.get(warnings),
      hintHash: this.hintHashes.get(this.hintOrigin(offset)) ?? NO_HINTS,
      operands: parseOperands(names && this.table.operandFormat === undefined ? fromPlainNames(names) : names),
      isReflective: this.table.reflection !== undefined,
      keepsNames: this.table.reflection?.names,
      label: this.table.reflection?.labels?.[offset],
      tailCall: wordAfter(this.table.tailCalls, `${offset}:`),
      isInnerResult: this.table.innerResults?.split(" ").includes(String(offset)),
      isInPlainLoop: this.table.plainLoops !== undefined && hasLine(this.table.plainLoops, physical),
    };
  }
}
