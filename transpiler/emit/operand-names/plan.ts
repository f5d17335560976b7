/**
 * Puts the sources of undefined operands into the statement's record, for "Use of uninitialized value".
 *
 *     $x * $h{$k} + $y * 2      add(multiply(x, h.get(k)), multiply(y ?? unset(1), 2))      *:$x,$h{?}!;*:$y#1
 *
 * | Word     | Meaning                                                                                       |
 * | -------- | --------------------------------------------------------------------------------------------- |
 * | source   | An expression that can give an undefined operand, with perl's name for it: `$x`               |
 * | run      | One operator of the statement: each `*`                                                       |
 * | place    | A source at its position in a run                                                             |
 * | rival    | Another place that a warning of that operator and position could mean: `$y` for `$x`          |
 * | mark     | The code by which a rival tells that it was undefined: `?? unset(1)`                          |
 * | miss     | What a container notes of an undefined element at run time: `%h` and the key                  |
 * | alone    | The only operand that is no constant, as `$y` is. Perl names it unseen.                       |
 * | sought   | Not alone. Perl searches for the variable, so a missing element has no name: `!`              |
 * | crowded  | An operator whose operands are always sought                                                  |
 * | suspect  | A missing element that this search blames before it gets to the source                        |
 * | stand-in | The variable that a sub or a format gets for a missing element                                |
 *
 * `control/operand-table.ts` in the runtime gives the format.
 */
import { HINT_STRICT_REFS, levelIn, operationKey, wordKey } from "../../../runtime/internal.js";
import { isSingle } from "../../analyze/single.js";
import { aggregateSigil, membersOf, operandsOf, unwrapped } from "../../parse/children.js";
import { expressionsOf } from "../../parse/statement-parts.js";
import type { Expression, Statement } from "../../parse/syntax.js";
import type { Emitter } from "../emitter.js";
import { isLiteral } from "../literals.js";
import { keepConstants, wordOf } from "../numeric-constants.js";
import type { Mark } from "./marks.js";
import { findMisses, tellApart, type Place, type Read, type Run } from "./rivals.js";
import { Sources, type Source } from "./sources.js";
import { Search } from "./suspects.js";
import { comparesItself, inlinedIn, operationsOf, type Operation } from "./warned-operations.js";

/** Keeps the cost linear. Beyond it, a statement names nothing. */
const MOST_PLACES = 300;
const WITHOUT_MEMBERS = /^(push|unshift|shift|pop|keys|each|splice|exists|delete)$/;

/** What a member is in a list of pairs. */
type Role = "key" | "value" | "unknown";

/** A call that stands for a value is taken to give one, and a string after a list is taken for a key. */
function roleAfter(role: Role, member: Expression | undefined, isMany: boolean, isLong: boolean): Role {
  if (role === "value") return isLong ? "unknown" : "key";
  return (role === "key" && !isMany) || member?.kind === "string" ? "value" : "unknown";
}

class Plan {
  readonly marks = new Map<Expression, Mark>();
  private readonly runs: Run[] = [];
  private readonly reads: Read[] = [];
  private readonly times = new Map<Expression, number>();
  /** By `wordKey`, the operations that take constants which are no numbers. */
  readonly words = new Map<string, string>();
  private hasSuspects = false;

  constructor(
    private readonly sources: Sources,
    private readonly emitter: Emitter,
    private readonly hints: number,
  ) {}

  /** `rename` is for the node's own operations. */
  walk(node: Expression, parent?: Expression, rename?: Partial<Operation>): void {
    const outer = node.kind === "list" || node.kind === "local" ? parent : node;
    const operands = node.kind === "assignment" && node.operator ? [node.target, node.value] : operandsOf(node);
    // The target of an assignment within an expression may be found before its value.
    if (node.kind === "assignment" && node.operator === undefined && parent !== undefined)
      this.noteRead({ ...unwrapped(node.target) }, undefined, this.times.size - 0.5);
    for (const operand of [...operands, ...inlinedIn(node)]) this.walk(operand, outer);
    const time = this.times.size;
    this.times.set(node, time);
    this.noteRead(node, parent, time);
    const computed = this.emitter.usage.numeric.listComputedBy(node);
    if (computed !== undefined) keepConstants(this.emitter, computed, this.hints);
    if (node.kind === "map" || node.kind === "grep" || (node.kind === "sort" && !comparesItself(node)))
      this.showImmortals(node.list);
    if (node.kind === "call" && node.prototype === "&@") this.showImmortals(node.arguments?.slice(1) ?? []);
    for (const operation of operationsOf(node, parent, (this.hints & HINT_STRICT_REFS) !== 0))
      this.addRun({ ...operation, ...rename }, time);
  }

  /** For the list of a loop. Tells whether it can have any. */
  showImmortals(list: readonly Expression[]): boolean {
    const members = membersOf(list).filter((member) => this.sources.mayGiveImmortal(member));
    for (const member of members) this.marks.set(member, { number: undefined, shown: [], state: "planned" });
    return members.length > 0;
  }

