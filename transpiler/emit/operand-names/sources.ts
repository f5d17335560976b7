/**
 * Where an undefined operand can come from, and what perl calls it. An operand that is alone, beside constants, gets the
 * blame unseen. Among several, perl looks for the variable that the value is, and so finds no copy or missing element.
 */
import { escapedForTable, quotedKey, toText } from "../../../runtime/internal.js";
import { aggregateSigil, isListAssignment, membersOf, operandsOf, unwrapped } from "../../parse/children.js";
import { constantOf, survivorOf } from "../../parse/folding.js";
import { isSingle } from "../../analyze/single.js";
import { kindOf } from "../../analyze/value-kinds.js";
import { handsOnVariables } from "../../analyze/yielded.js";
import type { Lexical, Variable } from "../../parse/environment.js";
import type {
  Aggregate,
  Builtin,
  Element,
  Expression,
  ListSlice,
  MapOrGrep,
  Sort,
  Statement,
  VariableUse,
} from "../../parse/syntax.js";
import type { Emitter } from "../emitter.js";
import { inlinedIn, isCrowded } from "./warned-operations.js";

/** `control/operand-table.ts` in the runtime explains the fields. */
export interface Source {
  /** The expression whose value it is, unless there is none to put a mark on. */
  readonly node: Expression | undefined;
  readonly name: string;
  /** For an element: the expression that leaves its miss. */
  readonly read?: Expression;
  /** An element that leaves none. */
  readonly unread?: Element;
  readonly mustExist?: boolean;
  readonly hasStandIn?: boolean;
  /** Its members come more than once. */
  readonly isRepeated?: boolean;
  /** Its members come last first. */
  readonly isReversed?: boolean;
  /** Perl has it among other operands, and searches them. */
  readonly isSought: boolean;
}

export interface Setting {
  readonly isAlone: boolean;
  readonly isList?: boolean;
  /** The operator takes variables, as a sub does. */
  readonly takesVariables?: boolean;
}

const BEYOND: Source = { node: undefined, name: "-", isSought: true };
/** They give perl's own `undef`. */
const WITHOUT_VALUE = new Set(["undef", "length", "pos", "substr", "shift", "pop", "delete", "wantarray"]);

function variableName({ kind, name }: Variable): string {
  const short = kind === "lexical" ? name : name.replace(/^main::(?=.)/s, "");
  return escapedForTable(short.replace(/^\p{Cc}/u, (first) => `^${String.fromCharCode(first.charCodeAt(0) ^ 64)}`));
}

/** Perl does not read a special variable such as `$1` again for a name. */
function isOrdinaryScalar(node: Expression): boolean {
  return node.kind === "variable" && node.sigil === "$" && !/^main::[^A-Za-z_]/.test(node.variable.name);
}

/** `@-`, `@+` and `%+` have no elements to stand in for. */
function isOfMatch(container: Aggregate): boolean {
  return container.kind === "variable" && /^main::[-+]$/.test(container.variable.name);
}

/** `grep defined, ...` and `grep $_, ...`. */
function dropsUndefined(node: MapOrGrep | Sort): boolean {
  const test = node.kind !== "grep" ? undefined : node.body.kind === "block" ? inlinedIn(node).at(0) : node.body;
  const [tested] = test?.kind === "builtin" && test.name === "defined" ? test.arguments : [test];
  return (
    test !== undefined && (tested === undefined || (tested.kind === "variable" && tested.variable.name === "main::_"))
  );
}

function isLexical(node: Expression): boolean {
  return node.kind === "variable" && node.variable.kind === "lexical";
}

function firstRead(node: Expression): Expression {
  const isOperator = /^(list|binary|unary|interpolation|logical|conditional)$/.test(node.kind);
  const first = isOperator ? operandsOf(node).at(0) : undefined;
  return first === undefined ? node : firstRead(first);
}

function elementName(container: Aggregate, subscript: string): string {
  const name = container.kind === "variable" ? `$${variableName(container.variable)}` : "";
  return container.sigil === "%" ? `${name}{${subscript}}` : `${name}[${subscript}]`;
}

export class Sources {
  /** Whether each variable is always defined. */
  private readonly defined = new Map<Lexical, boolean>();

  /** Perl does not join this element's container and key into one operation, and so takes the key for a computed one. */
  private readonly apart: Expression | undefined;

  constructor(
    private readonly emitter: Emitter,
    private readonly hints: number,
    statement: Statement | undefined,
  ) {
    const isResult = statement?.kind === "expression" && emitter.function?.kind === "sub";
    const first =
      isResult && membersOf([statement.expression]).length > 1 ? firstRead(statement.expression) : undefined;
    this.apart = first?.kind === "element" && operandsOf(first).every(isLexical) ? first : undefined;
  }

