/** The last few elements that were undefined when they were read. If one leads to a warning, it has the key to name. */
import type { PerlArray } from "../values/array.js";
import type { PerlHash } from "../values/hash.js";
import type { Value } from "../values/value.js";
import { state } from "./state.js";

export interface Miss {
  container: PerlArray | PerlHash | undefined;
  key: Value;
  site: number;
  /** A warning has been about it. */
  isReported: boolean;
}

const KEPT = 4;
const misses: Miss[] = Array.from({ length: KEPT }, () => ({
  container: undefined,
  key: undefined,
  site: -1,
  isReported: false,
}));
const ring = { last: 0 };

export function noteMiss(key: Value, container?: PerlArray | PerlHash): undefined {
  const miss = misses[(ring.last = (ring.last + 1) & (KEPT - 1))];
  miss.container = container;
  miss.key = key;
  miss.site = state.site;
  miss.isReported = false;
  return undefined;
}

/** Those of the running statement, the latest first. */
export function recentMisses(): Miss[] {
  return misses.map((_, age) => misses[(ring.last - age) & (KEPT - 1)]).filter(({ site }) => site === state.site);
}
