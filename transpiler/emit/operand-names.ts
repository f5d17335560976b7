/**
 * Puts the sources of undefined operands into the statement's record. At run time a warning has its operator and its
 * position. Where these leave several sources with different names, all but one get a mark (`operand-marks.ts`), and so
 * does an element whose miss could be taken for another's. `control/operand-table.ts` in the runtime gives the format.
 */
import { HINT_STRICT_REFS, levelIn, operationKey } from "../../runtime/internal.js";
import { aggregateSigil, membersOf, operandsOf, unwrapped } from "../parse/children.js";
import { survivorOf } from "../analyze/folding.js";
import { isSingle } from "../analyze/single.js";
import type { Element, Expression, Statement } from "../parse/syntax.js";
import type { Emitter } from "./emitter.js";
import type { Mark } from "./operand-marks.js";
import { Sources, type Source } from "./operand-sources.js";
import { inlinedIn, operationsOf, type Operation } from "./warned-operations.js";

/** Times count the expressions of the statement, in the order in which their evaluation ends. */
interface Read {
  readonly node: Expression;
  readonly time: number;
  readonly sigil: string;
  /** If it is constant. */
  readonly key: string | undefined;
  /** What it misses, it makes. */
  readonly isMade: boolean;
}

interface Run {
  readonly operation: Operation;
  readonly time: number;
  /** The position at which the rest of its list starts. */
  restFrom: number;
  readonly places: Place[];
}

/** A source, in an operation. */
interface Place {
  readonly source: Source;
  readonly run: Run;
  readonly position: number;
  readonly time: number;
  readonly suspects: readonly Element[];
  /** Equal for those that need not be told apart. */
  text: string;
  mark?: Mark;
}

/** Keeps the cost linear. Beyond it, a name may be that of another operand. */
const MOST_COMPARED = 300;
const MOST_SUSPECTS = 4;
const WITHOUT_MEMBERS = /^(scalar|push|unshift|shift|pop|keys|each|splice|exists|delete|undef)$/;

function declares(node: Expression): boolean {
  return node.kind === "declaration" || operandsOf(node).some(declares);
}

function isNamed({ name }: Source): boolean {
  return /^[$w]/.test(name);
}

function isInRest({ run, position }: Place): boolean {
  return position === run.restFrom;
}

function canMeet(first: Place, second: Place): boolean {
  const reaches = (one: Place, other: Place): boolean => isInRest(one) && one.position <= other.position;
  return first.position === second.position || reaches(first, second) || reaches(second, first);
}

function warnsBefore(first: Place, second: Place): boolean {
  if (first.run !== second.run) return first.run.time < second.run.time;
  if (isInRest(first) && isInRest(second)) return first.run.places.indexOf(first) < first.run.places.indexOf(second);
  return first.run.operation.isRightFirst === true
    ? first.position > second.position
    : first.position < second.position;
}

class Plan {
  readonly marks = new Map<Expression, Mark>();
  readonly runs: Run[] = [];
  private readonly reads: Read[] = [];
  private readonly times = new Map<Expression, number>();
  private readonly sources: Sources;

  constructor(
    emitter: Emitter,
    private readonly hints: number,
  ) {
    this.sources = new Sources(emitter, hints);
  }

  /** `rename` is for the node's own operations. */
  walk(node: Expression, parent?: Expression, rename?: Partial<Operation>): void {
    const outer = node.kind === "list" || node.kind === "local" ? parent : node;
    const operands = node.kind === "assignment" && node.operator ? [node.target, node.value] : operandsOf(node);
    for (const operand of [...operands, ...inlinedIn(node)]) this.walk(operand, outer);
    const time = this.times.size;
    this.times.set(node, time);
    this.noteRead(node, parent, time);
    for (const operation of operationsOf(node, parent, (this.hints & HINT_STRICT_REFS) !== 0))
      this.addRun({ ...operation, ...rename }, time);
  }

