/**
 * Takes the calls that may suspend out of expressions. Each function adds steps, and returns the text that is left.
 *
 *   add(x.value, call(f))   ->   $1 = x.value; $2 = call(f);   and   add($1, $2)
 */
import { ts } from "ts-morph";
import type { Activation } from "./activation.js";
import { switchInPattern } from "./problems.js";
import type { Rewriter } from "./rewrite.js";
import { branch, labelled } from "./steps.js";
import { isAssignment, isMember, isUpdate, isWrapper, unwrapped, type Member } from "./syntax.js";

const { SyntaxKind } = ts;

/** Whether the right side runs, given the left. */
const SHORT_CIRCUITS: Readonly<Record<string, ((left: string) => string) | undefined>> = {
  "&&": (left) => left,
  "||": (left) => `!${left}`,
  "??": (left) => `${left} === undefined || ${left} === null`,
};

export function activationOf(rewriter: Rewriter): Activation {
  return rewriter.activation!;
}

export function lower(rewriter: Rewriter, node: ts.Expression): string {
  if (ts.isIdentifier(node)) return rewriter.variable(node);
  if (!rewriter.suspensions.within(node)) return rewriter.text(node);
  if (isWrapper(node)) return `(${lower(rewriter, node.expression)})`;
  if (ts.isOptionalChain(node)) return lowerChain(rewriter, node);
  if (isMember(node) || ts.isCallExpression(node)) return lowerLink(rewriter, node, undefined);
  if (ts.isConditionalExpression(node)) return lowerChoice(rewriter, node);
  if (isAssignment(node)) return lowerAssignment(rewriter, node);
  if (ts.isBinaryExpression(node)) {
    if (node.operatorToken.kind === SyntaxKind.CommaToken) {
      lowerEffect(rewriter, node.left);
      return lower(rewriter, node.right);
    }
    const test = SHORT_CIRCUITS[node.operatorToken.getText()];
    if (test !== undefined && rewriter.suspensions.within(node.right))
      return shortCircuit(rewriter, lower(rewriter, node.left), test, () => lower(rewriter, node.right));
  }
  const target = isUpdate(node) ? node.operand : ts.isDeleteExpression(node) ? node.expression : undefined;
  if (target !== undefined) return replacing(rewriter, node, [target], [reference(rewriter, target, false)]);
  const operands = operandsOf(node);
  return replacing(rewriter, node, operands, lowerInOrder(rewriter, operands));
}

/** Where the value is not used. */
export function lowerEffect(rewriter: Rewriter, node: ts.Expression): void {
  const activation = activationOf(rewriter);
  const isCall = rewriter.suspensions.calls.has(node);
  if (isCall && node.parent === activation.finalStatement && ts.isCallExpression(node) && !ts.isOptionalChain(node)) {
    const result = activation.pin(callText(rewriter, node, undefined));
    return activation.add(`if (typeof ${result} === "symbol") return ${result};`);
  }
  const text = lower(rewriter, node);
  if (!isCall) activation.add(`(${text});`);
}

/** A call in tail position leaves no rest to add. */
export function lowerReturn(rewriter: Rewriter, node: ts.Expression): void {
  const activation = activationOf(rewriter);
  const value = unwrapped(node);
  const { suspensions } = rewriter;
  if (activation.isProtected || !suspensions.within(value)) {
    activation.add(activation.returning(lower(rewriter, node)));
  } else if (ts.isConditionalExpression(value)) {
    const condition = lower(rewriter, value.condition);
    const [yes, no] = [value.whenTrue, value.whenFalse].map((side) =>
      activation.collect(() => lowerReturn(rewriter, side)),
    );
    activation.add(branch(condition, yes, no));
  } else if (ts.isCallExpression(value) && suspensions.calls.has(value) && !ts.isOptionalChain(value)) {
    activation.add(`return ${tailCallText(rewriter, value)};`);
  } else {
    activation.add(activation.returning(lower(rewriter, node)));
  }
}

function tailCallText(rewriter: Rewriter, node: ts.CallExpression): string {
  const call = callText(rewriter, node, undefined);
  if (activationOf(rewriter).isTwin) return call;
  if (!rewriter.options.servesDirectCode || rewriter.suspensions.calls.get(node) !== "twin")
    return `$$passOn(this, ${call})`;
  const callee = unwrapped(node.expression);
  const twin = rewriter.options.twinOf(callee);
  return `(typeof this === "boolean" ? ${twin} : ${callee.getText()})${call.slice(twin.length)}`;
}

