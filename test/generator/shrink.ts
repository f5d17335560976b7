/**
 * Makes differences small. fast-check would try one candidate at a time, and a start of perl2ts costs as much as
 * hundreds of statements; so each round here tries many edits of every case in one process, and then all the good ones
 * together.
 */
import { isValidCase, sourceOf, usedDeclarations, type Case } from "./case.js";
import type { Difference } from "./compare.js";
import { nodesOf, textOf, type Tree } from "./tree.js";

/** Without a replacement, it removes a statement. */
interface Edit {
  target: Tree;
  replacement?: Tree;
}

/** Gives the differences among some cases. */
type Judge = (cases: Case[]) => Difference[];

const EDITS_IN_A_ROUND = 24;

const SIMPLEST: Record<string, string[]> = {
  scalar: ["1", "$x"],
  literal: ["1"],
  literals: ["", "1"],
  pairs: [""],
  index: ["0"],
  position: ["0"],
  number: ["1"],
  key: ["1"],
  subscript: ["a"],
  place: ["$x"],
  target: ["$x"],
  subject: ["$s"],
  any: ["1"],
  list: ["1"],
  body: ["1"],
  array: ["@a"],
  pattern: ["a"],
  statement: [";"],
  block: [";"],
  pragma: [""],
};

/** Sorts whose trees can stand in a hole of another sort. */
const STAND_INS: Record<string, string[]> = { list: ["any", "scalar"], any: ["scalar"], block: ["statement"] };

function leaf(sort: string, form: string): Tree {
  return { production: { sort, weight: 1, forms: [form] }, form, children: [] };
}

/** `show(...)` of an expression that lies within a statement. */
function shown(expression: Tree): Tree {
  return { ...leaf("statement", "show(<list>);"), children: [expression] };
}

function replacementsFor(target: Tree): Tree[] {
  const { sort } = target.production;
  const within = nodesOf(target).slice(1);
  const ofSorts = (sorts: string[]): Tree[] => within.filter(({ production }) => sorts.includes(production.sort));
  return [
    ...(SIMPLEST[sort] ?? []).map((form) => leaf(sort, form)),
    ...ofSorts([sort, ...(STAND_INS[sort] ?? [])]),
    ...(sort === "statement" ? ofSorts(["scalar", "any", "list"]).map(shown) : []),
  ];
}

function edited(subject: Case, edits: Edit[]): Case {
  const apply = (tree: Tree): Tree => {
    const replacement = edits.find(({ target }) => target === tree)?.replacement;
    return replacement ? apply(replacement) : { ...tree, children: tree.children.map(apply) };
  };
  const stays = (tree: Tree): boolean => !edits.some(({ target, replacement }) => target === tree && !replacement);
  return {
    ...subject,
    pragma: apply(subject.pragma),
    declarations: subject.declarations.map(apply),
    statements: subject.statements.filter(stays).map(apply),
  };
}

const keyOf = ({ target, replacement }: Edit): string => `${textOf(target)}\n${replacement && textOf(replacement)}`;
const sizeOf = (subject: Case): number => sourceOf(subject, 0).length;

/** Whole statements go first, since that makes every later round cheaper. */
function nextEdits(subject: Case, failed: Set<string>): Edit[] {
  const isNew = (edit: Edit): boolean => !failed.has(keyOf(edit));
  const removals = subject.statements.map((target) => ({ target })).filter(isNew);
  if (subject.statements.length > 1 && removals.length > 0) return removals;
  const edits = [subject.pragma, ...usedDeclarations(subject), ...subject.statements]
    .flatMap(nodesOf)
    .flatMap((target) => replacementsFor(target).map((replacement) => ({ target, replacement })))
    .map((edit) => ({ ...edit, gain: textOf(edit.target).length - textOf(edit.replacement).length }))
    .filter((edit) => edit.gain > 0 && isNew(edit))
    .toSorted((first, second) => second.gain - first.gain);
  const chosen = new Map<string, Edit>();
  for (const edit of edits) {
    if (chosen.size === EDITS_IN_A_ROUND) break;
    if (!chosen.has(keyOf(edit)) && isValidCase(edited(subject, [edit]))) chosen.set(keyOf(edit), edit);
  }
  return [...chosen.values()];
}

/** For each original, and each of its lists of edits, the difference of the same kind that is left after them. */
function attempt(originals: Difference[], attempts: Edit[][][], judge: Judge): (Difference | undefined)[][] {
  const candidates = attempts.map((lists, index) => lists.map((edits) => edited(originals[index].subject, edits)));
  const found = new Map(judge(candidates.flat().filter(isValidCase)).map((each) => [each.subject, each]));
  return candidates.map((cases, index) =>
    cases.map((subject) => found.get(subject)).map((each) => (each?.kind === originals[index].kind ? each : undefined)),
  );
}

export function shrink(differences: Difference[], judge: Judge): Difference[] {
  let smallest = differences;
  const failed = differences.map(() => new Set<string>());
  for (;;) {
    const edits = smallest.map(({ subject }, index) => nextEdits(subject, failed[index]));
    if (edits.flat().length === 0) return smallest;
    const alone = attempt(
      smallest,
      edits.map((list) => list.map((edit) => [edit])),
      judge,
    );
    const good = edits.map((list, index) => list.filter((_, place) => alone[index][place]));
    edits.forEach((list, index) => {
      for (const edit of list) if (!good[index].includes(edit)) failed[index].add(keyOf(edit));
    });
    const counts = (list: Edit[]): number[] =>
      [...new Set([2, 4, 8, list.length])].filter((n) => n > 1 && n <= list.length);
    const together = attempt(
      smallest,
      good.map((list) => counts(list).map((count) => list.slice(0, count))),
      judge,
    );
    smallest = smallest.map((current, index) => {
      const found = [...alone[index], ...together[index]].filter((each) => each !== undefined);
      const [best] = found.toSorted((first, second) => sizeOf(first.subject) - sizeOf(second.subject));
      if (best && sizeOf(best.subject) < sizeOf(current.subject)) return best;
      for (const edit of good[index]) failed[index].add(keyOf(edit));
      return current;
    });
  }
}
