/**
 * The types of what a sub returns. It takes three things for granted: operands do not overload their operators, a sub
 * does not assign to its arguments, and a method returns in every subclass what it returns in its own.
 */
import { builtinDeclaration } from "../../runtime/internal.js";
import { aggregateSigil, isListTarget, membersOf, unwrapped } from "../parse/children.js";
import { lastToRun } from "../analyze/usage.js";
import type { Variable } from "../parse/environment.js";
import type { Assignment, Block, Builtin, Expression, MethodCall, Statement, Sub } from "../parse/syntax.js";
import { isInside, isSub, nodesIn, type Visit } from "../parse/syntax-nodes.js";
import { argumentIndex, isShift } from "./parameters.js";

/** The members of a union, as TypeScript; but `SELF` is the sub's own class, and `new Name` what that class makes. */
export type Union = readonly string[];

export const SELF = "this";
export const UNKNOWN: Union = ["unknown"];
const [STRING, NUMBER, BOOLEAN, UNDEFINED] = [["string"], ["number"], ["boolean"], ["undefined"]];
const CLASS = "class name";

export interface Results {
  readonly scalar: Union;
  /** Of each value in list context. */
  readonly member: Union;
}

const ANYTHING: Results = { scalar: UNKNOWN, member: UNKNOWN };
const NOTHING: Results = { scalar: [], member: [] };
const EMPTY_LIST: Results = { scalar: UNDEFINED, member: [] };
const NEVER_RETURNS = /^(?:die|exit)$|::(?:croak|confess)$/;
const CHANGES_OPERANDS = new Set("chomp chop undef read sysread open opendir tie splice substr vec".split(" "));
const BUILTINS = new Map<string, Results>([
  ...["lc", "uc", "fc", "lcfirst", "ucfirst", "ref", "__FILE__"].map((name) => [name, one(STRING)] as const),
  ...["int", "abs", "sqrt", "push", "unshift", "__LINE__"].map((name) => [name, one(NUMBER)] as const),
  ["defined", one(BOOLEAN)],
  ["exists", one(BOOLEAN)],
  ["undef", one(UNDEFINED)],
  ["length", one(["number", "undefined"])],
  ["substr", one(["string", "undefined"])],
  ["keys", { scalar: NUMBER, member: STRING }],
  ["values", { scalar: NUMBER, member: UNKNOWN }],
  ["__PACKAGE__", one([CLASS])],
]);
const DECLARED = { boolean: BOOLEAN, number: NUMBER, numeric: NUMBER, string: STRING, plain: UNKNOWN, never: [] };

function one(type: Union): Results {
  return { scalar: type, member: type };
}

function union(...types: Union[]): Union {
  const members = [...new Set(types.flat())];
  return members.includes("unknown") ? UNKNOWN : members;
}

function either(...results: Results[]): Results {
  return {
    scalar: union(...results.map(({ scalar }) => scalar)),
    member: union(...results.map(({ member }) => member)),
  };
}

function inner(type: Union): string {
  const named = type.map((each) => (each === CLASS ? "string" : each.startsWith("new ") ? "unknown" : each));
  return union(named).join(" | ") || "unknown";
}

function arrayOf(type: Union): Union {
  return [/ /.test(inner(type)) ? `(${inner(type)})[]` : `${inner(type)}[]`];
}

/** What is in a variable can be changed through it, so only the kind of an array or a hash is certain. */
function stored(type: Union): Union {
  return union(
    type.map((each) => (each.endsWith("[]") ? "unknown[]" : each[0] === "{" ? "Record<string, unknown>" : each)),
  );
}

function variableOf(node: Expression | undefined): Variable | undefined {
  const use = node?.kind === "declaration" ? node.variables[0] : node?.kind === "local" ? node.target : node;
  return use?.kind === "variable" && use.variable.kind === "lexical" ? use.variable : undefined;
}

export interface Surroundings {
  /** What the first argument is, and its variable. */
  readonly invocant: "object" | "class" | undefined;
  readonly first: Variable | undefined;
  readonly packageName: string;
  resultsOf(qualifiedName: string): Results | undefined;
}

class Inference {
  /** For an array, the type of its members. */
  private readonly variables = new Map<Variable, Union>();
  /** Something else can change them at any time. */
  private readonly escaped = new Set<Variable>();
  private readonly invocant: Union;
  private returned = NOTHING;

  constructor(private readonly around: Surroundings) {
    this.invocant = around.invocant === undefined ? UNKNOWN : [around.invocant === "object" ? SELF : CLASS];
  }

