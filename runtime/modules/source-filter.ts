/** The C half of `Filter::Util::Call`. */
import { addFilter, readForFilter, removeFilter } from "../units/source-filters.js";
import { isTrue, toInteger } from "../values/coerce.js";
import type { ModuleDefinition } from "./definition.js";

export const sourceFilterModule: ModuleDefinition = {
  subs: {
    real_import: ["$$$", (args) => (addFilter(args.get(0), isTrue(args.get(2))), [])],
    filter_read: [";$", (args) => readForFilter(toInteger(args.get(0) ?? 0))],
    filter_del: ["", () => (removeFilter(), [])],
    unimport: ["$;@", () => (removeFilter(), [])],
  },
};
