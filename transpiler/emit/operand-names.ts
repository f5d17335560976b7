/** The names that perl gives to undefined operands in its warnings. The runtime's file of this name has their format. */
import { HINT_STRICT_REFS, levelIn, quotedKey } from "../../runtime/internal.js";
import { isListAssignment, membersOf, operandsOf, unwrapped } from "../analyze/children.js";
import { isConstant } from "../analyze/effects.js";
import { isSingle } from "../analyze/single.js";
import { kindOf } from "../analyze/value-kinds.js";
import type { Variable } from "../parse/environment.js";
import type { Builtin, Element, Expression, Statement } from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
import { onlyExpressionOf, operationsOf, type Operation } from "./warned-operations.js";

/** Without the characters that the table uses itself. */
const WRITABLE = /^(?:(?![,;|])[ -~])*$/;

function variableName(variable: Variable): string | undefined {
  const name = variable.kind === "lexical" ? variable.name : variable.name.replace(/^main::/, "");
  return WRITABLE.test(name) ? name : undefined;
}

/** Perl does not read a special variable such as `$1` again for a name. */
function isOrdinaryScalar(node: Expression): boolean {
  return node.kind === "variable" && node.sigil === "$" && !/^main::[^A-Za-z_]/.test(node.variable.name);
}

function subscriptOf({ container, key: written }: Element): string {
  const key = unwrapped(written);
  const isNegative = key.kind === "unary" && key.operator === "-" && key.operand.kind === "number";
  const literal = isNegative ? key.operand : key;
  if (literal.kind !== "string" && literal.kind !== "number")
    return isConstant(key) || isOrdinaryScalar(key) ? "?" : "*";
  const text = `${isNegative ? "-" : ""}${literal.value}`;
  if (container.sigil === "@") return /^-?\d+$/.test(text) ? text : "?";
  return WRITABLE.test(text) && text.length < 32 ? quotedKey(text) : "?";
}

function elementName(node: Element, isAlone: boolean): string {
  // Perl names no element that is reached through a reference.
  const name = node.container.kind === "variable" ? variableName(node.container.variable) : undefined;
  const subscript = subscriptOf(node);
  const brackets = node.container.sigil === "%" ? `{${subscript}}` : `[${subscript}]`;
  return name === undefined ? brackets : `$${name}${brackets}${isAlone ? "" : "!"}`;
}

/** An operand that is alone gets the blame for what a function makes of it. */
function resultNames(emitter: Emitter, { name, arguments: given }: Builtin, isAlone: boolean): string[] {
  const only = given.length === 1 ? unwrapped(given[0]) : undefined;
  if (only === undefined) return ["?"];
  if (name === "scalar" || (isAlone && (name === "length" || name === "delete")))
    return namesOf(emitter, only, isAlone);
  const array =
    isAlone && (name === "shift" || name === "pop") && only.kind === "variable" && variableName(only.variable);
  return [array ? `within @${array}` : "?"];
}

/** What an undefined value of an expression in scalar context can be. */
function namesOf(emitter: Emitter, written: Expression | undefined, isAlone: boolean): string[] {
  if (written === undefined) return ["$_"];
  const node = unwrapped(written);
  switch (node.kind) {
    case "variable": {
      const { variable } = node;
      if (node.sigil !== "$" || (variable.kind === "lexical" && emitter.usage.factsOf(variable).kind === "defined"))
        return [];
      return [variableName(variable)?.replace(/^/, "$") ?? "?"];
    }
    case "element":
      return [elementName(node, isAlone)];
    case "declaration":
      return namesOf(emitter, node.variables[0], isAlone);
    case "local":
      return namesOf(emitter, node.target, isAlone);
    case "increment":
      return node.operator === "--" && !node.prefix ? (isAlone ? namesOf(emitter, node.target, true) : ["?"]) : [];
    case "assignment":
      return isListAssignment(node) || !/^(&&|\|\||\/\/|)$/.test(node.operator ?? "")
        ? []
        : namesOf(emitter, node.target, false);
    case "conditional":
      if (node.condition.kind === "number")
        return namesOf(emitter, node.condition.value === 0 ? node.whenFalse : node.whenTrue, isAlone);
      return [node.whenTrue, node.whenFalse].flatMap((side) => namesOf(emitter, side, false));
    case "logical":
      return [
        ...(node.operator === "&&" ? namesOf(emitter, node.left, false) : []),
        ...namesOf(emitter, node.right, isAlone && isConstant(node.left)),
      ];
    case "doBlock": {
      const only = onlyExpressionOf(node.block);
      return only === undefined ? ["?"] : namesOf(emitter, only, isAlone);
    }
    case "binary":
      return node.operator === "<=>" ? ["?"] : [];
    case "interpolation":
    case "unary":
    case "comparisonChain":
    case "reference":
    case "anonymousArray":
    case "anonymousHash":
    case "anonymousSub":
    case "bareword":
      return [];
    default:
      if (isConstant(node) || kindOf(node, () => "value") === "defined") return [];
      return node.kind === "builtin" ? resultNames(emitter, node, isAlone) : ["?"];
  }
}