  run({ body }: Sub): Results {
    if (this.around.first !== undefined) this.variables.set(this.around.first, this.invocant);
    for (const statement of body.statements) {
      const visits = nodesIn(statement);
      const whole = statement.kind === "expression" ? statement.expression : undefined;
      // The second pass is for what one turn of a loop leaves to the next.
      for (const visit of whole === undefined ? [...visits, ...visits] : visits.toReversed())
        this.noteChange(visit, visit.node === whole);
      for (const visit of visits) this.noteReturn(visit);
    }
    const { scalar, member } = either(this.returned, this.ofBlock(body));
    const named = (type: Union): Union => union(type.map((each) => (each === CLASS ? "string" : each)));
    return { scalar: named(scalar), member: named(member) };
  }

  private noteReturn(visit: Visit): void {
    const { node } = visit;
    if (node.kind === "jump" && node.keyword === "goto") this.returned = ANYTHING;
    if (node.kind !== "return" || isInside(visit, (outer) => isSub(outer) || outer.kind === "evalBlock")) return;
    this.returned = either(this.returned, node.value === undefined ? EMPTY_LIST : this.of(node.value));
  }

  private store(target: Expression | undefined, type: Union, visit: Visit, replaces: boolean = false): void {
    const node = target && unwrapped(target);
    const variable = variableOf(node?.kind === "element" || node?.kind === "slice" ? node.container : node);
    if (variable === undefined) {
      const parts =
        node?.kind === "conditional" ? [node.whenTrue, node.whenFalse] : node?.kind === "list" ? node.items : [];
      for (const part of node?.kind === "assignment" ? [node.target] : parts) this.store(part, UNKNOWN, visit);
      return;
    }
    const isFresh = node?.kind === "declaration";
    if (!isFresh && isInside(visit, isSub)) this.escaped.add(variable);
    const before = isFresh || (replaces && node?.kind === "variable") ? [] : (this.variables.get(variable) ?? UNKNOWN);
    this.variables.set(variable, union(before, stored(node?.kind === "element" ? [...type, "undefined"] : type)));
  }

  private noteAssignment(node: Assignment, visit: Visit, isCertain: boolean): void {
    const { target, value } = node;
    if (target.kind === "declaration" && target.variables.some((use) => use && use.variable === this.around.first))
      return;
    if (aggregateSigil(target) !== undefined) return this.store(target, this.of(value).member, visit, isCertain);
    if (!isListTarget(target)) return this.store(target, this.of(node).scalar, visit, isCertain);
    for (const part of target.kind === "declaration" ? target.variables : [target]) this.store(part, UNKNOWN, visit);
  }

  private noteChange(visit: Visit, isCertain: boolean): void {
    const { node, parent } = visit;
    if (node.kind === "assignment") this.noteAssignment(node, visit, isCertain);
    else if (node.kind === "declaration" && parent?.node.kind !== "assignment" && node.declarator === "my")
      for (const use of node.variables.filter((each) => each !== undefined))
        this.variables.set(use.variable, use.sigil === "$" ? UNDEFINED : []);
    else if (node.kind === "increment") this.store(node.target, NUMBER, visit);
    else if (node.kind === "substitution" && !node.pattern.flags.includes("r")) this.store(node.target, STRING, visit);
    else if (node.kind === "transliteration") this.store(node.target, STRING, visit);
    else if (node.kind === "dereference" && this.of(node.reference).scalar.includes("undefined"))
      this.store(node.reference, UNKNOWN, visit);
    else if (node.kind === "evalString") for (const variable of node.visible.values()) this.escaped.add(variable);
    else if (node.kind === "reference" && aggregateSigil(node.operand) === undefined)
      for (const member of membersOf([node.operand])) if (member.kind === "variable") this.escaped.add(member.variable);
    if (node.kind === "foreach" || (node.kind === "modified" && node.modifier === "for")) this.noteLoop(visit);
    if (node.kind !== "builtin") return;
    const [first, ...others] = node.arguments;
    if (node.name === "push" || node.name === "unshift") this.store(first, this.ofList(others), visit);
    else if (node.name === "chomp" || node.name === "chop") this.store(first, STRING, visit);
    else if (node.name === "bless" && first !== undefined) this.store(first, this.of(node).scalar, visit, isCertain);
    else if (CHANGES_OPERANDS.has(node.name) && (node.name !== "substr" || node.arguments.length > 3))
      for (const operand of node.arguments) this.store(operand, UNKNOWN, visit);
  }

