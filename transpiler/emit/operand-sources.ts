/**
 * Where an undefined operand can come from, and what perl calls it. An operand that is alone, beside constants, gets the
 * blame unseen. Among several, perl looks for the variable that the value is, and so finds no copy or missing element.
 */
import { escapedForTable, quotedKey, toText } from "../../runtime/internal.js";
import { aggregateSigil, isListAssignment, membersOf, operandsOf, unwrapped } from "../parse/children.js";
import { constantOf, survivorOf } from "../analyze/folding.js";
import { isSingle } from "../analyze/single.js";
import { kindOf } from "../analyze/value-kinds.js";
import { handsOnVariables } from "../analyze/yielded.js";
import type { Lexical, Variable } from "../parse/environment.js";
import type { Aggregate, Builtin, Element, Expression, ListSlice } from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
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

function elementName(container: Aggregate, subscript: string): string {
  const name = container.kind === "variable" ? `$${variableName(container.variable)}` : "";
  return container.sigil === "%" ? `${name}{${subscript}}` : `${name}[${subscript}]`;
}

export class Sources {
  /** Whether each variable is always defined. */
  private readonly defined = new Map<Lexical, boolean>();

  constructor(
    private readonly emitter: Emitter,
    private readonly hints: number,
  ) {}

  isConstant(node: Expression): boolean {
    return constantOf(node, this.hints) !== undefined;
  }

  subscriptOf({ container, key }: Element): string {
    const constant = constantOf(key, this.hints);
    if (constant === undefined) return isOrdinaryScalar(survivorOf(key, this.hints)) ? "?" : "*";
    const text = toText(constant.value);
    return container.sigil === "%" ? escapedForTable(quotedKey(text)) : String(Math.trunc(parseFloat(text)) || 0);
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
    return [{ node, name: name === "?" && isImmortal ? "-" : name, isSought: !isAlone }];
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

  private ofListSlice({ list, indexes }: ListSlice): Source[] {
    const setting = { isAlone: false, isList: true };
    const beyond = { node: undefined, name: "-", isSought: true };
    const members = membersOf([list]);
    const places = membersOf([indexes]).map((index) => Number(toText(constantOf(index, this.hints)?.value ?? NaN)));
    if (!members.every(isSingle) || places.some(Number.isNaN)) return [...this.of(list, setting), beyond];
    return places.flatMap((place) => (members.at(place) === undefined ? beyond : this.of(members.at(place), setting)));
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
        if (node.kind === "dereference") return [{ node, name: "?", isSought }];
        const { variable } = node;
        const isDefined = variable.kind === "lexical" && this.isAlwaysDefined(variable);
        return isDefined ? [] : [{ node, name: `$${variableName(variable)}`, isSought }];
      }
      case "element":
        return [
          { node, name: this.nameOf(node), read: node, mustExist: isSought, hasStandIn: takesVariables, isSought },
        ];
      case "slice": {
        const isOne = membersOf([node.keys]).length === 1 && this.isConstant(node.keys) && !node.pairs;
        return this.members(node, node.container, isOne ? setting : among);
      }
      case "listSlice":
        return this.ofListSlice(node);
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
        return isAlone ? this.changed(node, node.target, true) : this.made(node, among);
      case "assignment": {
        if (isListAssignment(node)) return isList ? this.made(node, aggregateSigil(node.target) ? setting : among) : [];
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
        if (!handsOnVariables(node.block) || inlinedIn(node).length === 0) return [{ node, name: "?", isSought }];
        return this.of(inlinedIn(node)[0], setting);
      case "binary":
        if (node.operator === "<=>") return this.made(node, among);
        if (!isList || isSingle(node)) return [];
        return this.of(node.left, { isAlone: false, isList }).map((source, _, { length }) =>
          length === 1 ? { ...source, node, isRepeated: true } : source,
        );
      case "grep":
      case "sort":
        return isList ? this.ofAll(node.list, { isAlone: false, isList }) : [];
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
        return [{ node, name: "?", isSought }];
      default:
        return [];
    }
  }
}

/** Keeps the recursion shallow. */
const MOST_FOLLOWED = 50;