  private noteRead(node: Expression, parent: Expression | undefined, time: number): void {
    const isTarget =
      (parent?.kind === "assignment" || parent?.kind === "increment") && unwrapped(parent.target) === node;
    const isUnread = parent?.kind === "builtin" && WITHOUT_MEMBERS.test(parent.name) && parent.arguments[0] === node;
    if (node.kind === "element" || node.kind === "slice") {
      const key = node.kind === "element" ? this.sources.subscriptOf(node) : "*";
      const isMade = isTarget || (parent?.kind === "dereference" && parent.sigil !== "$");
      this.hasSuspects ||= key === "?" && node.container.kind === "variable";
      if (!isUnread)
        this.reads.push({ node, time, sigil: node.container.sigil, key: /^[?*]$/.test(key) ? undefined : key, isMade });
    } else if ((node.kind === "variable" || node.kind === "dereference") && aggregateSigil(node) !== undefined) {
      const isHeld = parent !== undefined && "container" in parent && parent.container === node;
      if (isUnread || isTarget || isHeld || parent?.kind === "lastIndex" || parent?.kind === "reference") return;
      this.reads.push({ node, time, sigil: node.sigil, key: undefined, isMade: false });
    }
  }

  private addRun(operation: Operation, time: number): void {
    const { operands, listFrom = operands.length, isKeyed = false, isUnplaced, silentAt, variables = 0 } = operation;
    const { sources } = this;
    const listed = operands.slice(listFrom).flatMap((operand) => (operand ? membersOf([operand]) : [operand]));
    const members = [...operands.slice(0, listFrom), ...listed];
    const present = operands.filter((operand) => operand !== undefined);
    const hasOne =
      present.length === operands.length ? sources.loneAmong(present) !== undefined : operands.length === 1;
    const isAlone = operation.isCrowded !== true && (hasOne || operation.copy?.position === 0);
    const run: Run = { operation, time, restFrom: isUnplaced === true ? 0 : Infinity, places: [] };
    for (const member of /^(array element|range)/.test(operation.name) ? members : []) {
      const word = member && wordOf(member, this.hints);
      if (word !== undefined) this.words.set(wordKey(operation.name, word), operation.as ?? operation.name);
    }
    const search = new Search(sources);
    if (this.hasSuspects || present.some((operand) => "block" in operand))
      for (const operand of present) search.pass(operand, true, operand === operation.changed);
    let position = 0;
    let role: Role = isKeyed ? "key" : "unknown";
    for (const [index, member] of members.entries()) {
      const isList = index >= listFrom && member !== undefined && !isSingle(member) && !sources.isConstant(member);
      const setting = { isAlone, isList, takesVariables: index < variables };
      const spelled = isList ? sources.spelledOut(member, setting) : undefined;
      const isMany = isList && spelled === undefined;
      for (let found of spelled ?? [sources.of(member, setting)]) {
        if (isMany) run.restFrom = Math.min(run.restFrom, position);
        const isLong = isMany && member.kind !== "call" && member.kind !== "methodCall";
        const isHash = member !== undefined && aggregateSigil(member) === "%";
        if (index === silentAt || (role === "value" && !isLong) || (role === "key" && isHash)) found = [];
        if (index === 0 && operation.copy !== undefined && found.length > 0) {
          const copy = { node: undefined, name: sources.blamed(operation.copy.blamed), isSought: false };
          run.places.push(this.placeFor(copy, run, operation.copy.position, search));
          if (operation.copy.position === 0) found = [];
        }
        const subscript = isUnplaced !== true && position === run.restFrom ? "=" : "*";
        for (const source of found) {
          const isArray = source.read === member && member?.kind === "variable" && member.sigil === "@";
          // A hash gets a copy of a special variable.
          const isCopied =
            source.isSought && (isKeyed ? /^\$[\d&]/.test(source.name) : index === 0 && operation.copiesFirst === true);
          const name = isCopied ? "?" : isArray ? source.name.replace(/\*\]$/, `${subscript}]`) : source.name;
          const mustExist = source.mustExist === true && member !== operation.changed;
          run.places.push(
            this.placeFor(
              { ...source, name, mustExist, read: isCopied ? undefined : source.read },
              run,
              Math.min(position, run.restFrom),
              search,
            ),
          );
        }
        if (isKeyed && !isHash) role = roleAfter(role, member, isMany, isLong);
        position++;
      }
    }
    if (
      run.places.length > 0 ||
      (operation.as !== undefined &&
        !/^(hash|list)/.test(operation.name) &&
        !members.every((member) => member && sources.isConstant(member)))
    )
      this.runs.push(run);
  }

  private placeFor(source: Source, run: Run, position: number, search: Search): Place {
    const { node, name, read, unread } = source;
    const earlier = search.before(source);
    // A stand-in is found nowhere, unless its key is a variable.
    const isLost = read?.kind === "element" && source.hasStandIn === true && source.isSought && !/\?.$/.test(name);
    const suspects = isLost ? [...search.suspects.keys()] : earlier;
    const variable = node?.kind === "variable" && node.sigil === "$" && source.isSought ? node.variable : undefined;
    const isLoopVariable = variable !== undefined && this.emitter.undefAliases.has(variable);
    const mustExist = read === undefined ? variable?.kind === "global" || isLoopVariable : source.mustExist === true;
    const flags = `${mustExist ? "!" : ""}${/[\]}]$/.test(name) && source.hasStandIn === true ? "+" : ""}`;
    const text =
      suspects.map((suspect) => `${this.sources.nameOf(suspect)}${earlier.includes(suspect) ? "" : "+"}>`).join("") +
      name +
      flags;
    return {
      source,
      run,
      position,
      time: (node && this.times.get(node)) ?? run.time,
      suspects,
      text: /^[$w]/.test(name) || suspects.length > 0 ? text : "?",
      isMarked:
        isLoopVariable ||
        (source.isRepeated === true && read !== undefined) ||
        (unread !== undefined && /\?[\]}]$/.test(name)) ||
        !suspects.every((suspect) => search.suspects.get(suspect)),
    };
  }

  private markOf({ source: { node, unread }, suspects, isMarked }: Place): Mark | undefined {
    if (!isMarked || node === undefined) return undefined;
    const hasKey = unread !== undefined && this.sources.subscriptOf(unread) === "?";
    const own = hasKey
      ? [unread]
      : node.kind === "variable" && this.emitter.undefAliases.has(node.variable)
        ? [node]
        : [];
    const known = this.marks.get(node);
    const mark: Mark = { number: known?.number ?? this.marks.size + 1, shown: [...suspects, ...own], state: "planned" };
    if (known?.number !== undefined) return known;
    this.marks.set(node, mark);
    return mark;
  }

  /** Each operation, by its `operationKey`. A mark counts only if some code has it, so its text comes later. */
  entries(): (readonly [string, () => string])[] {
    const all = this.runs.flatMap(({ places }) => places);
    if (all.length > MOST_PLACES) return [];
    findMisses(all, this.reads);
    for (const name of new Set(this.runs.map(({ operation }) => operation.name)))
      tellApart(all.filter(({ run }) => run.operation.name === name));
    return this.runs.map((run) => {
      const marks = run.places.map((place) => this.markOf(place));
      return [operationKey(run.operation.name), (): string => entryText(run, marks)];
    });
  }
}

