/** The part of the walk of `usage.ts` that goes through an expression: what each operator does with its operands. */
import { builtinDeclaration, parameterLetters } from "../../runtime/internal.js";
import {
  aggregateSigil,
  isArguments,
  isGlobal,
  isListAssignment,
  isListTarget,
  isView,
  membersOf,
  operandsOf,
  targetAccess,
  unwrapped,
} from "../parse/children.js";
import type { Variable } from "../parse/environment.js";
import type { Block, Expression } from "../parse/syntax.js";
import { isStep } from "./bounds.js";
import { isConstant } from "./effects.js";
import { takesVariables } from "./format-variables.js";
import { isSingle } from "./single.js";
import type { Write } from "./storage.js";
import type { Access, LoopAccess, Usage } from "./usage.js";
import { Exposure, type AnyCall } from "./writers.js";
import { countedAggregate, handedOn, handsOnVariables, lexicalsIn, skipsValues, withoutScalar } from "./yielded.js";
import type * as Syntax from "../parse/syntax.js";

const CHANGING_BUILTINS = new Set(["push", "pop", "shift", "unshift", "keys", "values", "each"]);

/** A scalar assignment, which needs no cell where the target is a lexical and only the value goes on. */
function assign(usage: Usage, target: Expression, write: Write, access: Access): void {
  const inner = target.kind === "declaration" && target.declarator === "my" ? target.variables[0] : unwrapped(target);
  if (access !== "read" || inner?.kind !== "variable" || inner.variable.kind !== "lexical")
    return walk(usage, target, "write");
  walk(usage, target);
  usage.noteAssigned(inner.variable);
  usage.factsOf(inner.variable).writes.push(write);
}

function all(usage: Usage, nodes: readonly Expression[], access: Access): void {
  for (const node of nodes) walk(usage, node, access);
}

export function walk(usage: Usage, node: Expression, access: Access = "read"): void {
  const { position } = usage.lateReads;
  usage.numeric.enter(node);
  visit(usage, node, access);
  usage.lateReads.leave(node, position);
}

function variable(usage: Usage, node: Syntax.VariableUse, access: Access): void {
  const { variable, sigil } = node;
  if (isArguments(node) && access === "write") usage.args.isAssigned = true;
  if (sigil === "$" && variable.kind === "lexical")
    usage.numeric.read(node, variable, usage.repeats > usage.factsOf(variable).depth);
  else if (sigil === "$" && variable.name === "main::_" && usage.numeric.isNumeric(node)) usage.counts.topicNumbers++;
  else if (sigil === "$" && /::[ab]$/.test(variable.name)) {
    if (access === "write") usage.counts.pairWrites++;
    else if (usage.numeric.isNumeric(node)) usage.counts.pairNumbers++;
  }
  if (variable.kind === "lexical" && usage.numeric.isNumeric(node)) usage.factsOf(variable).isComputedWith = true;
  const list = sigil === "$" ? usage.openLists.get(variable) : undefined;
  if (list !== undefined) usage.aliasedLists.set(node, list);
  usage.touch(variable, sigil, access);
}

function call(usage: Usage, node: Syntax.Call | Syntax.MethodCall): void {
  if (!isConstant(node)) usage.noteCall(node);
  if (node.kind === "call" && node.callee.kind === "subName") usage.touch(node.callee.variable, "&", "read");
  if (node.arguments === undefined) usage.args.calls.push(node);
  for (const operand of membersOf(operandsOf(node))) {
    const inner = withoutScalar(operand);
    const { topicWrites } = usage.counts;
    if (isView(inner)) walk(usage, inner.arguments[0], "alias");
    walk(usage, operand, operand === (node.kind === "call" ? node.callee : node.method) ? "read" : "alias");
    if (inner.kind === "anonymousSub" && usage.counts.topicWrites > topicWrites) usage.writers.byBlock.add(node);
  }
  for (const lexical of lexicalsIn(node.arguments ?? [])) usage.noteChanged(lexical);
  for (const given of node.arguments ?? []) expose(usage, given, node);
}

/** Notes the variables that an argument of a call can be. */
function expose(usage: Usage, node: Expression, callee: AnyCall): void {
  if (isArguments(node) || takesArgument(node)) return void usage.args.calls.push(callee);
  if (node.kind === "variable") {
    if (node.sigil !== "$") return;
    if (node.variable.kind === "lexical") usage.factsOf(node.variable).exposure.calls.push(callee);
    else if (node.variable.name === "main::_") usage.topicUse.calls.push(callee);
  } else if (node.kind === "element" || node.kind === "slice") {
    if (isArguments(node.container)) usage.args.calls.push(callee);
  } else if (node.kind === "doBlock") {
    if (handedOn(node) !== node) expose(usage, handedOn(node), callee);
  } else if (node.kind === "builtin" ? /^(scalar|reverse|substr|vec)$/.test(node.name) : HANDING_ON.has(node.kind)) {
    for (const operand of operandsOf(node)) expose(usage, operand, callee);
  }
}

