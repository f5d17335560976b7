/** What `next`, `last` and `redo` become for one loop or bare block. */
import type { For, Foreach, While } from "../parse/syntax-statements.js";
import { CALLS, traitsOf } from "./block-traits.js";
import type { LoopFacts } from "../analyze/jumps.js";
import type { Statement } from "../parse/syntax.js";
import { scoped } from "./blocks.js";
import type { Emitter, JumpPoint } from "./emitter.js";
import { leavingWithoutValue } from "./loop-value.js";
import { quoted } from "./quoting.js";
import { atom, infix, neverEnds, perform, send, when, type Code, type Line, type Scope } from "./tree.js";

/** For the unit's table: the lines of the loops with calls that a jump from a sub cannot leave, as in `12-15 20-20`. */
export function plainLoops({ usage, source }: Emitter): string | undefined {
  const ranges: string[] = [];
  let end = 0;
  for (const { statement, hasCalls, catches } of usage.jumps.loops.values()) {
    if (!hasCalls || catches.has("") || statement.start < end) continue;
    end = statement.end;
    ranges.push(`${source.lineAt(statement.start)}-${source.lineAt(end - 1)}`);
  }
  return ranges.join(" ") || undefined;
}

/**
 * A whole loop, if a sub that its condition, step or `continue` block calls could jump to it:
 *
 *     const jumps = enterLoop("");
 *     for (;;) { try { ... } catch (signal) { if (jumps.catch(signal) !== "last") continue; } break; }
 *     leave();
 */
export function withHeadJumps(emitter: Emitter, node: While | For | Foreach, emit: () => void): void {
  const head =
    node.kind === "for"
      ? [node.condition, node.step]
      : [node.kind === "while" ? node.condition : undefined, node.continueBlock];
  const { jumps: analysis } = emitter.usage;
  const calls = head.some((part) => part !== undefined && (traitsOf(part) & CALLS) !== 0);
  const labels = calls ? analysis.knownStraysOf(analysis.loops.get(node)!) : [];
  if (labels.length === 0) return emit();
  const name = emitter.identifiers.allocate("jumps");
  const guard: Scope = { isUsed: true, isImplied: false };
  const { breakables } = emitter.current;
  breakables.push(guard);
  const body = emitter.inScope(guard, () => emitter.linesOf(emit));
  breakables.pop();
  const keyword = send(atom(name, "other"), "catch", [atom("signal", "other")], "other");
  // Only a plain `while` goes on by starting again.
  const otherwise: Line =
    node.kind === "while" && node.continueBlock === undefined
      ? { form: "jump", keyword: "continue", label: undefined }
      : perform(
          emitter.call(
            "unsupported",
            [quoted('A "next" or "redo" from a sub that the head of its loop calls')],
            "plain",
          ),
        );
  const handler = [when(infix(keyword, "!==", quoted("last"), "boolean"), [otherwise])];
  emitter.add(
    {
      form: "declare",
      keyword: "const",
      name,
      value: emitter.call(
        "enterLoop",
        labels.map((label) => quoted(label)),
        "other",
      ),
    },
    {
      form: "for",
      start: [],
      steps: [],
      body: [
        { form: "try", body, name: "signal", handler },
        { form: "jump", keyword: "break", label: undefined },
      ],
    },
    { form: "leave", scopes: [guard] },
  );
}

/**
 * What the body of a loop is:
 *
 * - `framed`: the loop already undoes what it leaves.
 * - `pass`: its temporaries go before its variables.
 * - `block`: they go after them, as in perl where a step or a `continue` block follows.
 * - `sheltering`: the same, and the temporaries of the condition outlive it.
 */
export type Scoping = "framed" | "pass" | "block" | "sheltering";

export class LoopControl implements JumpPoint {
  private readonly facts: LoopFacts;
  /** How many scopes stay open when the loop ends, and when one pass does. */
  private breakDepth: number;
  private nextDepth: number;
  private label: string | undefined = undefined;
  /** The label of an inner loop or block around one pass, where something follows the pass or it can be redone. */
  private passLabel: string | undefined = undefined;
  private passDepth = 0;
  /** Those of loops inside this one. Their names are free again, but JavaScript does not let labels nest. */
  private readonly innerLabels = new Set<string>();
  private readonly nameDepth: number;
  /** The scope whose variables outlive the temporaries of a pass, and the lines that close it for the next pass. */
  private swept: Scope | undefined = undefined;
  private readonly endings: Line[] = [];
  /** What a `next` must do, where it skips the line that ends a pass. */
  beforeNext: Line | undefined = undefined;

  constructor(
    private readonly emitter: Emitter,
    readonly node: Statement,
    private readonly kind: "loop" | "block",
  ) {
    this.facts = emitter.usage.jumps.loops.get(node)!;
    this.breakDepth = this.nextDepth = emitter.current.scopes.length;
    this.nameDepth = emitter.identifiers.depth;
  }

  around<Result>(emit: () => Result): Result {
    const { points, breakables } = this.emitter.current;
    points.push(this);
    if (this.kind === "loop") breakables.push(this);
    const result = emit();
    if (this.kind === "loop") breakables.pop();
    points.pop();
    return result;
  }

  /** The scope of the loop's header has been pushed. It closes after the loop, with each pass, or when the iterator ends. */
  headerIs(place: "outside" | "inside" | "iterator"): void {
    if (place === "outside") this.breakDepth++;
    if (place !== "inside") this.nextDepth++;
  }

  labelled(line: Line): Line {
    return this.label === undefined ? line : { form: "label", label: this.label, line };
  }

