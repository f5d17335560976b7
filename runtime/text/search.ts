/** `index` and `rindex`. */
import { toInteger } from "../values/coerce.js";
import type { PerlString, Value } from "../values/value.js";
import { textOf } from "../values/wide-string.js";
import { stringOperand } from "./characters.js";

function findForward(string: PerlString, sought: PerlString, from: number): number {
  if (typeof string === "string") return string.indexOf(textOf(sought), from);
  return string.indexAt(string.text.indexOf(textOf(sought), string.offsetOf(from)));
}

function findBackward(string: PerlString, sought: PerlString, from: number): number {
  if (from < 0 && textOf(sought) !== "") return -1;
  if (typeof string === "string") return string.lastIndexOf(textOf(sought), from);
  return string.indexAt(string.text.lastIndexOf(textOf(sought), string.offsetOf(from)));
}

function offsetGiven(position: Value): number {
  return typeof position === "number" && (position | 0) === position ? position | 0 : toInteger(position, "index", 2);
}

export function index(value: Value, sought: Value, ...position: [] | [Value]): number {
  const from = position.length === 0 ? 0 : offsetGiven(position[0]);
  if (typeof value === "string" && typeof sought === "string") return value.indexOf(sought, from);
  return findForward(stringOperand(value, "index", 0), stringOperand(sought, "index", 1), from);
}

export function rindex(value: Value, sought: Value, ...position: [] | [Value]): number {
  const from = position.length === 0 ? Infinity : toInteger(position[0], "rindex", 2);
  return findBackward(stringOperand(value, "rindex", 0), stringOperand(sought, "rindex", 1), from);
}