/** Initializes a variable or a pattern. */
export function assign(rewriter: Rewriter, target: ts.Node, value: string): void {
  if (rewriter.suspensions.within(target)) rewriter.refuse(target, switchInPattern());
  activationOf(rewriter).add(`(${rewriter.text(target)} = ${value});`);
}

/** The text of a node, given that of some of its parts. */
export function replacing(rewriter: Rewriter, node: ts.Node, parts: readonly ts.Node[], texts: string[]): string {
  parts.forEach((part, index) => rewriter.replacements.set(part, texts[index]));
  const text = rewriter.children(node);
  for (const part of parts) rewriter.replacements.delete(part);
  return text;
}

/** In the order of their evaluation. */
function operandsOf(node: ts.Node): ts.Expression[] {
  if (ts.isArrayLiteralExpression(node))
    return node.elements.filter((each) => !ts.isOmittedExpression(each)).flatMap(inner);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(operandsOf);
  if (ts.isPropertyAssignment(node)) return [...operandsOf(node.name), node.initializer];
  if (ts.isShorthandPropertyAssignment(node)) return [node.name];
  if (ts.isTemplateExpression(node)) return node.templateSpans.map(({ expression }) => expression);
  if (ts.isTaggedTemplateExpression(node)) {
    const tag = isMember(node.tag) ? node.tag.expression : node.tag;
    return [tag, ...operandsOf(node.template)];
  }
  if (ts.isNewExpression(node)) return [node.expression, ...(node.arguments ?? []).flatMap(inner)];
  if (ts.isBinaryExpression(node)) return [node.left, node.right];
  if (ts.isPrefixUnaryExpression(node)) return [node.operand];
  const hasOne =
    ts.isComputedPropertyName(node) ||
    ts.isSpreadAssignment(node) ||
    ts.isTypeOfExpression(node) ||
    ts.isVoidExpression(node) ||
    ts.isExpressionWithTypeArguments(node);
  return hasOne ? [node.expression] : [];
}

function inner(member: ts.Expression): ts.Expression {
  return ts.isSpreadElement(member) ? member.expression : member;
}

/** Whether it gives the same whenever it is evaluated. */
function isFixed(rewriter: Rewriter, node: ts.Expression): boolean {
  if (ts.isIdentifier(node)) return !rewriter.scopes.bindings.get(node)?.isAssigned;
  const isResult = rewriter.suspensions.calls.has(node) && !ts.isOptionalChain(node);
  return isResult || ts.isLiteralExpression(node) || ts.isArrowFunction(node) || node.kind === SyntaxKind.ThisKeyword;
}

/** With `keep`, the value is taken now, because a later call could change it. */
function lowerOperand(rewriter: Rewriter, node: ts.Expression, keep: boolean): string {
  const text = lower(rewriter, node);
  if (!keep) return text;
  const { parent } = node;
  const activation = activationOf(rewriter);
  if (ts.isSpreadElement(parent)) return activation.pin(`[...${text}]`);
  if (ts.isSpreadAssignment(parent)) return activation.pin(`{ ...${text} }`);
  if (ts.isTemplateSpan(parent) && !ts.isTaggedTemplateExpression(parent.parent.parent))
    return activation.pin(`\`\${${text}}\``);
  return isFixed(rewriter, node) ? text : activation.pin(text);
}

function lowerInOrder(rewriter: Rewriter, operands: readonly ts.Expression[]): string[] {
  const last = operands.findLastIndex((operand) => rewriter.suspensions.within(operand));
  return operands.map((operand, index) => lowerOperand(rewriter, operand, index < last));
}

/** Something to assign to, to delete or to call. With `keep`, the text can be used later, and more than once. */
function reference(rewriter: Rewriter, node: ts.Expression, keep: boolean): string {
  const target = unwrapped(node);
  if (isMember(target)) return lowerMember(rewriter, target, undefined, keep);
  if (rewriter.suspensions.within(target)) rewriter.refuse(target, switchInPattern());
  return rewriter.text(target);
}

/** `a?.b(call())` becomes `$1 = undefined; chain: { $2 = a; if ($2 is nullish) break chain; ...; $1 = $2.b($3); }`. */
function lowerChain(rewriter: Rewriter, node: ts.Expression): string {
  const activation = activationOf(rewriter);
  const result = activation.pin("undefined");
  const label = activation.newLabel();
  const steps = activation.collect(() => activation.add(`${result} = ${lowerLink(rewriter, node, label)};`));
  activation.add(labelled(label, steps));
  return result;
}

