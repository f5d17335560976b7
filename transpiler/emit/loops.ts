/** Loops and bare blocks. */
import { lastToRun } from "../analyze/usage.js";
import { kindOf } from "../analyze/value-kinds.js";
import { isListAssignment, membersOf, operandsOf, unwrapped } from "../parse/children.js";
import type { Variable } from "../parse/environment.js";
import type { Block, Expression, For, Foreach, ModifiedStatement, Statement, While } from "../parse/syntax.js";
import { loopItems } from "./aliases.js";
import { childrenOf } from "./block-traits.js";
import { CALLS, effectsOf } from "../analyze/effects.js";
import { blockLines, scoped, statementsOf, type Destination } from "./blocks.js";
import { topic } from "./builtins.js";
import { isReachable, isVisible, sharesTemporaries, withContext } from "./contexts.js";
import type { Emitter } from "./emitter.js";
import { effect, values } from "./expressions.js";
import { withDeclarations } from "./functions.js";
import { naming } from "./lexical-names.js";
import { nameLexical } from "./lexicals.js";
import { listOf } from "./lists.js";
import { isLiteral } from "./literals.js";
import { LoopControl, withHeadJumps } from "./loop-control.js";
import { loopTest } from "./loop-value.js";
import { noteOperandsOf } from "./operand-names/plan.js";
import { placeOf } from "./statements.js";
import { keepsItsTemporary, leavesTemporaries } from "./temporaries.js";
import {
  atom,
  boolean,
  infix,
  isFixed,
  negation,
  neverEnds,
  number,
  perform,
  send,
  when,
  type Code,
  type Line,
  type Scope,
} from "./tree.js";
import { aggregate, storageOf } from "./variables.js";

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

