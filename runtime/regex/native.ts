/**
 * Patterns that a native `RegExp` matches exactly as perl does. JavaScript differs in that a loop forgets its captures
 * at each round and refuses an empty one, a reference to an unset group matches, and a lookbehind runs backward. A tree
 * that could notice any of this, or that needs what JavaScript lacks, gets no native form.
 */
import { isAmbiguous, leadingRun, leakingGroups, lengthRange, startsWith, withoutInnerRun } from "./analysis.js";
import { escapeCode, LAST_CODE, type CharacterSet } from "./character-set.js";
import { posixClass } from "./named-sets.js";
import { groupsIn, hasKind, sequence, type Anchor, type Look, type Node, type Repeat } from "./tree.js";

const ANCHORS: Readonly<Record<Exclude<Anchor, "position">, string>> = {
  start: "^",
  end: "$",
  finalEnd: String.raw`(?=\n?$)`,
  lineStart: String.raw`(?:^|(?<=\n)(?!$))`,
  lineEnd: String.raw`(?=\n|$)`,
};

const FEW_RANGES = 16;

class Generator {
  isExact = true;
  looksAround = false;
  /** The native number of each of perl's groups. */
  readonly slots: number[] = [0];
  /** Perl's groups, in the order in which they close. */
  readonly closingOrder: number[] = [];
  /** The native group around what comes before `\K`. */
  keepSlot = 0;
  slotCount = 0;
  /** The groups that are certain to be set at this point. */
  private readonly certain: number[] = [];

  constructor(private readonly wide: boolean) {}

  whole(tree: Node): string {
    const items = tree.kind === "sequence" ? tree.items : [tree];
    const keep = items.findLastIndex((item) => item.kind === "keep");
    if (keep < 0) return this.source(tree, true);
    this.keepSlot = ++this.slotCount;
    return `(${this.source(sequence(items.slice(0, keep)), true)})${this.source(sequence(items.slice(keep + 1)))}`;
  }

  private refuse(): string {
    this.isExact = false;
    return "";
  }

  /** A node is `leading` if nothing is matched before it. */
  private source(node: Node, leading: boolean = false): string {
    switch (node.kind) {
      case "character":
        return node.code > (this.wide ? LAST_CODE : 255) ? "[]" : escapeCode(node.code);
      case "set":
        return this.set(node.set);
      case "sequence":
        return node.items.map((item, index) => this.source(item, leading && index === 0)).join("");
      case "alternation":
        return `(?:${node.items.map((item) => this.perhaps(item, leading)).join("|")})`;
      case "repeat":
        return this.repeat(withoutInnerRun(node));
      case "group": {
        if (this.slots[node.index] !== undefined) return this.refuse();
        this.slots[node.index] = ++this.slotCount;
        const body = this.source(node.body, leading);
        this.certain.push(node.index);
        this.closingOrder.push(node.index);
        return `(${body})`;
      }
      case "look":
        return this.look(node);
      case "atomic":
        return this.atomic(node.body, leading);
      case "anchor":
        // The sticky flag does the work of a leading `\G`.
        return node.anchor !== "position" ? ANCHORS[node.anchor] : leading ? "" : this.refuse();
      case "boundary": {
        if (node.word === posixClass("word", false)) return node.negated ? "\\B" : "\\b";
        const word = this.set(node.word);
        const wordBefore = this.set(node.word, true);
        const [afterWord, afterOther] = node.negated ? ["=", "!"] : ["!", "="];
        return `(?:(?<=${wordBefore})(?${afterWord}${word})|(?<!${wordBefore})(?${afterOther}${word}))`;
      }
      case "backreference": {
        const [index] = node.groups;
        const isPlain = node.groups.length === 1 && node.folding === undefined && this.certain.includes(index);
        return isPlain ? `(?:\\${this.slots[index]})` : this.refuse();
      }
      default:
        return this.refuse();
    }
  }

  /** V8 leaves its compiled code to look a character up in a long class, so the bytes get a class of their own. */
  private set(set: CharacterSet, backward: boolean = false): string {
    if (!this.wide) return set.byteSource;
    const source = set.wideSource;
    if (set.ranges.length <= FEW_RANGES) return source;
    const bytes = set.byteSource.replace("\\uffff", "\\xff");
    return backward ? `(?:${bytes}|${source}(?<![\\0-\\xff]))` : `(?:${bytes}|(?![\\0-\\xff])${source})`;
  }

  /** For a node that a match need not pass through. */
  private perhaps(node: Node, leading: boolean = false): string {
    const before = this.certain.length;
    const source = this.source(node, leading);
    this.certain.length = before;
    return source;
  }

