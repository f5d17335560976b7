/**
 * Which sources need a mark. At run time a warning has its operator and its position. Where these leave several sources
 * with different names, all but one get a mark, and so does an element whose miss could be taken for another's.
 * Times count the expressions of the statement, in the order in which their evaluation ends.
 */
import type { Element, Expression } from "../../parse/syntax.js";
import type { Source } from "./sources.js";
import type { Operation } from "./warned-operations.js";

/** An expression that can leave a miss. */
export interface Read {
  readonly node: Expression;
  readonly time: number;
  readonly sigil: string;
  /** If it is constant. */
  readonly key: string | undefined;
  /** What it misses, it makes. */
  readonly isMade: boolean;
}

/** An operation of the statement. */
export interface Run {
  readonly operation: Operation;
  readonly time: number;
  /** The position at which the rest of its list starts. */
  restFrom: number;
  readonly places: Place[];
}

/** A source, in an operation. */
export interface Place {
  readonly source: Source;
  readonly run: Run;
  readonly position: number;
  readonly time: number;
  readonly suspects: readonly Element[];
  /** As the table has it. Equal for those that need not be told apart. */
  text: string;
  isMarked: boolean;
}

function isInRest({ run, position }: Place): boolean {
  return position === run.restFrom;
}

function isCounted({ source }: Place): boolean {
  return source.name.endsWith("=]");
}

function needsMiss({ source, text, suspects }: Place): boolean {
  if (source.read === undefined || text === "?") return false;
  return source.mustExist === true || suspects.length > 0 || /[?*=][\]}]$/.test(source.name);
}

function warnsBefore(first: Place, second: Place): boolean {
  const { run } = first;
  if (run !== second.run) return run.time < second.run.time;
  const isEarlier = run.places.indexOf(first) < run.places.indexOf(second);
  return run.operation.isRightFirst === true ? first.position > second.position : isEarlier;
}

/** The other reads, up to an operation, whose misses look like those of this one. */
function likeReads(reads: readonly Read[], node: Expression, run: Run): Read[] | undefined {
  const own = reads.find((read) => read.node === node);
  const isLike = ({ sigil, key }: Read): boolean => sigil === own?.sigil && (key ?? own.key) === (own.key ?? key);
  return own && reads.filter((read) => read !== own && read.time < run.time && isLike(read));
}

/** A warning uses up the miss that it is about, so only other reads can be in the way. */
export function findMisses(places: readonly Place[], reads: readonly Read[]): void {
  const claims = new Map(places.filter(({ text }) => text !== "?").map((place) => [place.source.read, place]));
  for (const place of places) {
    const { source, run, suspects } = place;
    const isEvident = (suspect: Element): boolean | undefined =>
      likeReads(reads, suspect, run)?.every(({ node, key, isMade }) => {
        const isFellow = suspects.some((other) => other === node && isSameContainer(other, suspect));
        return isMade || isFellow || node === source.read || (key !== undefined && claims.get(node)?.run === run);
      });
    place.isMarked ||= !suspects.every(isEvident);
    if (!needsMiss(place)) continue;
    const left = (likeReads(reads, source.read!, run) ?? []).filter(({ node }) => {
      const claim = claims.get(node);
      const usesAll =
        claim !== undefined &&
        !/^(sort|reverse)$/.test(claim.run.operation.name) &&
        claim.run.operation.isKeyed !== true;
      return !usesAll || !warnsBefore(claim, place);
    });
    const isFirst = left.every(({ time }) => time > place.time);
    const isLast = left.every(({ time }) => time < place.time);
    const isMany = isInRest(place) && source.read?.kind !== "element";
    const takesFirst = !isCounted(place) && (isMany ? source.isReversed !== true : !isLast);
    // In a list, a miss also tells that this source has its turn.
    const hasFollowers = isInRest(place) && place !== run.places.at(-1);
    place.isMarked ||= hasFollowers ? !isFirst || !isLast : takesFirst ? !isFirst : !isLast;
    if (takesFirst) place.text += "<";
  }
}

function isSameContainer({ container: first }: Element, { container: second }: Element): boolean {
  return first.kind === "variable" && second.kind === "variable" && first.variable === second.variable;
}

function areRivals(first: Place, second: Place): boolean {
  const reaches = (one: Place, other: Place): boolean => isInRest(one) && one.position <= other.position;
  if (first.position !== second.position && !reaches(first, second) && !reaches(second, first)) return false;
  const areShifted = isCounted(first) && first.position !== second.position;
  return first.text !== second.text || first.run.operation.as !== second.run.operation.as || areShifted;
}

/** The places are those of one kind of operator. */
export function tellApart(places: readonly Place[]): void {
  // The sources in a list take turns: one that leaves no note can only be the last.
  for (const place of places.filter((each) => isInRest(each) && !needsMiss(each))) {
    const later = place.run.places.slice(place.run.places.indexOf(place) + 1);
    place.isMarked ||= later.some(({ text }) => text !== place.text);
  }
  const rank = ({ source, text, run }: Place): number =>
    source.node === undefined ? 0 : source.node === run.operation.changed ? 1 : text === "?" ? 2 : 3;
  const plain: Place[] = [];
  for (const place of places.toSorted((first, second) => rank(first) - rank(second))) {
    place.isMarked ||= plain.some((other) => (other.run !== place.run || !isInRest(place)) && areRivals(place, other));
    if (!place.isMarked) plain.push(place);
  }
  // An operator inside another's operand must not take the mark that waits for that one.
  for (const place of plain.toSorted((first, second) => second.run.time - first.run.time)) {
    const { time } = place.run;
    const waits = (other: Place): boolean => other.isMarked && other.time < time && time < other.run.time;
    place.isMarked = places.some((other) => waits(other) && areRivals(place, other));
  }
}