  survivorOf(node: Expression): Expression {
    return survivorOf(node, this.hints);
  }

  variableName({ sigil, variable }: VariableUse): string {
    return sigil + variableName(variable);
  }

  /** For a member of a loop's list. An element there is made, unless another operator hands it on. */
  mayGiveImmortal(member: Expression): boolean {
    const handsOn = /^(sort|grep|logical|builtin|listSlice)$/.test(member.kind);
    const isTaken = member.kind === "builtin" && /^(shift|pop|delete|scalar|pos|substr)$/.test(member.name);
    const isImmortal = ({ name, read }: Source): boolean =>
      name === "-" || (handsOn && (read?.kind === "element" || read?.kind === "slice"));
    return !isTaken && this.of(member, { isAlone: false, isList: true }).some(isImmortal);
  }

  isConstant(node: Expression): boolean {
    return constantOf(node, this.hints) !== undefined;
  }

  subscriptOf(node: Element): string {
    const { container, key } = node;
    if (node === this.apart) return "*";
    const constant = constantOf(key, this.hints);
    if (constant === undefined) return isOrdinaryScalar(survivorOf(key, this.hints)) ? "?" : "*";
    const text = toText(constant.value);
    return container.sigil === "%" ? escapedForTable(quotedKey(text)) : String(this.wholeNumber(key));
  }

  nameOf(node: Element): string {
    return elementName(node.container, this.subscriptOf(node));
  }

  private isAlwaysDefined(variable: Lexical): boolean {
    const { kind, isAliased, isInitialized, mayBeSkipped, writes } = this.emitter.usage.factsOf(variable);
    if (kind !== "value") return kind === "defined";
    const { isStatic, isVisibleToEval } = this.emitter.names.bindingOf(variable);
    if (isAliased || isStatic || isVisibleToEval || !isInitialized || mayBeSkipped) return false;
    if (!this.defined.has(variable) && this.defined.size < MOST_FOLLOWED) {
      this.defined.set(variable, false);
      const isDefined = writes.every((write) =>
        typeof write === "string"
          ? write === "step" || write === "defined"
          : this.of("value" in write ? write.value : write.operand, { isAlone: false }).length === 0 ||
            ("operator" in write && !/^(&&|\|\||\/\/)$/.test(write.operator)),
      );
      this.defined.set(variable, isDefined);
    }
    return this.defined.get(variable) === true;
  }

  /** The one member of a list that is no constant. A list within it counts as one. */
  loneAmong(nodes: readonly Expression[]): Expression | undefined {
    const [first, second] = nodes.filter((each) => !this.isConstant(each));
    return second !== undefined ? undefined : first?.kind === "list" ? this.loneAmong(first.items) : first;
  }

  private loneOperand(node: Expression): Expression | undefined {
    if (node.kind === "map" && node.body.kind === "block" && inlinedIn(node).length === 0) return undefined;
    const isSplit = node.kind === "builtin" && node.name === "split";
    return this.loneAmong([...operandsOf(node), ...inlinedIn(node)].slice(isSplit ? 1 : 0));
  }

  /** The name for a new value that an expression makes of its operands. */
  blamed(written: Expression | undefined): string {
    if (written === undefined) return "?";
    const node = survivorOf(written, this.hints);
    switch (node.kind) {
      case "call":
      case "methodCall":
      case "dereference":
      case "evalBlock":
      case "listSlice":
        return "?";
      case "variable":
        return `${node.sigil === "$" ? "" : "within "}${node.sigil}${variableName(node.variable)}`;
      case "element":
      case "slice": {
        if (node.container.kind !== "variable") return "?";
        const isKnown = node.kind === "element" && !/^[?*]$/.test(this.subscriptOf(node));
        return isKnown ? this.nameOf(node) : this.blamed(node.container);
      }
      case "increment":
        return this.blamed(node.target);
      case "assignment":
        return this.blamed(isListAssignment(node) ? this.loneAmong([node.value]) : undefined);
      default:
        // These are undefined only of their own accord.
        return isCrowded(node) && !(node.kind === "builtin" && node.name === "splice")
          ? "?"
          : this.blamed(this.loneOperand(node));
    }
  }

  private made(node: Expression, { isAlone }: Setting): Source[] {
    const name = isAlone ? this.blamed(node) : "?";
    const isImmortal = node.kind === "binary" || (node.kind === "builtin" && WITHOUT_VALUE.has(node.name));
    return [{ node, name: name === "?" && isImmortal ? "-" : name, isSought: name === "?" }];
  }