  private noteRead(node: Expression, parent: Expression | undefined, time: number): void {
    const isTarget =
      (parent?.kind === "assignment" || parent?.kind === "increment") && unwrapped(parent.target) === node;
    const isSkipped =
      (isTarget && parent.operator === undefined) ||
      (parent?.kind === "builtin" && WITHOUT_MEMBERS.test(parent.name) && parent.arguments[0] === node);
    if (node.kind === "element" || node.kind === "slice") {
      if (isSkipped && !(parent?.kind === "builtin" && parent.name === "scalar")) return;
      const key = node.kind === "element" ? this.sources.subscriptOf(node) : "*";
      const isMade = isTarget || (parent?.kind === "dereference" && parent.sigil !== "$");
      this.reads.push({ node, time, sigil: node.container.sigil, key: /^[?*]$/.test(key) ? undefined : key, isMade });
    } else if ((node.kind === "variable" || node.kind === "dereference") && aggregateSigil(node) !== undefined) {
      const isHeld = parent !== undefined && "container" in parent && parent.container === node;
      if (isSkipped || isHeld || parent?.kind === "lastIndex" || parent?.kind === "reference") return;
      this.reads.push({ node, time, sigil: node.sigil, key: undefined, isMade: false });
    }
  }

  /** The elements with a variable for a key that perl passes in its search, and whether each has surely left its miss. */
  private suspectsIn(written: Expression, isSure: boolean, found: Map<Element, boolean>): void {
    const node = survivorOf(written, this.hints);
    if (node.kind === "call" || node.kind === "methodCall" || node.kind === "reference") return;
    if (node.kind === "dereference" && node.sigil !== "$") return;
    if (node.kind === "element") {
      const isSuspect = node.container.kind === "variable" && this.sources.subscriptOf(node) === "?";
      if (isSuspect && found.size < MOST_SUSPECTS) found.set(node, isSure);
      return;
    }
    const made = node.kind === "assignment" || node.kind === "increment" || node.kind === "local" ? node.target : node;
    const isChoice = node.kind === "conditional" || node.kind === "logical";
    const isUnread = node.kind === "builtin" && (node.name === "exists" || node.name === "delete");
    for (const [index, operand] of operandsOf(node).entries()) {
      if (operand === made || (node.kind === "substitution" && operand === node.replacement)) continue;
      const isBody = (node.kind === "map" || node.kind === "grep") && operand === node.body;
      this.suspectsIn(operand, isSure && !isBody && !isUnread && (!isChoice || index === 0), found);
    }
    const block = "block" in node ? node.block : "body" in node && node.body.kind === "block" ? node.body : undefined;
    for (const inner of block?.statements.flatMap(expressionsOf) ?? []) {
      // Its variables cannot be reached from outside.
      if (inner === undefined || declares(inner)) return;
      this.suspectsIn(inner, false, found);
    }
  }

