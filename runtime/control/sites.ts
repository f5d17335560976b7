/**
 * Statement records. A statement names its record with one small integer, its site: each unit owns a range of them,
 * one for each line, and says which package and pragmas hold there. Records are made when they are first read.
 */
import type { Place } from "./caller.js";
import { HINT_BLOCK_SCOPE, type Pragmas } from "./hints.js";
import type { OperandTable } from "./operand-table.js";
import { state } from "./state.js";

export interface Site extends Pragmas {
  readonly package: string;
  readonly file: string;
  readonly line: number;
  /** `undefined` where no pragma has spoken, and `$^W` decides. */
  readonly warnings: string | undefined;
  /** The operands of the statement's operators, for warnings. */
  readonly operands?: OperandTable;
  /** Whether its code keeps its blocks. Only then is its label known. */
  readonly isReflective?: boolean;
  /** Whether it keeps the names of its lexicals too. */
  readonly keepsNames?: boolean;
  readonly label?: string;
  /** Whether it is in a loop that no jump from a sub can leave. */
  readonly isInPlainLoop?: boolean;
  /** Whether it gives a value from inside a block to which perl gives a scope. See `values/passed.ts`. */
  readonly isInnerResult?: boolean;
  /** If a call ends it, in a block without a scope: how many lines up `caller` puts that, with `v` if only in void context. */
  readonly tailCall?: string;
  /** What `caller` says of it, once that has been asked. */
  place?: Place;
  /** Only Devel::Hints sets these. */
  readonly sequence?: number;
  readonly arrayBase?: number;
}

export const NO_HINTS: ReadonlyMap<string, string | undefined> = new Map();

/** Describes a range of sites. Ranges that differ only in the number of their `eval` can share one. */
export interface SiteSource {
  readonly count: number;
  /** How far apart the variants of a line are. */
  readonly stride: number;
  readonly describe: (offset: number) => Site;
}

/** In the records of a source, it stands for the name of the range's `eval`. */
export const EVAL_FILE = "(eval)";

export function evalName(number: number): string {
  return `(eval ${number})`;
}

const OUTSIDE: Site = {
  package: "main",
  file: "-",
  line: 0,
  hints: HINT_BLOCK_SCOPE,
  warnings: undefined,
  hintHash: NO_HINTS,
};
/** By range. A program may make one for each `eval`, so they are no objects. */
const firstSites = [0];
const sources: SiteSource[] = [{ count: 1, stride: 1, describe: () => OUTSIDE }];
const evalNumbers = [0];
let nextSite = 1;
const MOST_RECORDS = 20_000;
const records = new Map<number, Site>();
const changedRecords = new Map<number, Site>();
/** The records that were read last, by the low bits of their sites. */
const RECENT_MASK = 255;
const recentSites = new Int32Array(RECENT_MASK + 1);
const recentRecords: Site[] = Array.from(recentSites, () => OUTSIDE);

/** Reserves sites, and returns the first. */
export function reserveSites(source: SiteSource, evalNumber: number = 0): number {
  firstSites.push(nextSite);
  sources.push(source);
  evalNumbers.push(evalNumber);
  return (nextSite += source.count) - source.count;
}

/** A site for one record. */
export function siteFor(record: Site): number {
  return reserveSites({ count: 1, stride: 1, describe: () => record });
}

function rangeOf(site: number): number {
  let low = 0;
  for (let high = firstSites.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (firstSites[middle] <= site) low = middle;
    else high = middle;
  }
  return low;
}

/** Gives a range a source that says the same. */
export function replaceSource(first: number, source: SiteSource): void {
  sources[rangeOf(first)] = source;
}

/** For an `eval` that runs again. Its records stay the same objects. */
export function renumberSites(first: number, evalNumber: number): void {
  const range = rangeOf(first);
  const before = evalNumbers[range];
  evalNumbers[range] = evalNumber;
  for (let site = first; site < first + sources[range].count; site++) {
    const record = records.get(site);
    if (record !== undefined && record.file === evalName(before))
      Object.assign(record, { file: evalName(evalNumber), place: undefined });
  }
}

export function siteRecord(site: number): Site {
  return recentSites[site & RECENT_MASK] === site ? recentRecords[site & RECENT_MASK] : lookUp(site);
}

function describe(site: number): Site {
  const range = rangeOf(site);
  const record = sources[range].describe(site - firstSites[range]);
  if (record.file === EVAL_FILE) Object.assign(record, { file: evalName(evalNumbers[range]) });
  if (records.size >= MOST_RECORDS) {
    records.clear();
    recentSites.fill(-1);
  }
  records.set(site, record);
  return record;
}

function lookUp(site: number): Site {
  const record = changedRecords.get(site) ?? records.get(site) ?? describe(site);
  recentSites[site & RECENT_MASK] = site;
  return (recentRecords[site & RECENT_MASK] = record);
}

export function changeSite(site: number, change: Partial<Site>): void {
  changedRecords.set(site, { ...siteRecord(site), ...change, place: undefined });
  lookUp(site);
}

/** The sites of some lines, in the unit that has the given site. */
export function sitesOnLines(site: number, firstLine: number, lastLine: number): number[] {
  const range = rangeOf(site);
  const [first, { count, stride }] = [firstSites[range], sources[range]];
  const sites: number[] = [];
  for (let line = firstLine; line <= lastLine && line < stride; line++)
    for (let offset = line; offset < count; offset += stride) sites.push(first + offset);
  return sites;
}

/** The statement that is running. In a native sub, that is the one that called it. */
export function currentSite(): Site {
  return siteRecord(state.site);
}
