/** `locale`. In the plain locales it changes nothing, and in others it is refused. */
import { compiling } from "../control/hints.js";
import { demandPlainLocale } from "../text/locale.js";
import { HINT_LOCALE } from "../text/locale-rules.js";
import { toText } from "../values/coerce.js";
import type { ModuleDefinition } from "./definition.js";

const HINT_LOCALE_PARTIAL = 0x10;

export const localeModule: ModuleDefinition = {
  version: "1.10",
  subs: {
    import(args) {
      const categories = args.values(1).map((category) => toText(category));
      const concernsOperators = (category: string): boolean => !/^:(?:messages|monetary|time)$/.test(category);
      if (categories.length === 0 || categories.some(concernsOperators)) demandPlainLocale();
      return (compiling.hints |= categories.length === 0 ? HINT_LOCALE : HINT_LOCALE_PARTIAL);
    },
    unimport: () => (compiling.hints &= ~(HINT_LOCALE | HINT_LOCALE_PARTIAL)),
  },
};
