/**
 * Reads the tables of `dist/unicode`. No bundler follows that, so in `dist/esm` the build puts a module in the place of
 * this one that has the same functions, each with its table in it.
 */
import { loadUnseen } from "../../host/node.js";
import type { CaseTable, ClassTable, NameTable, PropertyNames, PropertyTable } from "./table-format.js";

/** The build writes each file in the form that its name stands for. */
function read<Table>(name: string): Table {
  return loadUnseen(`#unicode/${name}`) as Table;
}

export function readLowerCases(): CaseTable {
  return read("lower-cases");
}

export function readUpperCases(): CaseTable {
  return read("upper-cases");
}

export function readTitleCases(): CaseTable {
  return read("title-cases");
}

export function readFoldCases(): CaseTable {
  return read("fold-cases");
}

export function readClasses(): ClassTable {
  return read("classes");
}

export function readNames(): NameTable {
  return read("names");
}

export function readPropertyNames(): PropertyNames {
  return read("properties");
}

/** By its short name. */
export function readProperty(property: string): PropertyTable {
  return read(property);
}
