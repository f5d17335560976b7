/** The warnings of a unit's compile time. Its translation gives them; a cached or converted unit does as it loads. */
import { DEFAULT_CATEGORIES } from "../control/warning-bits.js";
import { warnByDefault, warnIf } from "../control/warnings.js";
import { findGlob, type Glob } from "../symbols/glob.js";
import { splitName } from "../symbols/names.js";
import { globsByFullName } from "../symbols/stash.js";
import { isBuiltinModule } from "./parts.js";
import { loadingUnit } from "./unit.js";

/** The globs that the code of more than one unit names. */
export const sharedGlobs = new WeakSet<Glob>();

/** Such a module uses its variables without naming them in any text. */
export function isOfBuiltinModule(qualifiedName: string): boolean {
  return isBuiltinModule(`${splitName(qualifiedName)[0].replaceAll("::", "/")}.pm`);
}

/** Whether nothing but one unit's text has touched the glob. */
export function isKnownToOneUnit(qualifiedName: string): boolean {
  const found = findGlob(qualifiedName);
  if (isOfBuiltinModule(qualifiedName)) return false;
  if (found === undefined) return true;
  if (sharedGlobs.has(found) || globsByFullName.has(qualifiedName) || found.imported !== "") return false;
  const { owner, scalar, array, hash, code, io, format } = found.slots;
  const isEmpty =
    !array?.length && !hash?.size && [scalar.stored, code, io, format].every((slot) => slot === undefined);
  return isEmpty && owner === found;
}

/** A `severe` warning is given unless it is switched off, whatever its category's default. */
export function giveWarning(category: string, message: string, severity?: "severe"): void {
  (severity !== undefined || DEFAULT_CATEGORIES.includes(category) ? warnByDefault : warnIf)(category, message);
}

/** What perl says about this place as it compiles it. */
export function compileWarning(category: string, message: string, severity?: "severe"): void {
  if (!loadingUnit().linkage.hasWarned) giveWarning(category, message, severity);
}

export function usedOnceMessage(qualifiedName: string): string {
  return `Name "${qualifiedName}" used only once: possible typo`;
}

/** The program names this package variable once, which is worth a warning unless a module has used it too. */
export function warnUsedOnce(qualifiedName: string): void {
  if (isKnownToOneUnit(qualifiedName)) compileWarning("once", usedOnceMessage(qualifiedName));
}
