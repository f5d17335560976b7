/** Loops with a condition, and bare blocks. */
import { CALLS, effectsOf } from "../analyze/effects.js";
import { lastToRun } from "../analyze/usage.js";
import { kindOf } from "../analyze/value-kinds.js";
import { declares, isListAssignment, operandsOf, unwrapped } from "../parse/children.js";
import type { Block, Expression, For, ModifiedStatement, Statement, While } from "../parse/syntax.js";
import { childrenOf } from "./block-traits.js";
import { blockLines, scoped, statementsOf, type Destination } from "./blocks.js";
import { topic } from "./builtins.js";
import { isReachable, isVisible, sharesTemporaries, withContext } from "./contexts.js";
import type { Emitter } from "./emitter.js";
import { effect } from "./expressions.js";
import { iteration } from "./foreach.js";
import { withDeclarations } from "./functions.js";
import { LoopControl, withHeadJumps } from "./loop-control.js";
import { loopTest } from "./loop-value.js";
import { noteOperandsOf } from "./operand-names/plan.js";
import { placeOf } from "./statements.js";
import { keepsItsTemporary, leavesTemporaries } from "./temporaries.js";
import {
  infix,
  isFixed,
  negation,
  neverEnds,
  number,
  perform,
  when,
  type Code,
  type Line,
  type Scope,
} from "./tree.js";

function newScope(): Scope {
  return { isUsed: false, isImplied: false };
}

const READERS = new Set(["readline", "readdir", "glob", "each", "<<>>"]);

/** `while (<FH>)` assigns to `$_`, and it and `while ($x = <FH>)` go on while the value is defined. */
function loopCondition(emitter: Emitter, written: Expression, negated: boolean): Code {
  const node = unwrapped(written);
  const reads = (operand: Expression): boolean => operand.kind === "builtin" && READERS.has(operand.name);
  const { start } = node;
  const assigned: Expression = reads(node)
    ? { kind: "assignment", operator: undefined, target: topic(emitter, start), value: node, start }
    : node;
  const isReading =
    assigned.kind === "assignment" &&
    assigned.operator === undefined &&
    !isListAssignment(assigned) &&
    reads(unwrapped(assigned.value));
  if (negated) return negation(loopTest(emitter, written, node));
  return loopTest(
    emitter,
    written,
    isReading ? { kind: "builtin", name: "defined", indirect: undefined, arguments: [assigned], start } : node,
  );
}

/** Whether it matches outside any block of its own. */
function matchesDirectly(node: Block | Statement | Expression | undefined): boolean {
  if (node === undefined || node.kind === "block") return false;
  return node.kind === "match" || node.kind === "substitution" || childrenOf(node).some(matchesDirectly);
}