/** `chain` is the label that ends the optional chain that the node may be part of. */
function lowerLink(rewriter: Rewriter, node: ts.Expression, chain: string | undefined): string {
  if (isMember(node)) return lowerMember(rewriter, node, chain, false);
  if (ts.isNonNullExpression(node)) return lowerLink(rewriter, node.expression, chain);
  if (!ts.isCallExpression(node)) return lower(rewriter, node);
  const call = callText(rewriter, node, chain);
  const convention = rewriter.suspensions.calls.get(node);
  if (convention === undefined) return call;
  const activation = activationOf(rewriter);
  const target = activation.newSlot();
  activation.add({ form: "call", target, call, last: ++activation.points });
  return target;
}

/** What a member is taken from, or what is called. */
function lowerBase(
  rewriter: Rewriter,
  link: Member | ts.CallExpression,
  chain: string | undefined,
  keep: boolean,
): string {
  const { expression, questionDotToken } = link;
  const isOptional = chain !== undefined && questionDotToken !== undefined;
  const callee = ts.isCallExpression(link) ? unwrapped(expression) : undefined;
  let text: string;
  if (callee !== undefined && isMember(callee)) {
    text = lowerMember(rewriter, callee, chain, keep || isOptional);
  } else if (chain !== undefined && ts.isOptionalChain(expression)) {
    text = lowerLink(rewriter, expression, chain);
    if (keep || isOptional) text = activationOf(rewriter).pin(text);
  } else {
    text = lowerOperand(rewriter, expression, keep || isOptional);
  }
  if (isOptional) activationOf(rewriter).add(`if (${text} === undefined || ${text} === null) break ${chain};`);
  return text;
}

function lowerMember(rewriter: Rewriter, node: Member, chain: string | undefined, keep: boolean): string {
  const isOptional = chain === undefined && node.questionDotToken !== undefined;
  if (ts.isPropertyAccessExpression(node))
    return `${lowerBase(rewriter, node, chain, keep)}${isOptional ? "?." : "."}${node.name.text}`;
  const object = lowerBase(rewriter, node, chain, keep || rewriter.suspensions.within(node.argumentExpression));
  return `${object}${isOptional ? "?." : ""}[${lowerOperand(rewriter, node.argumentExpression, keep)}]`;
}

function callText(rewriter: Rewriter, node: ts.CallExpression, chain: string | undefined): string {
  const convention = rewriter.suspensions.calls.get(node);
  const keep = node.arguments.some((argument) => rewriter.suspensions.within(argument));
  const method = unwrapped(node.expression);
  const head =
    convention === "twin"
      ? rewriter.options.twinOf(method)
      : convention === "method" && ts.isPropertyAccessExpression(method)
        ? `${lowerBase(rewriter, method, chain, keep)}, "${method.name.text}"`
        : lowerBase(rewriter, node, chain, keep);
  const operands = lowerInOrder(rewriter, node.arguments.map(inner)).map((text, index) =>
    ts.isSpreadElement(node.arguments[index]) ? `...${text}` : text,
  );
  if (convention === "method") return `$$callMethod(${[head, ...operands].join(", ")})`;
  return convention === "value"
    ? `${head}.call(${["true", ...operands].join(", ")})`
    : `${head}(${operands.join(", ")})`;
}

function lowerChoice(rewriter: Rewriter, node: ts.ConditionalExpression): string {
  const activation = activationOf(rewriter);
  const condition = lower(rewriter, node.condition);
  const result = activation.newSlot();
  const [yes, no] = [node.whenTrue, node.whenFalse].map((side) =>
    activation.collect(() => activation.withSlots(() => activation.add(`${result} = ${lower(rewriter, side)};`))),
  );
  activation.add(branch(condition, yes, no));
  return result;
}

function shortCircuit(rewriter: Rewriter, left: string, test: (left: string) => string, right: () => string): string {
  const activation = activationOf(rewriter);
  const result = activation.pin(left);
  const steps = activation.collect(() => activation.withSlots(() => activation.add(`${result} = ${right()};`)));
  activation.add(branch(test(result), steps));
  return result;
}

function lowerAssignment(rewriter: Rewriter, { left, operatorToken, right }: ts.BinaryExpression): string {
  const operator = operatorToken.getText().slice(0, -1);
  const keep = rewriter.suspensions.within(right);
  const target = reference(rewriter, left, keep);
  if (operator === "" || !keep) return `(${target} ${operator}= ${lower(rewriter, right)})`;
  const test = SHORT_CIRCUITS[operator];
  if (test !== undefined) return shortCircuit(rewriter, target, test, () => `${target} = ${lower(rewriter, right)}`);
  const before = activationOf(rewriter).pin(target);
  return `(${target} = ${before} ${operator} (${lower(rewriter, right)}))`;
}
