/**
 * To narrow a variable's type, tsc walks back from each use over all the branches before it, also out of a closure. It
 * refuses the code (TS2563) once that walk is 2,000 deep.
 */
import type { Code, Line } from "./tree.js";

/** A little below tsc's own, as the count here is an estimate. */
const DEEPEST = 1900;
/** Where the ways join, and the condition. */
const BRANCH = 2;
const BRANCHING_OPERATOR = /^(?:&&|\|\||\?\?)=?$/;
/** tsc looks further back for the type that the variable had before. */
const UPDATE = /^[-+*/%]=$/;

export function isTooDeepToCheck(load: Code): boolean {
  let deepest = 0;
  const isTree = (part: unknown): part is Code | Line => typeof part === "object" && part !== null && "form" in part;
  /** Gives the depth after a part of the tree, from that before it. */
  const after = (part: unknown, before: number): number => {
    deepest = Math.max(deepest, before);
    if (deepest > DEEPEST) return before;
    if (Array.isArray(part)) return part.reduce((depth: number, member) => after(member, depth), before);
    if (!isTree(part)) return before;
    const either = (condition: unknown, ...ways: unknown[]): number => {
      const fork = after(condition, before) + 1;
      return ways.reduce((most: number, way) => Math.max(most, after(way, fork)), fork) + 1;
    };
    switch (part.form) {
      case "arrow":
        after(part.body, before);
        return before;
      case "if":
        return either(part.condition, part.then, part.otherwise);
      case "choice":
        return either(part.condition, part.whenTrue, part.whenFalse);
      case "switch":
        return either(part.subject, ...part.cases);
      case "infix": {
        const own = BRANCHING_OPERATOR.test(part.operator) ? BRANCH : UPDATE.test(part.operator) ? 1 : 0;
        return after([part.left, part.right], before) + own;
      }
      default:
        return after(Object.values(part), before + (/^(?:for|forOf|doWhile|label|try)$/.test(part.form) ? BRANCH : 0));
    }
  };
  after(load, 0);
  return deepest > DEEPEST;
}
