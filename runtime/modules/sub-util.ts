/** `Sub::Util`. */
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { Glob } from "../symbols/glob.js";
import { stashNamed } from "../symbols/stash.js";
import { Code } from "../values/code.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { codeOf } from "../values/dereference.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import type { ModuleDefinition } from "./definition.js";

export function setPrototype(code: Value, prototype: Value): Value {
  if (!(code instanceof Referent)) fail("set_prototype: not a reference");
  if (!(code instanceof Code)) fail("set_prototype: not a subroutine reference");
  code.prototype = prototype === undefined ? undefined : toText(prototype);
  return code;
}

function expectCode(value: Value): Code {
  return value instanceof Code ? value : fail("Not a subroutine reference");
}

/** The glob that gives the name is in no symbol table. */
function setName(name: string, sub: Value): Value {
  const code = sub instanceof Referent ? expectCode(sub) : codeOf(sub);
  const { package: current } = currentSite();
  const [, packageName = current, shortName] = /^(?:(.*)(?:::|'))?(.*)$/s.exec(name) ?? [];
  code.namingGlob = new Glob(stashNamed(packageName.replaceAll("'", "::")).name, shortName);
  return code;
}

export const subUtilModule: ModuleDefinition = {
  version: "1.62",
  subs: {
    subname: (args) => fromText(expectCode(args.get(0)).name),
    set_subname: (args) => setName(toText(args.get(0)), args.get(1)),
    prototype: (args) => {
      const { prototype } = codeOf(args.get(0), true);
      return prototype && fromText(prototype);
    },
    set_prototype: (args) => setPrototype(args.get(1), args.get(0)),
  },
  optionalExports: ["prototype", "set_prototype", "subname", "set_subname"],
};
