/** Grows random trees from tables of productions. */
import fc from "fast-check";
import { fits, holesOf, settingsWithin, type Production, type Setting } from "./grammar.js";
import type { Tree } from "./tree.js";

export class Grower {
  private readonly numbers: Iterator<number>;
  private readonly bySort = new Map<string, Production[]>();

  constructor(productions: Production[], seed: number) {
    [this.numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat()), { noHistory: true }), { seed, numRuns: 1 });
    for (const each of productions) this.bySort.set(each.sort, [...(this.bySort.get(each.sort) ?? []), each]);
    const unknown = productions.flatMap(({ forms }) => forms.flatMap(holesOf)).find((sort) => !this.bySort.has(sort));
    if (unknown) throw new Error(`No production fills <${unknown}>`);
  }

  below(limit: number): number {
    return this.numbers.next().value % limit;
  }

  grow(sort: string, depth: number, settings: readonly Setting[]): Tree {
    const fitting = this.bySort.get(sort)!.filter((each) => fits(each, settings));
    const choices = depth <= 0 && fitting.some(({ ends }) => ends) ? fitting.filter(({ ends }) => ends) : fitting;
    let ticket = this.below(choices.reduce((sum, { weight }) => sum + weight, 0));
    const production = choices.find(({ weight }) => (ticket -= weight) < 0)!;
    const form = production.forms[this.below(production.forms.length)];
    const inner = settingsWithin(production, settings);
    const holes = holesOf(form);
    // A form that only names another sort costs no level.
    const depthOfHole = (): number => (form.replace(/;$/, "") === `<${holes[0]}>` ? depth : depth - 1 - this.below(2));
    return { production, form, children: holes.map((hole) => this.grow(hole, depthOfHole(), inner)) };
  }
}