function entryText({ operation, restFrom, places }: Run, marks: readonly (Mark | undefined)[]): string {
  const lists: string[][] = [];
  for (const [index, { position, text }] of places.entries())
    (lists[position] ??= []).push(marks[index]?.state === "emitted" ? `${text}#${marks[index].number}` : text);
  const written = Array.from(lists, (list = [], position) =>
    position === restFrom
      ? `@${list.filter((text, index) => text !== list[index + 1]).join("|")}`
      : [...new Set(list)].join("|"),
  );
  return `${operation.as === undefined ? "" : ` as ${operation.as}`}:${written.join(",")}`;
}

/** Before a statement is emitted, or the condition of an `elsif`. */
export function noteOperandsOf(emitter: Emitter, subject: Statement | { readonly condition: Expression }): void {
  const { site } = emitter;
  const { warnings, hints } = "state" in subject ? subject.state : emitter.state;
  const mayWarn = (category: string): boolean => warnings === undefined || levelIn(warnings, category) !== 0;
  if (site === undefined || !(mayWarn("uninitialized") || mayWarn("numeric"))) return;
  const node = "kind" in subject ? subject : undefined;
  const [first, ...others] = "kind" in subject ? expressionsOf(subject) : [subject.condition];
  const isLoop = node?.kind === "foreach" || (node?.kind === "modified" && node.modifier === "for");
  const plan = new Plan(new Sources(emitter, hints, node), emitter, hints);
  if (first !== undefined) {
    const isCounted = isLoop && unwrapped(first).kind === "range";
    plan.walk(isCounted ? unwrapped(first) : first, undefined, isCounted ? FOREACH_ENTRY : undefined);
    const hasImmortals = isLoop && plan.showImmortals([first]);
    // A list of literals alone is kept as a whole.
    if (isLoop && !membersOf([first]).every(isLiteral) && emitter.usage.numeric.loopComputes(node))
      keepConstants(emitter, { list: [first], gets: "copies" }, hints);
    // A list that is too short is filled up with them.
    for (const [index, variable] of node?.kind === "foreach" ? node.variables.entries() : [])
      if (variable.kind === "lexical" && (hasImmortals || (index > 0 && aggregateSigil(unwrapped(first)) !== "%")))
        emitter.undefAliases.add(variable);
  }
  for (const root of others) if (root !== undefined) plan.walk(root);
  for (const [key, name] of plan.words) if (!name.startsWith("range")) site.noteOperation(key, () => ` as ${name}:`);
  if (!mayWarn("uninitialized")) return;
  for (const [key, text] of plan.entries()) site.noteOperation(key, text);
  site.marks = plan.marks;
}

const FOREACH_ENTRY = { as: "foreach loop entry", isCrowded: true } as const;
