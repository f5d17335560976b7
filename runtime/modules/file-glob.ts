/** The C half of `File::Glob`. */
import { state } from "../control/state.js";
import { mainGlob } from "../symbols/special-variables.js";
import { systemBytes } from "../system/paths.js";
import { defaultGlobFlags, expandWildcards, GLOB_CSH, GLOB_FLAGS, globList, nextOfList } from "../system/wildcards.js";
import type { Body } from "../values/code.js";
import { toInteger } from "../values/coerce.js";
import { newScalar, type Scalar } from "../values/scalar.js";
import { LIST, type Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

const topic = mainGlob("_");

/** As `glob` does, the sub gives one name at a time in scalar context, to each statement that calls it. */
function iterating(expand: (pattern: Value) => Value[]): Body {
  const iterators = new Map<number, Scalar>();
  return (args, want) => {
    const list = (): Value[] => expand(args.length === 0 ? topic().value : args.get(0));
    if (want === LIST) return list();
    const iterator = iterators.get(state.site) ?? newScalar(undefined);
    iterators.set(state.site, iterator);
    return nextOfList(iterator, list);
  };
}

function expandOne(pattern: Value, flags: Value = defaultGlobFlags()): Value[] {
  return expandWildcards(systemBytes(pattern), toInteger(flags));
}

export function fileGlobModule(): ModuleDefinition {
  return {
    constants: { ...GLOB_FLAGS, GLOB_CSH, GLOB_NOSPACE: -1, GLOB_ABEND: -2, GLOB_ERROR: 0 },
    subs: {
      bsd_glob: (args) => expandOne(args.get(0), args.get(1)),
      bsd_csh_glob: (args) => expandOne(args.get(0)),
      bsd_glob_override: iterating((pattern) => expandOne(pattern)),
      csh_glob: iterating(globList),
    },
  };
}