/** The members of a list, with a slice as its elements. */
function spelledOut(nodes: readonly (Expression | undefined)[]): (Expression | undefined)[] {
  return nodes
    .flatMap((node) => (node === undefined ? [node] : membersOf([node])))
    .flatMap((node): (Expression | undefined)[] => {
      const keys = node?.kind === "slice" && !node.pairs ? membersOf([node.keys]) : [];
      if (node?.kind !== "slice" || keys.length < 2 || !keys.every(isSingle)) return [node];
      return keys.map((key) => ({ kind: "element", container: node.container, key, start: key.start }));
    });
}

function listName(node: Expression): string {
  return `@${(node.kind === "variable" && node.sigil === "@" && variableName(node.variable)) || ""}`;
}

function noteOperation(emitter: Emitter, operation: Operation): void {
  const { name, as, operands, listFrom, isCrowded, keepsKeys, isKeyed, silentAt } = operation;
  const from = listFrom ?? operands.length;
  const members = [...operands.slice(0, from), ...spelledOut(operands.slice(from))];
  const isAlone = !isCrowded && members.filter((member) => member === undefined || !isConstant(member)).length === 1;
  let isCounted = true;
  const names = members.map((member, position) => {
    const isList = position >= from && member !== undefined && !isSingle(member) && !isConstant(member);
    isCounted &&= !isList;
    if (isList)
      return isKeyed && (member.kind === "variable" || member.kind === "dereference") && member.sigil === "%"
        ? ""
        : listName(member);
    if (position === silentAt || (isKeyed && isCounted && position % 2 === 1)) return "";
    const hasKey = keepsKeys === true && member?.kind === "element" && isOrdinaryScalar(member.key);
    return [...new Set(namesOf(emitter, member, isAlone || hasKey))].join("|");
  });
  if (names.some((text) => text !== "")) emitter.site?.noteOperation(name, as, names);
}

/** Those that run under the statement's own record. */
function expressionsOf(node: Statement): (Expression | undefined)[] {
  switch (node.kind) {
    case "expression":
      return [node.expression];
    case "modified":
      return [node.expression, node.operand];
    case "if":
      return [node.branches[0].condition];
    case "while":
      return [node.condition];
    case "for":
      return [node.initializer, node.condition, node.step];
    case "foreach":
      return [node.list];
    case "given":
    case "when":
      return [node.topic];
    default:
      return [];
  }
}

/** A block of one expression may have no record of its own. */
function inlinedIn(node: Expression): Expression[] {
  const block =
    "body" in node ? node.body : node.kind === "doBlock" ? node.block : node.kind === "sort" && node.comparator;
  const only = block && block.kind === "block" ? onlyExpressionOf(block) : undefined;
  return only === undefined ? [] : [only];
}

/** Puts the operands of a statement, or of an `elsif`'s condition, into the current record. */
export function noteOperandsOf(emitter: Emitter, subject: Statement | { readonly condition: Expression }): void {
  const { warnings, hints } = "state" in subject ? subject.state : emitter.state;
  if (warnings !== undefined && levelIn(warnings, "uninitialized") === 0) return;
  const roots = "kind" in subject ? expressionsOf(subject) : [subject.condition];
  const isLoop =
    "kind" in subject && (subject.kind === "foreach" || (subject.kind === "modified" && subject.modifier === "for"));
  const counted = isLoop ? unwrapped(roots.at(-1)!) : undefined;
  const pending = roots.filter((root) => root !== undefined).map((root): [Expression, Expression?] => [root]);
  for (const [node, parent] of pending) {
    for (const operation of operationsOf(node, parent, (hints & HINT_STRICT_REFS) !== 0))
      noteOperation(
        emitter,
        node === counted && node.kind === "range" ? { ...operation, as: "foreach loop entry" } : operation,
      );
    for (const operand of [...operandsOf(node), ...inlinedIn(node)])
      pending.push([operand, node.kind === "list" || node.kind === "local" ? parent : node]);
  }
}