const HANDING_ON = new Set(["list", "conditional", "logical", "listSlice", "grep", "sort"]);

function takesArgument(node: Expression): boolean {
  return node.kind === "builtin" && /^(shift|pop)$/.test(node.name) && node.arguments.every(isArguments);
}

function visit(usage: Usage, node: Expression, access: Access): void {
  if (access === "write" && aggregateSigil(node) === "@") usage.counts.arrayWrites++;
  switch (node.kind) {
    case "variable":
      return variable(usage, node, access);
    case "declaration":
      for (const use of node.variables) if (use?.variable.kind === "lexical") usage.declare(use.variable);
      return all(usage, operandsOf(node), node.attributes.length > 0 ? "alias" : access);
    case "dereference": {
      if (access === "write") usage.lateReads.note("store");
      const vivifies = access !== "read" && node.sigil !== "*" && handedOn(node.reference).kind !== "logical";
      if (vivifies && node.reference.kind === "doBlock") return usage.valueBlock(node.reference.block, "alias");
      return walk(usage, node.reference, vivifies ? "alias" : "read");
    }
    case "element":
    case "slice":
      walk(usage, node.container, access === "write" ? "write" : "alias");
      return walk(usage, node.kind === "element" ? node.key : node.keys);
    case "lastIndex":
      return walk(usage, node.array, "alias");
    case "reference":
      for (const lexical of lexicalsIn([node.operand])) usage.factsOf(lexical).isShared = true;
      return walk(usage, node.operand, "write");
    case "local":
      if (operandsOf(node).some((each) => each.kind === "variable" && isGlobal(each.variable, "main::_")))
        usage.topicUse = new Exposure();
      return all(usage, operandsOf(node), "write");
    case "list":
      return all(usage, node.items, access);
    case "listSlice":
      walk(usage, node.list, access);
      return walk(usage, node.indexes);
    case "conditional":
      walk(usage, node.condition);
      usage.perhaps(node.whenTrue, access);
      return usage.perhaps(node.whenFalse, access);
    case "logical":
      walk(usage, node.left, access);
      return usage.perhaps(node.right, access);
    case "comparisonChain":
      return node.operands.forEach((operand) => usage.perhaps(operand));
    case "binary":
      walk(usage, node.left, node.operator === "x" && (access === "write" || !isSingle(node)) ? access : "read");
      return walk(usage, node.right);
    case "increment":
      return assign(usage, node.target, "step", node.prefix ? access : "read");
    case "assignment": {
      const { operator, target, value } = node;
      const isChoice = operator === "&&" || operator === "||" || operator === "//";
      if (isChoice) usage.perhaps(value);
      else walk(usage, value, access !== "read" && skipsValues(target) ? "alias" : "read");
      if (isListAssignment(node)) return walk(usage, target, "write");
      if (operator === undefined || isChoice) return assign(usage, target, { value }, access);
      const steps = (operator === "+" || operator === "-") && isStep(value);
      return assign(usage, target, steps ? "step" : { operator, operand: value }, access);
    }
    case "call":
    case "methodCall":
      return call(usage, node);
    case "builtin":
      return builtin(usage, node, access);
    case "anonymousSub":
      return usage.sub(node.sub, "function");
    case "evalString":
      usage.noteCall(node);
      if (mayJump(node.source)) usage.jumps.noteUnknown("both");
      seenByEval(usage, node.visible);
      return walk(usage, node.source);
    case "doBlock":
      return usage.valueBlock(node.block, handsOnVariables(node.block) ? access : "read");
    case "evalBlock":
      usage.inEval++;
      usage.jumps.inFunction("function", () => usage.block(node.block));
      usage.inEval--;
      return;
    case "map":
    case "grep": {
      const byBody = usage.topicAccess(node, () =>
        usage.overList([usage.topicVariable], node.list, () => callback(usage, node.body)),
      );
      usage.loopAccess.set(node, byBody);
      return loopList(
        usage,
        node.list,
        node.kind === "map" || access === "read" || byBody === "write" ? byBody : access,
      );
    }
    case "sort":
      return sort(usage, node, access);
    case "return":
      usage.returnsFromUnit ||= usage.level === 0 && usage.inEval === 0;
      return all(usage, operandsOf(node), usage.inLvalueSub ? "write" : "read");
    case "jump":
      if (typeof node.target !== "object" || node.target.kind !== "call") usage.jumps.noteJump(node);
      return all(usage, operandsOf(node), "read");
    case "match":
    case "substitution":
    case "quotedPattern":
    case "transliteration":
      return patternOperator(usage, node);
    default:
      return all(usage, operandsOf(node), "read");
  }
}

