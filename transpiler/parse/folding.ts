/** The values that perl works out as it compiles. It leaves to run time whatever would warn or die. */
import * as runtime from "../../runtime/index.js";
import { findGlob, HINT_INTEGER, resultIfQuiet } from "../../runtime/internal.js";
import type { Value } from "../../runtime/index.js";
import type { Binary, Builtin, Expression } from "./syntax.js";
import { membersOf, unwrapped } from "./children.js";

export interface Constant {
  readonly value: Value;
}

/** By name, since `convert` gives each input a fresh runtime. */
const FUNCTIONS = [
  ...(["abs", "atan2", "cos", "exp", "hex", "int", "log", "oct", "sin", "sqrt"] as const),
  ...(["chr", "fc", "lc", "lcfirst", "length", "ord", "quotemeta", "uc", "ucfirst"] as const),
];
const LIST_FUNCTIONS = ["join", "pack", "sprintf"];

/** No message depends on the length of a string, so a long one is not made. */
const MOST_REPEATS = 100;

function operated({ operator }: Binary, left: Value, right: Value, isInteger: boolean): Constant | undefined {
  const whole = (value: Value): Value => (isInteger ? runtime.asWhole(value) : value);
  const size = (): number => Math.abs(Number(runtime.toNumber(right)));
  switch (operator) {
    case "isa":
    case "~~":
      return undefined;
    case "xor":
      return { value: runtime.isTrue(left) !== runtime.isTrue(right) };
    case "cmp":
      return { value: runtime.compareStrings(left, right) };
    case "<=>":
      return { value: runtime.compareNumbers(whole(left), whole(right)) };
    case "eq":
    case "ne":
    case "lt":
    case "gt":
    case "le":
    case "ge":
      return { value: runtime.compare(left, operator, right) };
    case "==":
    case "!=":
    case "<":
    case ">":
    case "<=":
    case ">=":
      return { value: runtime.compare(whole(left), operator, whole(right)) };
    default: {
      // An error would reach a hook of the program's.
      if (/[/%]/.test(operator) && (operator === "%" || isInteger ? size() < 1 : size() === 0)) return undefined;
      const operand = operator === "x" && size() > MOST_REPEATS ? MOST_REPEATS : right;
      return { value: (isInteger ? runtime.operateOnIntegers : runtime.operate)(left, operator, operand) };
    }
  }
}

function applied({ name }: Builtin, [first, ...rest]: readonly Value[]): Constant | undefined {
  if (name === "join" || name === "pack" || name === "sprintf") return { value: runtime[name](first, ...rest) };
  const number = Number(runtime.toNumber(first));
  if ((name === "sqrt" && number < 0) || (name === "log" && number <= 0)) return undefined;
  const compute: (first: Value, second: Value) => Value = runtime[FUNCTIONS.find((each) => each === name)!];
  return { value: compute(first, rest[0]) };
}

/** The operand that is left of a `?:`, `&&`, `||` or `//` whose condition is constant, and so on inward. */
export function survivorOf(written: Expression, hints: number): Expression {
  const node = unwrapped(written);
  if (node.kind !== "conditional" && node.kind !== "logical") return node;
  const test = constantOf(node.kind === "logical" ? node.left : node.condition, hints);
  if (test === undefined) return node;
  const holds = runtime.isTrue(test.value);
  if (node.kind === "conditional") return survivorOf(holds ? node.whenTrue : node.whenFalse, hints);
  const stops = node.operator === "//" ? test.value !== undefined : holds === (node.operator === "||");
  return survivorOf(stops ? node.left : node.right, hints);
}

function evaluated(node: Expression, hints: number): Constant | undefined {
  const from = (
    operands: readonly Expression[],
    compute: (values: Value[]) => Constant | undefined,
  ): Constant | undefined => {
    const values: Value[] = [];
    for (const operand of operands) {
      const constant = constantOf(operand, hints);
      // An object could overload the operator.
      if (constant === undefined || runtime.isTrue(runtime.ref(constant.value))) return undefined;
      values.push(constant.value);
    }
    return resultIfQuiet(() => compute(values));
  };
  switch (node.kind) {
    case "number":
      return node;
    case "string":
      return node.wide ? { value: runtime.wide(node.value) } : node;
    case "call": {
      if (node.callee.kind !== "subName") return undefined;
      const code = findGlob(node.callee.variable.name)?.code;
      const rounding = /^builtin::(floor|ceil)$/.exec(code?.name ?? "")?.[1];
      if (rounding !== undefined && node.arguments?.length === 1)
        return from(node.arguments, ([value]) => ({
          value: (rounding === "floor" ? Math.floor : Math.ceil)(Number(runtime.toNumber(value, rounding))),
        }));
      const constant = node.isConstant === true ? (code?.constant ?? { value: 1 }) : undefined;
      return constant?.value === undefined ? undefined : constant;
    }
    case "interpolation":
      return from(node.parts, (values) => ({ value: runtime.join("", values) }));
    case "unary":
      return from([node.operand], ([value]) => ({
        value: (node.operator === "!" ? runtime.not : node.operator === "-" ? runtime.negate : runtime.bitNot)(value),
      }));
    case "binary":
      // The right one first, as a long chain grows on the left.
      return node.operator !== "x" || node.left.kind !== "list"
        ? from([node.right, node.left], ([right, left]) => operated(node, left, right, (hints & HINT_INTEGER) !== 0))
        : undefined;
    case "builtin":
      if (/^__(PACKAGE|FILE|LINE)__$/.test(node.name)) return { value: 1 };
      if (node.arguments.length === 0 || ![...FUNCTIONS, ...LIST_FUNCTIONS].includes(node.name)) return undefined;
      return from(membersOf(node.arguments), (values) => applied(node, values));
    default:
      return undefined;
  }
}

const known = new WeakMap<Expression, Constant | undefined>();

/** Only messages may depend on the value: where it is not known, it is 1. `hints` is `$^H`. */
export function constantOf(written: Expression, hints: number): Constant | undefined {
  if (written.kind === "variable" || written.kind === "element") return undefined;
  if (!known.has(written)) known.set(written, evaluated(survivorOf(written, hints), hints));
  return known.get(written);
}