  private members(node: Expression, container: Aggregate, setting: Setting): Source[] {
    const { isAlone, takesVariables: hasStandIn } = setting;
    if (container.kind !== "variable") return [{ node, name: "?", isSought: !isAlone }];
    return [
      { node, name: elementName(container, "*"), read: node, mustExist: !isAlone, hasStandIn, isSought: !isAlone },
    ];
  }

  private ofAll(nodes: readonly Expression[], setting: Setting): Source[] {
    const isAlone = setting.isAlone && this.loneAmong(nodes) !== undefined;
    return membersOf(nodes).flatMap((member) => this.of(member, { ...setting, isAlone }));
  }

  private constantsIn(list: Expression): Expression[] | undefined {
    const members = membersOf([list]);
    return members.length <= MOST_FOLLOWED && members.every((each) => this.isConstant(each)) ? members : undefined;
  }

  private wholeNumber(node: Expression): number {
    return Math.trunc(parseFloat(toText(constantOf(node, this.hints)?.value))) || 0;
  }

  /** The sources of each value of a list whose length is known. */
  spelledOut(node: Expression, setting: Setting): Source[][] | undefined {
    const among = { isAlone: false };
    if (node.kind === "slice" && !node.pairs && setting.takesVariables !== true) {
      const keys = this.constantsIn(node.keys) ?? [];
      const member = (key: Expression): Source[] =>
        this.elementOf({ ...node, kind: "element", key }, node, keys.length === 1 && setting.isAlone);
      return keys.length > 0 ? keys.map(member) : undefined;
    }
    const isRepeat =
      node.kind === "binary" &&
      membersOf([node.left]).length > 1 &&
      this.isConstant(node.right) &&
      this.wholeNumber(node.right) < 10;
    const members = node.kind === "listSlice" ? membersOf([node.list]) : isRepeat ? membersOf([node.left]) : [];
    if (members.length === 0 || !members.every((member) => isSingle(member) || this.isConstant(member)))
      return undefined;
    if (isRepeat)
      return Array.from({ length: this.wholeNumber(node.right) }, () =>
        members.map((each) => this.of(each, among)),
      ).flat();
    return (node.kind === "listSlice" ? this.constantsIn(node.indexes) : undefined)?.map((index) => {
      const member = members.at(this.wholeNumber(index));
      return member === undefined ? [BEYOND] : this.of(member, among);
    });
  }

  /** An element with a constant key, among those that `read` gives. */
  private elementOf(element: Element, read: Expression, isAlone: boolean): Source[] {
    // Perl searches for it, and so counts from the start.
    const isCounted = element.container.sigil === "%" || this.wholeNumber(element.key) >= 0;
    const name = isCounted && !isAlone ? this.nameOf(element) : elementName(element.container, "*");
    return [{ node: read, name, read, mustExist: !isAlone, isSought: !isAlone }];
  }

  private ofListSlice(node: ListSlice, { isList }: Setting): Source[] {
    const spelled = this.spelledOut(node, { isAlone: false });
    if (spelled !== undefined) return isList === true ? spelled.flat() : (spelled.at(-1) ?? [BEYOND]);
    const array = unwrapped(node.list);
    const indexes = this.constantsIn(node.indexes);
    if (array.kind === "variable" && array.sigil === "@" && indexes?.every((index) => this.wholeNumber(index) >= 0)) {
      const keys = isList === true ? indexes : indexes.slice(-1);
      const elements = keys.flatMap((key) =>
        this.elementOf({ kind: "element", container: array, key, start: key.start }, array, false),
      );
      return [...elements.map((source) => ({ ...source, node: undefined })), BEYOND];
    }
    return [...this.of(node.list, { isAlone: false, isList: true }), BEYOND];
  }

  /** What is left in a variable, as the value of `node`. */
  private changed(node: Expression, target: Expression, isAlone: boolean): Source[] {
    return this.of(target, { isAlone }).map((source) => ({
      ...source,
      node,
      read: undefined,
      mustExist: false,
      hasStandIn: true,
      unread: source.read?.kind === "element" && source.name.startsWith("$") ? source.read : undefined,
    }));
  }

