/** The properties of characters in Unicode 14, as perl 5.36 has them. Each table is read when it is first needed. */
import { loadUnseen } from "../../host/node.js";
import { gapsIn, rangeHolding, tidied, type Range } from "./ranges.js";
import { loose, type OtherTables, type PropertyTable } from "./table-format.js";

const loaded = new Map<string, unknown>();

/** The build writes each file in the form that its name stands for, which is what the callers cast it to. */
function read(name: string): unknown {
  if (!loaded.has(name)) loaded.set(name, loadUnseen(`#unicode/${name}`));
  return loaded.get(name);
}

export function unicodeTable<Name extends keyof OtherTables>(name: Name): OtherTables[Name] {
  return read(name) as OtherTables[Name];
}

function propertyTable(property: string): PropertyTable {
  return read(property) as PropertyTable;
}

function entryOf(names: Readonly<Record<string, string>>, name: string): string | undefined {
  return Object.hasOwn(names, name) ? names[name] : undefined;
}

/** The short name of a property, by which the other functions here know it. */
export function propertyNamed(name: string): string | undefined {
  return entryOf(unicodeTable("properties"), loose(name));
}

/** The short name of a value, from a loose one. */
export function valueNamed(property: string, name: string): string | undefined {
  return entryOf(propertyTable(property).names, name);
}

export function propertyValues(property: string): string[] {
  return Object.keys(propertyTable(property).ranges);
}

/** The code points that have a value, by its short name. That of a property that holds or not is `y`. */
export function rangesWith(property: string, value: string = "y"): readonly Range[] {
  const { ranges, otherwise } = propertyTable(property);
  if (value !== otherwise) return ranges[value] ?? [];
  return gapsIn(tidied(Object.values(ranges).flat()));
}

const indexes = new Map<string, readonly (readonly [first: number, last: number, value: string])[]>();

/** The short name of a character's value, for a property of which it has only one. */
export function valueAt(property: string, code: number): string {
  const { ranges, otherwise } = propertyTable(property);
  let index = indexes.get(property);
  if (index === undefined) {
    const all = Object.entries(ranges).flatMap(([value, list]) => list.map((range) => [...range, value] as const));
    indexes.set(property, (index = all.sort((left, right) => left[0] - right[0])));
  }
  return rangeHolding(index, code)?.[2] ?? otherwise;
}