  /** A loop's variable is an alias: substitutions make strings of the list, and an assignment to it anything. */
  private noteLoop(visit: Visit): void {
    const { node: loop } = visit;
    if (loop.kind !== "foreach" && loop.kind !== "modified") return;
    const list = loop.kind === "foreach" ? loop.list : loop.operand;
    const aliases = loop.kind === "foreach" ? loop.variables.map(({ name }) => name) : ["main::_"];
    const isAlias = (node?: Expression): boolean =>
      node === undefined || (node.kind === "variable" && aliases.includes(node.variable.name));
    for (const { node } of nodesIn(loop.kind === "foreach" ? loop.body : loop.expression)) {
      if (!("target" in node) || node.kind === "match" || node.kind === "jump" || !isAlias(node.target)) continue;
      const type = node.kind === "substitution" || node.kind === "transliteration" ? STRING : UNKNOWN;
      for (const member of membersOf([list])) this.store(member, type, visit);
    }
    if (loop.kind === "foreach" && loop.variables.length === 1)
      this.variables.set(loop.variables[0], this.of(list).member);
  }

  private ofList(nodes: readonly Expression[]): Union {
    return union(...nodes.map((node) => this.of(node).member));
  }

  private ofBlock(block: Block): Results {
    const last: Statement | undefined = lastToRun(block);
    if (last === undefined) return EMPTY_LIST;
    if (last.kind === "expression") return this.of(last.expression);
    if (last.kind !== "if" || last.otherwise === undefined) return ANYTHING;
    return either(this.ofBlock(last.otherwise), ...last.branches.map((branch) => this.ofBlock(branch.block)));
  }

  private ofVariable(variable: Variable): Union {
    return this.escaped.has(variable) ? UNKNOWN : (this.variables.get(variable) ?? UNKNOWN);
  }

  private ofOperator(operator: string, left: Expression, right: Expression): Results {
    if (operator === "&&") return either(one(this.of(left).scalar), this.of(right));
    if (operator === "||" || operator === "//")
      return either(one(this.of(left).scalar.filter((each) => each !== "undefined")), this.of(right));
    if (operator === "x" && left.kind === "list") return { scalar: STRING, member: this.of(left).member };
    if (/^(?:[.x]|[&|^]\.)$/.test(operator)) return one(STRING);
    if (/^[&|^]$/.test(operator)) return one(["number", "string"]);
    return one(/^(?:[-+*/%]|\*\*|<<|>>|<=>|cmp)$/.test(operator) ? NUMBER : BOOLEAN);
  }

  private ofHash(items: readonly Expression[]): Union {
    const members = membersOf(items);
    const fields = new Map<string, string>();
    for (let index = 0; index < members.length; index += 2) {
      const [key, value] = [members[index], members.at(index + 1)];
      const isSingle =
        value !== undefined && !isListTarget(value) && value.kind !== "call" && value.kind !== "methodCall";
      const results = isSingle ? this.of(value) : undefined;
      // Only a value that is the same in both contexts is surely one.
      if (key.kind !== "string" || !/^[A-Za-z_]\w*$/.test(key.value) || results === undefined) return stored(["{"]);
      if (results === ANYTHING || results.scalar !== results.member) return stored(["{"]);
      fields.set(key.value, inner(results.scalar.includes(SELF) ? UNKNOWN : results.scalar));
    }
    return fields.size === 0
      ? stored(["{"])
      : [`{ ${[...fields].map(([key, type]) => `${key}: ${type}`).join("; ")} }`];
  }

