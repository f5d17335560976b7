/**
 * The sites of string `eval`s. Nothing tells when the last closure of an `eval` has gone, so its sites stay for good.
 * To keep that small, old ones that differ only in their number come to share one description.
 */
import { EVAL_FILE, replaceSource, reserveSites, siteFor, type Site, type SiteSource } from "../control/sites.js";
import { SiteReader } from "./site-table.js";

const MOST_UNSHARED = 2000;
/** From then on, an `eval` that would need another description gives up the names in its warnings about `undef`. */
const MOST_WITH_NAMES = 5000;

/** By first site, the oldest first. */
const unshared = new Map<number, SiteReader | Site>();
const shared = new Map<string, SiteSource>();

export function evalNumberIn(file: string): number {
  return Number(/^\(eval (\d+)\)$/.exec(file)?.[1] ?? 0);
}

export function shareLater(first: number, sites: SiteReader): void {
  unshared.set(first, sites);
}

function sourceOf(record: Site): SiteSource {
  return { count: 1, stride: 1, describe: () => ({ ...record, file: EVAL_FILE }) };
}

/** A site for code that runs during its translation, which has yet to fill in some of the record. */
export function translationSite(record: Site): number {
  const number = evalNumberIn(record.file);
  if (number === 0) return siteFor(record);
  const site = reserveSites(sourceOf(record), number);
  unshared.set(site, record);
  return site;
}

/** A source that holds nothing of the `eval`'s code, and the key that it shares with its like. */
function detached(sites: SiteReader | Site, keepsNames: boolean): [key: string, source: SiteSource] {
  if (sites instanceof SiteReader) {
    const reader = new SiteReader(EVAL_FILE, keepsNames ? sites.table : { ...sites.table, operands: undefined });
    for (const [origin, hints] of sites.hintHashes) reader.hintHashes.set(origin, hints);
    return [keyOf([reader.table, reader.hintHashes]), reader];
  }
  const record = { ...sites, file: EVAL_FILE, operands: keepsNames ? sites.operands : undefined };
  return [keyOf(record), sourceOf(record)];
}

function keyOf(description: unknown): string {
  return JSON.stringify(description, (_, value) => (value instanceof Map ? [...value] : value));
}

/** Call it while no code is being emitted. */
export function shareOldSites(): void {
  if (unshared.size < 2 * MOST_UNSHARED) return;
  for (const [first, sites] of unshared) {
    if (unshared.size <= MOST_UNSHARED) return;
    let [key, source] = detached(sites, true);
    if (!shared.has(key) && shared.size >= MOST_WITH_NAMES) [key, source] = detached(sites, false);
    if (!shared.has(key)) shared.set(key, source);
    replaceSource(first, shared.get(key)!);
    unshared.delete(first);
  }
}
