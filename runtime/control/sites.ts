/**
 * Statement records. A statement names its record with one small integer, its site: each unit owns a range of them,
 * one for each line, and says which package and pragmas hold there. Records are made when they are first read.
 */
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
}

export const NO_HINTS: ReadonlyMap<string, string | undefined> = new Map();

interface SiteRange {
  readonly first: number;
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
const ranges: SiteRange[] = [{ first: 0, describe: () => OUTSIDE }];
const records = new Map<number, Site>();
let nextSite = 1;
let latest = { site: 0, record: OUTSIDE };

/** Reserves sites, and returns the first. */
export function reserveSites(count: number, describe: (offset: number) => Site): number {
  const first = nextSite;
  nextSite += count;
  ranges.push({ first, describe });
  return first;
}

/** A site for one record. */
export function siteFor(record: Site): number {
  return reserveSites(1, () => record);
}

export function siteRecord(site: number): Site {
  if (site === latest.site) return latest.record;
  let record = records.get(site);
  if (record === undefined) {
    let low = 0;
    for (let high = ranges.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (ranges[middle].first <= site) low = middle;
      else high = middle;
    }
    record = ranges[low].describe(site - ranges[low].first);
    records.set(site, record);
  }
  latest = { site, record };
  return record;
}

/** The statement that is running. In a native sub, that is the one that called it. */
export function currentSite(): Site {
  return siteRecord(state.site);
}