  private repeat(node: Repeat): string {
    const { min, max, lazy, body } = node;
    if (min === 0 && max === 1) return lazy ? `(?:|${this.perhaps(body)})` : `(?:${this.perhaps(body)}|)`;
    const isRun = body.kind === "set" || body.kind === "character";
    if (!isRun && (lengthRange(body)[0] === 0 || isAmbiguous(node))) return this.refuse();
    const before = this.certain.length;
    const source = this.source(body);
    if (!isRun && [...groupsIn(body).keys()].some((index) => !this.certain.includes(index))) return this.refuse();
    if (min === 0) this.certain.length = before;
    return `(?:${source}){${min},${max === Infinity ? "" : max}}${lazy ? "?" : ""}`;
  }

  private look(node: Look): string {
    const { behind, negated, body } = node;
    if (leakingGroups(node).length > 0) return this.refuse();
    this.looksAround = true;
    if (behind && hasKind(body, "group", "atomic", "backreference")) return this.refuse();
    return `(?${behind ? "<" : ""}${negated ? `!${this.perhaps(body)}` : `=${this.source(body)}`})`;
  }

  private atomic(body: Node, leading: boolean): string {
    const isRun = body.kind === "repeat" && (body.body.kind === "set" || body.body.kind === "character");
    if (isRun && !body.lazy && body.max === Infinity) return `${this.source(body)}(?!${this.source(body.body)})`;
    // A lookahead is never entered again, and the reference consumes what it matched.
    const slot = ++this.slotCount;
    return `(?=(${this.source(body, leading)}))(?:\\${slot})`;
  }
}

/** A search in a subject of this length may take long enough for its order of growth to matter. */
const LONG_SUBJECT = 200;

export class NativeEngine {
  private readonly expression: RegExp;
  readonly slots: readonly number[];
  readonly keepSlot: number;
  /** Whether it has perl's groups under perl's numbers, and no others. */
  readonly hasSameGroups: boolean;
  /** Whether no group can capture text from outside the match. */
  readonly groupsLieInside: boolean;
  private readonly closingOrder: readonly number[];
  private withIndices: RegExp | undefined = undefined;

  private atRunStarts: RegExp | undefined = undefined;

  constructor(
    expression: RegExp,
    generator: Generator,
    private readonly run: CharacterSet | undefined,
  ) {
    this.expression = expression;
    this.slots = generator.slots;
    this.keepSlot = generator.keepSlot;
    this.hasSameGroups =
      generator.slotCount === this.slots.length - 1 && this.slots.every((slot, index) => slot === index);
    this.groupsLieInside = !generator.looksAround && generator.keepSlot === 0;
    this.closingOrder = generator.closingOrder;
  }

  /**
   * The expression for a search from an offset. A pattern such as `.*x` or `\s+$` that fails at the start of its run
   * fails all through it: not trying there keeps the search linear.
   */
  expressionFor(text: string, from: number): RegExp {
    const { run } = this;
    return run === undefined || text.length < LONG_SUBJECT ? this.expression : this.expressionForLong(run, text, from);
  }

  private expressionForLong(run: CharacterSet, text: string, from: number): RegExp {
    const { expression } = this;
    if (from > 0 && run.table[text.charCodeAt(from - 1)] !== 0) return expression;
    return (this.atRunStarts ??= new RegExp(
      `(?<!${expression.unicode ? run.wideSource : run.byteSource})${expression.source}`,
      expression.flags,
    ));
  }

  /** In the form that `Match` keeps. Recording offsets is slow, so the match is made again when they are wanted. */
  offsetsOf(found: RegExpExecArray, start: number): number[] {
    const expression = (this.withIndices ??= new RegExp(this.expression, this.expression.unicode ? "duy" : "dy"));
    expression.lastIndex = found.index;
    const indices = expression.exec(found.input)!.indices!;
    const offsets: number[] = [];
    for (const slot of this.slots) offsets.push(indices[slot]?.[0] ?? -1, indices[slot]?.[1] ?? -1);
    offsets[0] = start;
    offsets.push(this.closingOrder.findLast((index) => found[this.slots[index]] !== undefined) ?? 0);
    return offsets;
  }
}

/** Such as `(\w+)`, which never fails inside its run. */
function isOneRun(node: Node): boolean {
  return node.kind === "group" ? isOneRun(node.body) : node.kind === "repeat" && node.min <= 1;
}

export function nativeEngine(tree: Node, wide: boolean, usesPosition: boolean): NativeEngine | undefined {
  if (usesPosition && !startsWith(tree, "position")) return undefined;
  const generator = new Generator(wide);
  const source = generator.whole(tree);
  if (!generator.isExact) return undefined;
  const leading = leadingRun(tree);
  const run = leading === undefined || isOneRun(tree) || hasKind(tree, "backreference") ? undefined : leading;
  try {
    return new NativeEngine(new RegExp(source, (usesPosition ? "y" : "g") + (wide ? "u" : "")), generator, run);
  } catch {
    // It is beyond the limits of the JavaScript engine.
    return undefined;
  }
}