  private leaving(depth: number): Line {
    return { form: "leave", scopes: this.emitter.current.scopes.slice(depth) };
  }

  /** `leaving`, for the end of a pass. */
  private ending(depth: number): Line[] {
    const scopes = this.emitter.current.scopes.slice(depth);
    const place = this.swept === undefined ? -1 : scopes.indexOf(this.swept);
    if (place < 0) return [{ form: "leave", scopes }];
    const own: Line = { form: "leave", scopes: [scopes[place]] };
    this.endings.push(own);
    return [{ form: "leave", scopes: scopes.slice(place + 1) }, own, { form: "leave", scopes: scopes.slice(0, place) }];
  }

  /**
   * Emits one pass in a scope that ends with `leaveIteration`. Whether the scope is used is known only afterwards, so
   * its `leave` lines are then changed in place: none of them may also stand where the loop is left.
   */
  sweeping(scope: Scope, emit: () => Line[]): Line[] {
    this.swept = scope;
    const lines = emit();
    const last = lines.at(-1);
    if (last?.form === "leave" && !neverEnds(lines)) this.endings.push(last);
    if (scope.isUsed)
      for (const line of this.endings) Object.assign(line, perform(this.emitter.call("leaveIteration", [], "other")));
    return lines;
  }

  private newLabel(name: string): string {
    const { identifiers, current } = this.emitter;
    let label = identifiers.allocate(name, "", this.nameDepth);
    while (this.innerLabels.has(label)) label = identifiers.allocate(name, "", this.nameDepth);
    for (const point of current.points) if (point instanceof LoopControl) point.innerLabels.add(label);
    return label;
  }

  jump(keyword: string): Line[] {
    if (this.passLabel !== undefined && keyword !== "last") {
      return [
        ...this.ending(this.passDepth),
        { form: "jump", keyword: keyword === "redo" ? "continue" : "break", label: this.passLabel },
      ];
    }
    const isInnermost = this.emitter.current.breakables.at(-1) === this;
    const label = isInnermost ? undefined : (this.label ??= this.newLabel(this.node.labels[0] ?? this.kind));
    const continues = keyword === "next" && this.kind === "loop";
    return [
      ...(continues ? [] : leavingWithoutValue(this.node)),
      ...(continues ? this.ending(this.nextDepth) : [this.leaving(this.breakDepth)]),
      ...(continues && this.beforeNext ? [this.beforeNext] : []),
      { form: "jump", keyword: continues ? "continue" : "break", label },
    ];
  }

  /**
   * One pass through the body, and what follows it.
   * A pass that catches thrown jumps is
   *
   *     const jumps = enterLoop("SKIP");
   *     try { ... } catch (signal) { if (jumps.catch(signal) === "last") { leave(); break; } }
   *     leave();
   */
  pass(body: () => void, after: readonly Line[], scoping: Scoping): Line[] {
    const { emitter } = this;
    const { isRedone } = this.facts;
    const catches = emitter.usage.jumps.catchesOf(this.facts, emitter.isMain);
    if (catches.size === 0 && !isRedone && after.length === 0)
      return scoping === "framed" ? emitter.identifiers.within(() => emitter.linesOf(body)) : this.body(body, scoping);
    const guard: Scope = { isUsed: catches.size > 0, isImplied: false };
    const jumps = atom(catches.size > 0 ? emitter.identifiers.allocate("jumps") : "", "other");
    const repeats = isRedone || catches.size > 0;
    const { breakables, scopes } = emitter.current;
    const inner = emitter.inScope(guard, (): Line[] => {
      if (repeats || after.length > 0) this.passLabel = this.newLabel("pass");
      this.passDepth = scopes.length;
      if (repeats) breakables.push(guard);
      let lines = this.body(body, scoping);
      if (catches.size > 0) lines = [{ form: "try", body: lines, name: "signal", handler: this.handler(jumps) }];
      if (repeats) breakables.pop();
      if (this.passLabel === undefined) return lines;
      const once: Line = repeats
        ? { form: "for", start: [], steps: [], body: [...lines, { form: "jump", keyword: "break", label: undefined }] }
        : { form: "block", body: lines };
      return [{ form: "label", label: this.passLabel, line: once }];
    });
    this.passLabel = undefined;
    if (catches.size === 0) return [...inner, ...after];
    const value = emitter.call(
      "enterLoop",
      [...catches].map((label) => quoted(label)),
      "other",
    );
    return [
      { form: "declare", keyword: "const", name: jumps.form === "atom" ? jumps.text : "", value },
      ...inner,
      { form: "leave", scopes: [guard] },
      ...after,
    ];
  }

  private body(emit: () => void, scoping: Scoping): Line[] {
    const scope: Scope = { isUsed: scoping === "sheltering", isImplied: false };
    if ((this.kind === "block" && !this.facts.isRedone) || scoping === "sheltering")
      return scoped(this.emitter, scope, emit);
    const lines = (): Line[] => scoped(this.emitter, scope, emit, "enterIteration");
    return scoping === "block" || this.swept !== undefined ? lines() : this.sweeping(scope, lines);
  }

  private handler(jumps: Code): Line[] {
    const caught = send(jumps, "catch", [atom("signal", "other")], "other");
    return this.emitter.linesOf(() => {
      const keyword = this.emitter.spill(caught, "keyword");
      for (const word of ["last", "redo"])
        this.emitter.add(when(infix(keyword, "===", quoted(word), "boolean"), this.jump(word)));
    });
  }
}