  private addRun(operation: Operation, time: number): void {
    const { operands, listFrom = operands.length, isKeyed, silentAt, variables = 0 } = operation;
    const listed = operands.slice(listFrom).flatMap((operand) => (operand ? membersOf([operand]) : [operand]));
    const members = [...operands.slice(0, listFrom), ...listed];
    const others = members.filter((member) => member === undefined || !this.sources.isConstant(member));
    const lone = operands.every((operand) => operand !== undefined)
      ? this.sources.loneAmong(operands)
      : others.length === 1;
    const isAlone = operation.isCrowded !== true && Boolean(lone ?? operation.blamed);
    const run: Run = { operation, time, restFrom: operation.isUnplaced === true ? 0 : Infinity, places: [] };
    const suspects = new Map<Element, boolean>();
    if (this.reads.length > 0) for (const member of others) if (member) this.suspectsIn(member, true, suspects);
    let isKey: boolean | undefined = true;
    for (const [index, member] of members.entries()) {
      const isList = index >= listFrom && member !== undefined && !isSingle(member) && !this.sources.isConstant(member);
      if (isList) run.restFrom = Math.min(run.restFrom, index);
      const isHash = member !== undefined && aggregateSigil(member) === "%";
      const startsPair = isKeyed === true && isKey === true;
      const isSilent = index === silentAt || (isKeyed === true && isKey === false) || (startsPair && isHash);
      // After a list, a string is taken for a key, and what stands for a value for one value.
      if (!isHash)
        isKey = isKey === false || (isKey && !isList ? false : member?.kind === "string" ? false : undefined);
      let sources = isSilent ? [] : this.sources.of(member, { isAlone, isList, takesVariables: index < variables });
      if (member === operation.changed) sources = sources.map((source) => ({ ...source, mustExist: false }));
      if (index === 0 && operation.blamed !== undefined && sources.length > 0)
        sources = [{ node: undefined, name: this.sources.blamed(operation.blamed), isSought: false }];
      for (const found of sources) {
        const isArray = found.node === member && member?.kind === "variable" && member.sigil === "@";
        const place = operation.isUnplaced === true ? (startsPair ? "/" : "*") : index === run.restFrom ? "=" : "*";
        const source = isArray ? { ...found, name: found.name.replace(/\*\]$/, `${place}]`) } : found;
        run.places.push(this.placeFor(source, run, Math.min(index, run.restFrom), suspects));
      }
    }
    if (run.places.length > 0 || operation.as !== undefined) this.runs.push(run);
  }

  private placeFor(source: Source, run: Run, position: number, all: ReadonlyMap<Element, boolean>): Place {
    const time = (source.node && this.times.get(source.node)) ?? run.time;
    const isVictim = source.isSought && source.name !== "-";
    // An element is found in its container before another of that container is blamed.
    const isOwn = (suspect: Element): boolean =>
      !source.hasStandIn && source.name.startsWith(this.sources.nameOf(suspect).slice(0, -2));
    const suspects = [...all.keys()].filter(
      (suspect) =>
        isVictim &&
        suspect !== source.read &&
        !isOwn(suspect) &&
        (!isNamed(source) ||
          suspect.start < (source.node?.start ?? 0) ||
          (this.times.get(suspect)! < time && source.node?.kind === "assignment")),
    );
    const isTold = isNamed(source) || suspects.length > 0;
    const flags = source.read === undefined ? "" : `${source.mustExist ? "!" : ""}${source.hasStandIn ? "+" : ""}`;
    const text = suspects.map((suspect) => `${this.sources.nameOf(suspect)}>`).join("") + source.name + flags;
    const place: Place = { source, run, position, time, suspects, text: isTold ? text : "?" };
    if (!suspects.every((suspect) => all.get(suspect)) || (source.isRepeated && source.read)) this.mark(place);
    return place;
  }

  private mark(place: Place): void {
    const { node, unread } = place.source;
    if (node === undefined || place.mark !== undefined) return;
    const hasKey = unread !== undefined && this.sources.subscriptOf(unread) === "?";
    const elements = [...place.suspects, ...(hasKey ? [unread] : [])];
    place.mark = this.marks.get(node) ?? { number: this.marks.size + 1, elements, code: undefined };
    this.marks.set(node, place.mark);
  }

  /** The other reads, up to an operation, whose misses look like those of this one. */
  private likeReads(node: Expression, run: Run): Read[] | undefined {
    const own = this.reads.find((read) => read.node === node);
    const isLike = ({ sigil, key }: Read): boolean => sigil === own?.sigil && (key ?? own.key) === (own.key ?? key);
    return own && this.reads.filter((read) => read !== own && read.time < run.time && isLike(read));
  }

  /** Marks the elements whose misses could be mistaken. A warning uses up the miss that it is about. */
  private findMisses(places: readonly Place[]): void {
    const claims = new Map(places.filter(({ text }) => text !== "?").map((place) => [place.source.read, place]));
    for (const place of places) {
      const { source, run, suspects } = place;
      const isEvident = (suspect: Element): boolean | undefined =>
        this.likeReads(suspect, run)?.every(
          ({ node, key, isMade }) =>
            isMade ||
            node === source.read ||
            suspects.some((other) => other === node && this.sources.nameOf(other) === this.sources.nameOf(suspect)) ||
            (key !== undefined && claims.get(node)?.run === run),
        );
      if (!suspects.every(isEvident) || (source.unread && /\?[\]}]$/.test(source.name))) this.mark(place);
      if (source.read === undefined || !/[?*=/][\]}]|[\]}]!/.test(place.text)) continue;
      const left = (this.likeReads(source.read, run) ?? []).filter(({ node }) => {
        const claim = claims.get(node);
        return (
          claim === undefined ||
          /[=/]\]/.test(claim.text) ||
          claim.run.operation.name === "sort" ||
          !warnsBefore(claim, place)
        );
      });
      const isFirst = left.every(({ time }) => time > place.time);
      const isLast = left.every(({ time }) => time < place.time);
      const isMany = isInRest(place) && /[*/][\]}]$/.test(source.name) && source.read.kind !== "element";
      const wantsFirst = isMany ? source.isReversed !== true : !isLast && !source.name.includes("=]");
      // In a list, a miss also tells that this source has its turn.
      const mustChoose = isInRest(place) && (isMany || source.name.includes("=]") || place !== run.places.at(-1));
      if (mustChoose && run.places.at(-1) !== place ? !isFirst || !isLast : wantsFirst ? !isFirst : !isLast)
        this.mark(place);
      if (wantsFirst) place.text += "<";
    }
  }

  /** Marks all but one of the sources that a warning could mean. */
  private tellApart(places: readonly Place[]): void {
    const differ = (first: Place, second: Place): boolean =>
      canMeet(first, second) &&
      (first.text !== second.text ||
        first.run.operation.as !== second.run.operation.as ||
        (first.text.includes("=]") && first.position !== second.position));
    // The sources in a list take turns: one that leaves no note can only be the last.
    for (const place of places) {
      const later = isInRest(place) ? place.run.places.slice(place.run.places.indexOf(place) + 1) : [];
      const leavesMiss = place.source.read !== undefined && /[?*=/][\]}][!+<]*$|[\]}]![+<]*$/.test(place.text);
      if (!leavesMiss && later.some((other) => other.text !== place.text)) this.mark(place);
    }
    const rank = ({ source, text, run }: Place): number =>
      source.node === undefined || source.node === run.operation.changed ? 0 : text === "?" ? 1 : 2;
    const plain: Place[] = [];
    for (const place of places.toSorted((first, second) => rank(first) - rank(second))) {
      const isRival = (other: Place): boolean => (other.run !== place.run || !isInRest(place)) && differ(place, other);
      if (place.mark === undefined && plain.some(isRival)) this.mark(place);
      if (place.mark === undefined) plain.push(place);
    }
    // An operator inside another's operand must not take the mark that waits for that one.
    for (const place of plain.toReversed()) {
      const waits = (other: Place): boolean =>
        other.mark !== undefined && other.time < place.run.time && place.run.time < other.run.time;
      if (places.some((other) => waits(other) && differ(place, other))) this.mark(place);
    }
  }

  finish(): void {
    const places = this.runs.flatMap((run) => run.places);
    if (places.length > MOST_COMPARED) return;
    this.findMisses(places);
    for (const name of new Set(this.runs.map(({ operation }) => operation.name)))
      this.tellApart(places.filter(({ run }) => run.operation.name === name));
  }
}

