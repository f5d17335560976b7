/**
 * Variables with a meaning of their own. Each part of the runtime declares its own with `declareSpecialVariables`, and
 * a glob is set up when it is first named.
 */
import { magicScalar, type ScalarMagic } from "../values/scalar.js";
import type { Glob } from "./glob.js";
import { mainStash } from "./stash.js";

/** By the name in `main`, without sigil: `/`, `^W`, `^GLOBAL_PHASE`. The entry `<digits>` serves `$1` and so on. */
export type SpecialVariables = Readonly<Record<string, (glob: Glob) => void>>;

/** Several tables can have a share in one glob, as with the scalar and the array of `*-`. */
export function declareSpecialVariables(...tables: SpecialVariables[]): void {
  mainStash().prepareGlob = (glob) => {
    const name = /^[1-9]\d*$/.test(glob.shortName) ? "<digits>" : glob.shortName;
    for (const table of tables) if (Object.hasOwn(table, name)) table[name](glob);
  };
}

/** An entry for a variable that is all magic. */
/* @__NO_SIDE_EFFECTS__ */
export function magicVariable(magic: ScalarMagic): (glob: Glob) => void {
  return (glob) => glob.setScalar(magicScalar(magic));
}

/** Returns a function that finds a glob in `main` on first use, so that no module needs another to be loaded first. */
/* @__NO_SIDE_EFFECTS__ */
export function mainGlob(name: string): () => Glob {
  let found: Glob | undefined;
  return () => (found ??= mainStash().glob(name));
}