  private ofFunction(node: Builtin, setting: Setting): Source[] {
    const { name, arguments: given } = node;
    const only = given.length === 1 ? unwrapped(given[0]) : undefined;
    const { isAlone, isList } = setting;
    if ((name === "scalar" || name === "lock") && only !== undefined)
      return this.of(only, { ...setting, isList: false });
    if (name === "reverse" && isList === true)
      return this.ofAll(given, { isAlone, isList })
        .map((source) => ({ ...source, isReversed: source.isReversed !== true }))
        .toReversed();
    if (name === "pos" && isAlone && setting.takesVariables === true && only !== undefined)
      return [{ node, name: this.blamed(only), isSought: false }];
    if (name === "keys" || (isList !== true && /^(values|split)$/.test(name))) return [];
    if ((isList !== true || isSingle(node)) && kindOf(node, () => "defined") === "defined") return [];
    if (name === "values" && only !== undefined && aggregateSigil(only) === "%") return this.of(only, setting);
    if (name === "length") {
      const inner = this.of(only, { isAlone });
      return isAlone || inner.length === 0 ? inner : this.made(node, setting);
    }
    if (name === "delete" && isAlone && only?.kind === "element" && this.subscriptOf(only) !== "*")
      return this.changed(node, only, true);
    return this.made(node, name === "undef" || name === "delete" || name === "each" ? { isAlone: false } : setting);
  }

  /** `undefined` stands for `$_`. */
  of(written: Expression | undefined, setting: Setting): Source[] {
    const { isAlone, isList = false, takesVariables } = setting;
    const isSought = !isAlone;
    if (written === undefined) return [{ node: undefined, name: "$_", isSought }];
    const constant = constantOf(written, this.hints);
    if (constant !== undefined) return constant.value === undefined ? [{ node: written, name: "-", isSought }] : [];
    const node = survivorOf(written, this.hints);
    const among = { ...setting, isAlone: false };
    switch (node.kind) {
      case "variable":
      case "dereference": {
        if (node.sigil !== "$") return isList && node.sigil !== "*" ? this.members(node, node, setting) : [];
        if (node.kind === "dereference") return [{ node, name: "?", isSought: true }];
        const { variable } = node;
        const isDefined =
          variable.kind === "lexical" ? this.isAlwaysDefined(variable) : /^main::[!?$0\]]$/.test(variable.name);
        return isDefined ? [] : [{ node, name: `$${variableName(variable)}`, isSought }];
      }
      case "element": {
        const name = this.nameOf(node);
        const hasStandIn = takesVariables === true && !isOfMatch(node.container);
        return [{ node, name, read: node, mustExist: isSought, hasStandIn, isSought }];
      }
      case "slice": {
        const isOne = membersOf([node.keys]).length === 1 && this.isConstant(node.keys) && !node.pairs;
        return this.members(node, node.container, isOne ? setting : among);
      }
      case "listSlice":
        return this.ofListSlice(node, setting);
      case "list":
        if (isList) return this.ofAll(node.items, setting);
        if (node.items.length === 0) return [{ node, name: "-", isSought }];
        return this.of(node.items.at(-1), this.loneOperand(node) === undefined ? among : setting);
      case "declaration":
        return node.variables.flatMap((use) => (use?.sigil === "$" ? this.changed(node, use, isAlone) : []));
      case "local":
        return isSingle(node) ? this.changed(node, node.target, isAlone) : this.made(node, among);
      case "increment":
        if (node.prefix || node.operator === "++") return [];
        return this.made(node, setting);
      case "assignment": {
        if (isListAssignment(node)) return isList ? this.made(node, setting) : [];
        if (!/^(&&|\|\||\/\/|)$/.test(node.operator ?? "")) return [];
        const staysDefined = node.operator !== "&&" && this.of(node.value, among).length === 0;
        return staysDefined ? [] : this.changed(node, node.target, false);
      }
      case "conditional":
        return [node.whenTrue, node.whenFalse].flatMap((side) => this.of(side, among));
      case "logical": {
        const left = { isAlone: isAlone && this.isConstant(node.right) };
        const right = this.of(node.right, { isAlone: false, isList });
        return node.operator === "&&" ? [...this.of(node.left, left), ...right] : right;
      }
      case "doBlock":
        if (!handsOnVariables(node.block) || inlinedIn(node).length === 0) return [{ node, name: "?", isSought: true }];
        return this.of(inlinedIn(node)[0], setting);
      case "binary":
        if (node.operator === "<=>") return this.made(node, among);
        if (!isList || isSingle(node)) return [];
        return this.of(node.left, { isAlone: isAlone && this.isConstant(node.right), isList }).map(
          (source, _, { length }) => (length === 1 ? { ...source, node, isRepeated: true } : source),
        );
      case "grep":
      case "sort":
        return isList && !dropsUndefined(node) ? this.ofAll(node.list, { isAlone: false, isList }) : [];
      case "map":
      case "match":
        return isList ? this.made(node, setting) : [];
      case "builtin":
        return this.ofFunction(node, setting);
      case "call":
      case "methodCall":
      case "evalBlock":
      case "evalString":
      case "globSlot":
        return [{ node, name: "?", isSought: true }];
      default:
        return [];
    }
  }
}

/** Keeps the recursion shallow. */
const MOST_FOLLOWED = 50;