/** As the table has it. A mark counts only if some code has it. */
function entryText({ operation, restFrom, places }: Run): string {
  const lists: string[][] = [];
  for (const { position, text, mark } of places)
    (lists[position] ??= []).push(mark?.code === undefined ? text : `${text}#${mark.number}`);
  const written = Array.from(lists, (list = [], position) => {
    const isRest = position === restFrom;
    return (
      (isRest ? "@" : "") +
      (isRest ? list.filter((text, index) => text !== list[index + 1]) : [...new Set(list)]).join("|")
    );
  });
  return `${operation.as === undefined ? "" : ` as ${operation.as}`}:${written.join(",")}`;
}

/** Those that run under the statement's own record. */
function expressionsOf(node: Statement): (Expression | undefined)[] {
  switch (node.kind) {
    case "expression":
      return [node.expression];
    case "modified":
      return [node.operand, node.expression];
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

/** Before a statement is emitted, or the condition of an `elsif`. */
export function noteOperandsOf(emitter: Emitter, subject: Statement | { readonly condition: Expression }): void {
  const { site } = emitter;
  const { warnings, hints } = "state" in subject ? subject.state : emitter.state;
  if (site === undefined || site.marks !== undefined) return;
  if (warnings !== undefined && levelIn(warnings, "uninitialized") === 0) return;
  const roots = "kind" in subject ? expressionsOf(subject) : [subject.condition];
  const isLoop =
    "kind" in subject && (subject.kind === "foreach" || (subject.kind === "modified" && subject.modifier === "for"));
  const plan = new Plan(emitter, hints);
  for (const root of roots) {
    if (root === undefined) continue;
    const isCounted = isLoop && root === roots[0] && unwrapped(root).kind === "range";
    if (isCounted) plan.walk(unwrapped(root), undefined, { as: "foreach loop entry", isCrowded: true });
    else plan.walk(root);
  }
  plan.finish();
  site.marks = plan.marks;
  for (const run of plan.runs) site.noteOperation(operationKey(run.operation.name), () => entryText(run));
}