  private ofBuiltin(node: Builtin): Results {
    const { name, arguments: operands } = node;
    if (NEVER_RETURNS.test(name)) return NOTHING;
    if (name === "scalar" && operands.length === 1) return one(this.of(operands[0]).scalar);
    if (name === "reverse") return { scalar: STRING, member: this.ofList(operands) };
    if (name === "split") {
      const [separator] = operands;
      const parts = separator?.kind === "match" ? separator.pattern.parts : operands.slice(0, 1);
      const mayCapture = parts.some((part) => part.kind !== "string" || /\((?!\?[:=!]|\?<[=!])/.test(part.value));
      return { scalar: NUMBER, member: mayCapture ? ["string", "undefined"] : STRING };
    }
    if (name === "bless") {
      const into = operands.at(1);
      const isOwn =
        into?.kind === "string" ? into.value === this.around.packageName : this.around.invocant !== undefined;
      return one([into === undefined || isOwn || this.of(into).scalar.includes(CLASS) ? SELF : "PerlObject"]);
    }
    if (name === "length" && operands.length === 1 && /^(?:string|number)$/.test(inner(this.of(operands[0]).scalar)))
      return one(NUMBER);
    const declaration = builtinDeclaration(name);
    const declared =
      declaration?.returns && declaration.list === undefined ? one(DECLARED[declaration.returns]) : ANYTHING;
    return BUILTINS.get(name) ?? declared;
  }

  private ofMethod({ invocant, method }: MethodCall): Results {
    if (typeof method !== "string") return ANYTHING;
    const className =
      invocant.kind === "bareword" ? invocant.name : invocant.kind === "string" ? invocant.value : undefined;
    const type = inner(this.of(invocant).scalar.map((each) => (each === CLASS ? SELF : each)));
    const isOwn = className === undefined ? type === SELF : className === this.around.packageName;
    if (!isOwn) return className !== undefined && method === "new" ? one([`new ${className}`]) : ANYTHING;
    const known = this.around.resultsOf(`${this.around.packageName}::${method}`);
    return known ?? (/^(?:SUPER::)?new$/.test(method) ? one([SELF]) : ANYTHING);
  }

  private of(node: Expression): Results {
    switch (node.kind) {
      case "number":
      case "lastIndex":
      case "increment":
        return one(NUMBER);
      case "string":
      case "interpolation":
        return one(STRING);
      case "variable": {
        const type = this.ofVariable(node.variable);
        if (/^main::[1-9]\d*$/.test(node.variable.name)) return one(["string", "undefined"]);
        return node.sigil === "$" ? one(type) : { scalar: NUMBER, member: node.sigil === "@" ? type : UNKNOWN };
      }
      case "dereference":
        return node.sigil === "@" || node.sigil === "%" ? { scalar: NUMBER, member: UNKNOWN } : one(UNKNOWN);
      case "element":
        return one(argumentIndex(node) === 0 && this.around.first === undefined ? this.invocant : UNKNOWN);
      case "binary":
      case "logical":
        return this.ofOperator(node.operator, node.left, node.right);
      case "comparisonChain":
        return one(BOOLEAN);
      case "unary":
        return one(
          node.operator === "!"
            ? BOOLEAN
            : inner(this.of(node.operand).scalar) === "number"
              ? NUMBER
              : ["number", "string"],
        );
      case "assignment":
        if (isListTarget(node.target)) return { scalar: NUMBER, member: UNKNOWN };
        return one(
          (node.operator === undefined ? this.of(node.value) : this.ofOperator(node.operator, node.target, node.value))
            .scalar,
        );
      case "conditional": {
        const [whenTrue, whenFalse, test] = [
          this.of(node.whenTrue),
          this.of(node.whenFalse),
          unwrapped(node.condition),
        ];
        if (test.kind === "builtin" && test.name === "wantarray")
          return { scalar: whenFalse.scalar, member: whenTrue.member };
        const both = either(whenTrue, whenFalse);
        return [whenTrue, whenFalse].every((each) => each !== ANYTHING && each.scalar === each.member)
          ? one(both.scalar)
          : both;
      }
      case "list":
        if (node.items.length <= 1) return node.items.length === 0 ? EMPTY_LIST : this.of(node.items[0]);
        return { scalar: this.of(node.items.at(-1)!).scalar, member: this.ofList(node.items) };
      case "reference": {
        const sigil = aggregateSigil(node.operand);
        return sigil === undefined
          ? ANYTHING
          : one(sigil === "@" ? arrayOf(this.of(node.operand).member) : stored(["{"]));
      }
      case "anonymousArray":
        return one(arrayOf(this.ofList(node.items)));
      case "anonymousHash":
        return one(this.ofHash(node.items));
      case "anonymousSub":
        return one(["PerlFunction"]);
      case "quotedPattern":
        return one(["PerlObject"]);
      case "match":
        return { scalar: BOOLEAN, member: ["string", "number", "boolean", "undefined"] };
      case "substitution":
        return one(node.pattern.flags.includes("r") ? STRING : ["number", "boolean"]);
      case "map":
        return {
          scalar: NUMBER,
          member: (node.body.kind === "block" ? this.ofBlock(node.body) : this.of(node.body)).member,
        };
      case "grep":
      case "sort":
        return { scalar: node.kind === "grep" ? NUMBER : UNKNOWN, member: this.ofList(node.list) };
      case "doBlock":
        return this.ofBlock(node.block);
      case "builtin":
        return isShift(node) ? one(UNKNOWN) : this.ofBuiltin(node);
      case "call":
        if (node.callee.kind !== "subName") return ANYTHING;
        return (
          this.around.resultsOf(node.callee.variable.name) ??
          (NEVER_RETURNS.test(node.callee.variable.name) ? NOTHING : ANYTHING)
        );
      case "methodCall":
        return this.ofMethod(node);
      case "return":
        return NOTHING;
      default:
        return ANYTHING;
    }
  }
}

export function inferResults(sub: Sub, around: Surroundings): Results {
  return new Inference(around).run(sub);
}