/** Whether a pass leaves a match that the condition does not replace, in a loop that mentions a match's variables. */
function mayReadOldMatch({ source }: Emitter, { start, end, condition: test, body }: While | For): boolean {
  return (
    body.statements.some(matchesDirectly) &&
    !matchesDirectly(test) &&
    /\$\{?[1-9&`'+-]/.test(source.text.slice(start, end))
  );
}

/** Whether a condition can have anything to say of its line. */
function mayReport(emitter: Emitter, node: Expression): boolean {
  if ((effectsOf(node) & CALLS) !== 0) return true;
  if (node.kind === "builtin" && /^(readline|<<>>)$/.test(node.name)) {
    const [handle] = node.arguments;
    return (
      handle === undefined ||
      ((handle.kind === "bareword" || handle.kind === "glob") && /(^|::)ARGV$/.test(handle.name))
    );
  }
  const isSure = (operand: Expression): boolean =>
    kindOf(operand, (variable) => emitter.usage.factsOf(variable).kind) === "defined";
  if (node.kind === "binary" && !(isSure(node.left) && isSure(node.right))) return true;
  return operandsOf(node).some((operand) => mayReport(emitter, operand));
}

/** After a pass, perl takes the condition of a plain `while` for a part of the body's last statement. */
function lineGiver(emitter: Emitter, node: While | For): Statement | undefined {
  const last = lastToRun(node.body);
  if (node.kind !== "while" || last === undefined || !mayReport(emitter, node.condition!)) return undefined;
  return emitter.source.lineAt(last.start) === emitter.source.lineAt(node.start) ? undefined : last;
}

function markAgain(emitter: Emitter, node: Statement, last: Statement): Code {
  const { site } = emitter;
  emitter.site = emitter.sites.entry(placeOf(emitter, last), last.state);
  noteOperandsOf(emitter, node);
  const mark = emitter.mark("at");
  emitter.site = site;
  return mark;
}

export function continuation(emitter: Emitter, block: Block | undefined): Line[] {
  return block === undefined ? [] : [{ form: "block", body: blockLines(emitter, block, { hasTemporaries: true }) }];
}

function isMarked(line: Line): boolean {
  if (line.form === "group") return line.lines.some(isMarked);
  const callee = line.form === "do" && line.code.form === "call" ? line.code.callee : undefined;
  return callee?.form === "atom" && callee.text === "at";
}

/** Signal handlers run in `at`, so each pass of a loop that need not end must have one. */
export function interruptible(mark: Code, pass: Line[]): Line[] {
  return pass.some(isMarked) ? pass : [perform(mark), ...pass];
}

interface Repetition {
  readonly test: (() => Code) | undefined;
  readonly body: () => void;
  /** The `continue` block, or the step of a `for`. */
  readonly after?: () => void;
  readonly start?: readonly Line[];
  /** Whether `after` is a step, which goes into the header if it can. */
  readonly isStep?: boolean;
  /** Whether the next pass must see a match that this one makes. */
  readonly keepsMatch: boolean;
  /** Whether the condition only compares variables, and so needs no record of its own. */
  readonly isQuiet?: boolean;
}

/**
 * A condition that needs statements, or that declares a variable, moves into the body:
 *
 *     for (;;) { enter(); at(3); const line = my(); if (!...) { leave(); break; } ... leave(); }
 */
function repetition(
  emitter: Emitter,
  node: While | For,
  { test, body, after, start = [], isStep = false, keepsMatch, isQuiet }: Repetition,
): void {
  const header = newScope();
  const mark = emitter.mark("at");
  const control = new LoopControl(emitter, node, "loop");
  const lines = control.around(() =>
    emitter.inScope(header, (): Line[] => {
      let code: Code | undefined;
      const before = withDeclarations(emitter, () => void (code = test?.()));
      const following = after === undefined ? [] : withDeclarations(emitter, after);
      const steps =
        isStep && following.every((line) => line.form === "do") ? following.map((line) => line.code) : undefined;
      const isInline = before.length === 0;
      control.headerIs(isInline ? "outside" : "inside");
      const rest = steps === undefined ? following : [];
      const depth = emitter.current.scopes.length;
      const bodyAndEnd = (): void => {
        body();
        if (!keepsMatch || !isInline || neverEnds(emitter.lines)) return;
        header.isUsed = true;
        const blocks = emitter.current.scopes.length - depth;
        emitter.add(perform(emitter.call("keepMatch", blocks > 1 ? [number(blocks)] : [], "other")));
      };
      const isBlock = after !== undefined || (node.condition !== undefined && declares(node.condition));
      const hasTemporaries = node.condition !== undefined && leavesTemporaries(emitter, node.condition);
      const shelters = isBlock && hasTemporaries && !keepsItsTemporary(emitter, node.condition!);
      const unframed = shelters ? "sheltering" : isBlock ? "block" : "pass";
      if (isInline) {
        const last = isBlock || code === undefined ? undefined : lineGiver(emitter, node);
        if (last !== undefined) control.beforeNext = perform(mark);
        const pass = control.pass(bodyAndEnd, rest, unframed);
        if (last !== undefined) {
          const again = neverEnds(pass) ? [] : [perform(markAgain(emitter, node, last))];
          const line = control.labelled({ form: "for", start, condition: code, steps: [], body: [...pass, ...again] });
          return [
            perform(mark),
            { form: "enter", scope: header, name: "enter" },
            line,
            { form: "leave", scopes: [header] },
          ];
        }
        const marked = code === undefined || isFixed(code) || isQuiet ? code : infix(mark, "&&", code, "boolean");
        const loop = control.labelled({
          form: "for",
          start,
          condition: marked,
          steps: steps ?? [],
          body: marked === code ? interruptible(mark, pass) : pass,
        });
        return [
          { form: "enter", scope: header, name: sharesTemporaries(emitter) ? "enter" : "enterIteration" },
          loop,
          { form: "leave", scopes: [header] },
        ];
      }
      const leave: Line = { form: "leave", scopes: [header] };
      const exit = when(negation(code!), [leave, { form: "jump", keyword: "break", label: undefined }]);
      const opening: Line = { form: "group", lines: [perform(mark), ...before, exit] };
      const isFramed = rest.length === 0 && !shelters;
      const passes = (): Line[] => [...control.pass(bodyAndEnd, rest, isFramed ? "framed" : unframed), { ...leave }];
      const pass = isFramed && isBlock && !hasTemporaries ? passes() : control.sweeping(header, passes);
      return [
        control.labelled({
          form: "for",
          start,
          steps: steps ?? [],
          body: [{ form: "enter", scope: header, name: "enterIteration" }, opening, ...pass],
        }),
      ];
    }),
  );
  emitter.addAll(lines);
}

export function whileLoop(emitter: Emitter, node: While, destination: Destination | undefined): void {
  withContext(emitter, node, "loop", destination, () => withHeadJumps(emitter, node, () => whilePasses(emitter, node)));
}

function whilePasses(emitter: Emitter, node: While): void {
  const { condition: test, continueBlock } = node;
  emitter.identifiers.within(() =>
    repetition(emitter, node, {
      test: test && (() => loopCondition(emitter, test, node.negated)),
      body: () => statementsOf(emitter, node.body),
      keepsMatch: continueBlock === undefined && mayReadOldMatch(emitter, node),
      after: continueBlock && (() => emitter.addAll(continuation(emitter, continueBlock))),
    }),
  );
}

export function forLoop(emitter: Emitter, node: For, destination: Destination | undefined): void {
  withContext(emitter, node, "loop", destination, () => withHeadJumps(emitter, node, () => forPasses(emitter, node)));
}

function comparesVariables(test: Expression): boolean {
  const isSimple = (operand: Expression): boolean => operand.kind === "number" || operand.kind === "variable";
  return test.kind === "binary" && isSimple(test.left) && isSimple(test.right);
}

function forPasses(emitter: Emitter, node: For): void {
  const { initializer, condition: test, step } = node;
  const scope = newScope();
  let isInline = false;
  const lines = scoped(emitter, scope, () => {
    const start = initializer === undefined ? [] : withDeclarations(emitter, () => effect(emitter, initializer));
    const target =
      initializer?.kind === "assignment" && initializer.target.kind === "declaration"
        ? initializer.target.variables[0]?.variable
        : undefined;
    // JavaScript would give each pass a variable of its own, which a closure could tell.
    const isShared = target?.kind === "lexical" && emitter.names.bindingOf(target).isCaptured;
    isInline =
      start.length === 0 ||
      (start.length === 1 && !isShared && (start[0].form === "declare" || start[0].form === "do"));
    if (!isInline) emitter.addAll(start);
    repetition(emitter, node, {
      test: test && (() => loopCondition(emitter, test, false)),
      body: () => statementsOf(emitter, node.body),
      after:
        step &&
        (() => {
          if (mayReport(emitter, step)) emitter.add(perform(emitter.mark("on")));
          effect(emitter, step);
        }),
      keepsMatch: step === undefined && mayReadOldMatch(emitter, node),
      start: isInline ? start : [],
      isStep: true,
      isQuiet: test !== undefined && comparesVariables(test),
    });
  });
  emitter.addAll(isInline ? lines : [{ form: "block", body: lines }]);
}

export function modifierLoop(emitter: Emitter, node: ModifiedStatement, destination: Destination | undefined): void {
  if (node.modifier !== "for")
    return withContext(emitter, node, "loop", destination, () => modifierPasses(emitter, node));
  const variables = [emitter.names.global("main::_")];
  const body = (): void => effect(emitter, node.expression);
  iteration(emitter, node, { variables, list: node.operand, body, continueBlock: undefined }, destination);
}

/** These are no loops to `next` and `last`, and their variables belong to the block around them. */
function modifierPasses(emitter: Emitter, node: ModifiedStatement): void {
  const { expression: body, operand, modifier } = node;
  const mark = emitter.mark("at");
  const [before, test] = emitter.capture(() => loopCondition(emitter, operand, modifier === "until"));
  const { breakables } = emitter.current;
  breakables.push(node);
  const emit = (): void => effect(emitter, body);
  const pass =
    body.kind === "doBlock"
      ? blockLines(emitter, body.block, { hasTemporaries: leavesTemporaries(emitter, operand) })
      : isReachable(emitter, body)
        ? [{ form: "block", body: scoped(emitter, { isUsed: true, isImplied: false }, emit) } as const]
        : emitter.linesOf(emit);
  breakables.pop();
  const marked = infix(mark, "&&", test, "boolean");
  const exit: Line = {
    form: "group",
    lines: [perform(mark), ...before, when(negation(test), [{ form: "jump", keyword: "break", label: undefined }])],
  };
  if (before.length > 0)
    emitter.add({
      form: "for",
      start: [],
      steps: [],
      body: body.kind === "doBlock" ? [{ form: "block", body: pass }, exit] : [exit, ...pass],
    });
  else
    emitter.add(
      body.kind === "doBlock"
        ? { form: "doWhile", condition: marked, body: pass }
        : { form: "for", start: [], condition: marked, steps: [], body: pass },
    );
}

export function bareBlock(
  emitter: Emitter,
  node: Statement,
  block: Block,
  continueBlock: Block | undefined,
  destination: Destination | undefined,
): void {
  withContext(emitter, node, "block", destination, () => {
    const control = new LoopControl(emitter, node, "block");
    const line = control.around(() => {
      const after = continuation(emitter, continueBlock);
      return control.labelled({
        form: "block",
        body: control.pass(
          () => statementsOf(emitter, block, destination),
          after,
          isVisible(emitter, node) ? "framed" : "block",
        ),
      });
    });
    emitter.add(line);
  });
}
