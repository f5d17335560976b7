/**
 * The properties of characters in Unicode 14, as perl 5.36 has them. Each table is read when it is first needed. They
 * are large, so only the part `unicodeProperties` and the modules that need them import this.
 */
import { gapsIn, rangeHolding, rangesOfStretches, tidied, type Range } from "./ranges.js";
import { readProperty, readPropertyNames } from "./table-files.js";
import { loose, type PropertyNames, type PropertyTable } from "./table-format.js";

const loaded = new Map<string, PropertyTable>();
let propertyNames: PropertyNames | undefined;

function propertyTable(property: string): PropertyTable {
  let table = loaded.get(property);
  if (table === undefined) loaded.set(property, (table = readProperty(property)));
  return table;
}

function entryOf(names: Readonly<Record<string, string>>, name: string): string | undefined {
  return Object.hasOwn(names, name) ? names[name] : undefined;
}

/** The short name of a property, by which the other functions here know it. */
export function propertyNamed(name: string): string | undefined {
  return entryOf((propertyNames ??= readPropertyNames()), loose(name));
}

/** The short name of a value, from a loose one. */
export function valueNamed(property: string, name: string): string | undefined {
  return entryOf(propertyTable(property).names, name);
}

export function propertyValues(property: string): string[] {
  return Object.keys(propertyTable(property).stretches);
}

/** The code points that have a value, by its short name. That of a property that holds or not is `y`. */
export function rangesWith(property: string, value: string = "y"): readonly Range[] {
  const { stretches, otherwise } = propertyTable(property);
  if (value !== otherwise) return rangesOfStretches(stretches[value] ?? []);
  return gapsIn(tidied(Object.values(stretches).flatMap(rangesOfStretches)));
}

const indexes = new Map<string, readonly (readonly [first: number, last: number, value: string])[]>();

/** The short name of a character's value, for a property of which it has only one. */
export function valueAt(property: string, code: number): string {
  const { stretches, otherwise } = propertyTable(property);
  let index = indexes.get(property);
  if (index === undefined) {
    const all = Object.entries(stretches).flatMap(([value, list]) =>
      rangesOfStretches(list).map((range) => [...range, value] as const),
    );
    indexes.set(property, (index = all.sort((left, right) => left[0] - right[0])));
  }
  return rangeHolding(index, code)?.[2] ?? otherwise;
}