function seenByEval(usage: Usage, visible: ReadonlyMap<string, Variable>): void {
  for (const [name, seen] of visible) {
    usage.touch(seen, name[0], "alias");
    if (seen.kind !== "lexical") continue;
    usage.lateReads.note(seen);
    usage.factsOf(seen).exposure.isAssigned = true;
  }
}

function sort(usage: Usage, node: Syntax.Sort, access: Access): void {
  const { comparator } = node;
  const { pairNumbers, pairWrites } = usage.counts;
  if (comparator?.kind === "block") callback(usage, comparator);
  else if (comparator?.kind === "subName") usage.touch(comparator.variable, "&", "read");
  else if (comparator !== undefined) walk(usage, comparator);
  const isSub = comparator !== undefined && comparator.kind !== "block";
  if (isSub) usage.noteCall(node);
  const computes = isSub || usage.counts.pairNumbers > pairNumbers;
  const byComparator = usage.counts.pairWrites > pairWrites ? "write" : computes ? "compute" : "read";
  usage.loopAccess.set(node, byComparator);
  if (comparator === undefined) all(usage, node.list, access);
  else loopList(usage, node.list, access === "read" ? byComparator : access);
}

function loopList(usage: Usage, list: readonly Expression[], access: LoopAccess): void {
  for (const item of membersOf(list))
    walk(usage, item, access === "write" || (access === "read" && item.kind === "variable") ? access : "alias");
}

function callback(usage: Usage, body: Block | Expression): void {
  usage.repeated(() =>
    usage.jumps.inFunction("function", () => (body.kind === "block" ? usage.block(body) : walk(usage, body))),
  );
}

function patternOperator(
  usage: Usage,
  node: Syntax.Match | Syntax.Substitution | Syntax.QuotedPattern | Syntax.Transliteration,
): void {
  if (node.kind !== "quotedPattern") {
    const access = targetAccess(node);
    if (node.target === undefined) usage.topic(access);
    else walk(usage, node.target, access);
  }
  if (node.kind === "transliteration") return;
  if (node.kind !== "quotedPattern") usage.lateReads.note("match");
  seenByEval(usage, node.pattern.visible ?? new Map());
  for (const part of node.pattern.parts) {
    if (part.kind === "patternCode") usage.sub(part.sub, "function");
    else walk(usage, part);
  }
  if (node.kind === "substitution") callback(usage, node.replacement);
}

function builtin(usage: Usage, node: Syntax.Builtin, access: Access): void {
  const { name, arguments: operands } = node;
  if (node.indirect !== undefined) walk(usage, node.indirect);
  if (access === "write" && takesArgument(node)) usage.args.isAssigned = true;
  if (name === "undef" && operands.length === 1 && !isListTarget(operands[0]))
    return assign(usage, operands[0], "plain", "read");
  if (name === "require" || name === "do" || name === "write") usage.noteCall(node);
  if (name === "scalar" || name === "reverse" || name === "lock") return all(usage, operands, access);
  const declaration = builtinDeclaration(name);
  const letters = declaration === undefined ? [] : parameterLetters(declaration);
  const changesFirst =
    (declaration?.lvalue !== undefined && access === "write") || (name === "substr" && operands.length === 4);
  if (operands.length === 0 && declaration?.topicAt === 0) usage.topic(declaration.aliases ? "write" : "alias");
  const isFormatting = name === "printf" || name === "sprintf";
  for (const [index, operand] of (isFormatting ? membersOf(operands) : operands).entries()) {
    const letter = letters[Math.min(index, letters.length - 1)] ?? "";
    const isChanged =
      letter.startsWith("\\") || (letter === "@" && (declaration?.aliases || takesVariables(node))) || name === "undef";
    const isHandedOver =
      index < (declaration?.makesHandles ?? 0) ||
      name === "select" ||
      (isFormatting &&
        (isListTarget(operand) ||
          (operand.kind === "binary" && !isSingle(operand)) ||
          countedAggregate(operand) !== undefined));
    if (isChanged || (index === 0 && changesFirst)) walk(usage, operand, "write");
    else walk(usage, operand, isHandedOver || (index === 0 && CHANGING_BUILTINS.has(name)) ? "alias" : "read");
  }
}

/** Whether the source of a string `eval` could leave a loop. What is interpolated into text that cannot is taken for data. */
function mayJump(source: Expression): boolean {
  const node = unwrapped(source);
  const isText = node.kind === "interpolation" || (node.kind === "binary" && node.operator === ".");
  const parts = isText ? operandsOf(node) : [node];
  const texts = parts.filter(
    (part) => part.kind === "string" || part.kind === "interpolation" || part.kind === "binary",
  );
  return (
    texts.length === 0 ||
    texts.some((part) =>
      part.kind === "string" ? /\b(next|last|redo|goto)\b/.test(part.value) : part === node || mayJump(part),
    )
  );
}