function declares(node: Expression): boolean {
  return node.kind === "declaration" || operandsOf(node).some(declares);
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

function continuation(emitter: Emitter, block: Block | undefined): Line[] {
  return block === undefined ? [] : [{ form: "block", body: blockLines(emitter, block, { hasTemporaries: true }) }];
}

function isMarked(line: Line): boolean {
  if (line.form === "group") return line.lines.some(isMarked);
  const callee = line.form === "do" && line.code.form === "call" ? line.code.callee : undefined;
  return callee?.form === "atom" && callee.text === "at";
}

/** Signal handlers run in `at`, so each pass of a loop that need not end must have one. */
function interruptible(mark: Code, pass: Line[]): Line[] {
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

export function foreachLoop(emitter: Emitter, node: Foreach, destination: Destination | undefined): void {
  withHeadJumps(emitter, node, () =>
    iteration(emitter, node, { ...node, body: () => statementsOf(emitter, node.body) }, destination),
  );
}

function loopList(emitter: Emitter, node: Statement, { variables, list: written }: Iteration): Code {
  const [isGrouped, isTopic] = [variables.length > 1, variables[0].kind === "global"];
  const list = unwrapped(written);
  const access = emitter.usage.loopAccess.get(node)!;
  if (list.kind === "range" && !isGrouped) return emitter.call("span", values(emitter, [list.from, list.to]), "other");
  const isArray = (list.kind === "variable" || list.kind === "dereference") && list.sigil === "@";
  if (isArray && !isGrouped) {
    const array = aggregate(emitter, list);
    if (access === "alias" || access === "write" || emitter.usage.loopsThatStore.has(node)) return array;
    return emitter.call("reading", access === "compute" ? [array, boolean(true)] : [array], "other");
  }
  const members = membersOf([written]);
  if (
    emitter.usage.loopsThatMark.has(node) &&
    members.every(isLiteral) &&
    members.some(({ kind }) => kind === "string")
  ) {
    const name = emitter.identifiers.allocate("literals", "", 0);
    const value = emitter.call("readOnlyList", [listOf(emitter, members, "list")], "items");
    emitter.unitDeclarations.push({ form: "declare", keyword: "const", name, value });
    return atom(name, "items");
  }
  const items = loopItems(emitter, [written], access);
  // A sub that the body calls could assign to `$_`.
  const isExposed = access === "alias" && isTopic && members.every(isLiteral);
  return isExposed ? emitter.call("readOnlyList", [items], "items") : items;
}

/** `for my $i (1 .. $n)` counts in a JavaScript number. */
function counting(
  emitter: Emitter,
  control: LoopControl,
  variable: Variable & { kind: "lexical" },
  ends: Code[],
  pass: () => Line[],
): Line {
  const [from, to] = ends.map((end) =>
    end.type === "number" && (end.form !== "atom" || /^-?[\d_]+$|^[a-z]/i.test(end.text))
      ? end
      : emitter.call("countTo", [end], "number"),
  );
  const counter = atom(nameLexical(emitter, variable), "number");
  const last = isFixed(to) ? to : atom(emitter.identifiers.allocate("last"), "number");
  const declare = (name: Code, value: Code): Line => ({
    form: "declare",
    keyword: "let",
    name: name.form === "atom" ? name.text : "",
    value,
  });
  const start = [declare(counter, from), ...(last === to ? [] : [declare(last, to)])];
  const mark = emitter.mark("at");
  const step = atom(`${counter.form === "atom" ? counter.text : ""}++`, "number");
  return control.around(() =>
    control.labelled({
      form: "for",
      start,
      condition: infix(counter, "<=", last, "boolean"),
      steps: [step],
      body: interruptible(mark, pass()),
    }),
  );
}

interface Iteration extends Pick<Foreach, "variables" | "list" | "continueBlock"> {
  readonly body: () => void;
}

function iteration(emitter: Emitter, node: Statement, parts: Iteration, destination: Destination | undefined): void {
  const { variables, list, body, continueBlock } = parts;
  const [first] = variables;
  const after = (): Line[] => continuation(emitter, continueBlock);
  const range = unwrapped(list);
  const isSeen = isVisible(emitter, node);
  // The list is evaluated outside the loop's context.
  const ready = (code: Code, name: string): Code => (isSeen ? emitter.spill(code, name) : code);
  let passes: () => void;
  if (first.kind === "lexical" && range.kind === "range" && storageOf(emitter, first) === "counter") {
    // The temporaries of the ends outlive the loop.
    const shelters = !isSeen && leavesTemporaries(emitter, range);
    const ends = values(emitter, [range.from, range.to]).map((end) =>
      shelters || isSeen ? emitter.spill(end, "end") : end,
    );
    const count = (): void => {
      const control = new LoopControl(emitter, node, "loop");
      const pass = (): Line[] => control.pass(body, after(), continueBlock === undefined ? "pass" : "block");
      emitter.add(emitter.identifiers.within(() => counting(emitter, control, first, ends, pass)));
    };
    passes = shelters ? () => emitter.addAll(scoped(emitter, { isUsed: true, isImplied: false }, count)) : count;
  } else {
    const isGrouped = variables.length > 1;
    const items = loopList(emitter, node, parts);
    const source = ready(
      isGrouped ? emitter.call("groupsOf", [number(variables.length), items], "other") : items,
      "list",
    );
    passes = () => itemPasses(emitter, node, parts, source, after);
  }
  withContext(emitter, node, "loop", destination, passes);
}

function itemPasses(
  emitter: Emitter,
  node: Statement,
  { variables, list, body, continueBlock }: Iteration,
  source: Code,
  after: () => Line[],
): void {
  const [first] = variables;
  const isGrouped = variables.length > 1;
  const control = new LoopControl(emitter, node, "loop");
  const mark = emitter.mark("at");
  const iterator =
    first.kind === "global"
      ? emitter.call("foreachAs", [emitter.glob(first.name), source], "other")
      : emitter.call("foreach", [source], "other");
  const line = emitter.identifiers.within(() => {
    const name =
      first.kind === "lexical" && !isGrouped ? nameLexical(emitter, first) : emitter.identifiers.allocate("item");
    const members = variables.flatMap((variable, index): Line[] => {
      if (!isGrouped || variable.kind !== "lexical") return [];
      const value = send(send(atom(name, "scalar"), "array", [], "array"), "element", [number(index)], "scalar");
      return [{ form: "declare", keyword: "const", name: nameLexical(emitter, variable), value }];
    });
    return control.around(() =>
      emitter.inScope({ isUsed: true, isImplied: false }, () => {
        control.headerIs("iterator");
        const names = naming(
          emitter,
          variables.filter((variable) => variable.kind === "lexical"),
        );
        const lines = control.pass(body, after(), continueBlock === undefined ? "framed" : "block");
        const pass = unwrapped(list).kind === "range" ? interruptible(mark, lines) : lines;
        return control.labelled({ form: "forOf", name, list: iterator, body: [...members, ...names, ...pass] });
      }),
    );
  });
  emitter.add(line);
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
