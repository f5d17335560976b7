/**
 * Statement records. A statement names its record with one small integer, its site: each unit owns a range of them,
 * one for each line, and says which package and pragmas hold there. Records are made when they are first read.
 */
import type { Place } from "./caller.js";
import { HINT_BLOCK_SCOPE, type Pragmas } from "./hints.js";
import { state } from "./state.js";

export interface Site extends Pragmas {
  readonly package: string;
  readonly file: string;
  readonly line: number;
  /** `undefined` where no pragma has spoken, and `$^W` decides. */
  readonly warnings: string | undefined;
  /** The operands of the statement's operators, for warnings: by `operationKey`, the name of each position. */
  readonly operands?: ReadonlyMap<string, readonly string[]>;
  /** Whether its code keeps its blocks. Only then is its label known. */
  readonly isReflective?: boolean;
  /** Whether it keeps the names of its lexicals too. */
  readonly keepsNames?: boolean;
  readonly label?: string;
  /** What `caller` says of it, once that has been asked. */
  place?: Place;
  /** Only Devel::Hints sets these. */
  readonly sequence?: number;
  readonly arrayBase?: number;
}

export const NO_HINTS: ReadonlyMap<string, string | undefined> = new Map();

interface SiteRange {
  readonly first: number;
  readonly count: number;
  /** How far apart the variants of a line are. */
  readonly stride: number;
  readonly describe: (offset: number) => Site;
}

const OUTSIDE: Site = {
  package: "main",
  file: "-",
  line: 0,
  hints: HINT_BLOCK_SCOPE,
  warnings: undefined,
  hintHash: NO_HINTS,
};
const ranges: SiteRange[] = [{ first: 0, count: 1, stride: 1, describe: () => OUTSIDE }];
const records = new Map<number, Site>();
let nextSite = 1;
/** The records that were read last, by the low bits of their sites. */
const RECENT_MASK = 255;
const recentSites = new Int32Array(RECENT_MASK + 1);
const recentRecords: Site[] = Array.from(recentSites, () => OUTSIDE);

/** Reserves sites, and returns the first. */
export function reserveSites(count: number, describe: (offset: number) => Site, stride: number = count): number {
  const first = nextSite;
  nextSite += count;
  ranges.push({ first, count, stride, describe });
  return first;
}

/** A site for one record. */
export function siteFor(record: Site): number {
  return reserveSites(1, () => record);
}

function rangeOf(site: number): SiteRange {
  let low = 0;
  for (let high = ranges.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (ranges[middle].first <= site) low = middle;
    else high = middle;
  }
  return ranges[low];
}

export function siteRecord(site: number): Site {
  return recentSites[site & RECENT_MASK] === site ? recentRecords[site & RECENT_MASK] : lookUp(site);
}

function lookUp(site: number): Site {
  let record = records.get(site);
  if (record === undefined) {
    const { first, describe } = rangeOf(site);
    records.set(site, (record = describe(site - first)));
  }
  recentSites[site & RECENT_MASK] = site;
  return (recentRecords[site & RECENT_MASK] = record);
}

export function changeSite(site: number, change: Partial<Site>): void {
  records.set(site, { ...siteRecord(site), ...change, place: undefined });
  lookUp(site);
}

/** The sites of some lines, in the unit that has the given site. */
export function sitesOnLines(site: number, firstLine: number, lastLine: number): number[] {
  const { first, count, stride } = rangeOf(site);
  const sites: number[] = [];
  for (let line = firstLine; line <= lastLine && line < stride; line++)
    for (let offset = line; offset < count; offset += stride) sites.push(first + offset);
  return sites;
}

/** The statement that is running. In a native sub, that is the one that called it. */
export function currentSite(): Site {
  return siteRecord(state.site);
}
