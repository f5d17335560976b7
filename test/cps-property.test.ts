import fc from "fast-check";
import { expect, test } from "vitest";
import { trace } from "./cps-harness.js";

/** Writes a random program from a stream of choices. Every loop and every recursion in it ends. */
function programFrom(choose: (count: number) => number) {
  let serial = 0;
  const pick = <Member>(members: Member[]) => members[choose(members.length)];
  interface Place {
    variables: string[];
    constants: string[];
    functions: string[];
    jumps: string[];
  }

  function expression(place: Place, depth: number): string {
    const inner = () => expression(place, depth - 1);
    const name = () => pick([...place.variables, ...place.constants]);
    if (depth <= 0) return pick([name, name, () => String(choose(4))])();
    return pick([
      name,
      () => `call(${inner()})`,
      () => `call(${inner()})`,
      () => `log(${inner()})`,
      () => `(${inner()} ${pick(["+", "-", "&&", "||", "??", "<", ","])} ${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `(${pick(place.variables)} ${pick(["=", "+=", "||=", "&&="])} ${inner()})`,
      () => `${pick(place.variables)}++`,
      () => `[${inner()}, ...[${inner()}]][${choose(2)}]`,
      () => `(cells[${inner()} & 1] ${pick(["=", "-="])} ${inner()})`,
      () => `${pick(place.functions)}(${inner()})`,
      () => `(${inner()} ? cells : null)?.at(${inner()} & 1)`,
      () => `(later.push(() => ${name()}), ${inner()})`,
    ])();
  }

  function block(outer: Place, depth: number, more: Partial<Place> = {}): string {
    const [variables, constants, functions, jumps] = (["variables", "constants", "functions", "jumps"] as const).map(
      (key) => [...outer[key], ...(more[key] ?? [])],
    );
    const place = { variables, constants, functions, jumps };
    return `{ ${Array.from({ length: 1 + choose(4) }, () => statement(place, depth)).join("\n")} }`;
  }

  function statement(place: Place, depth: number): string {
    const value = () => expression(place, 1 + choose(3));
    const inner = (more?: Partial<Place>) => block(place, depth - 1, more);
    const name = `n${serial++}`;
    const declare = (list: string[], text: string) => (list.push(name), text);
    const looping = { constants: [name], jumps: ["break", "continue", `break l${name}`, `continue l${name}`] };
    const simple = [
      () => `${value()};`,
      () => declare(place.variables, `let ${name} = ${value()};`),
      () => declare(place.constants, `const ${name} = ${value()};`),
      () => `if (${value()}) ${pick([...place.jumps, ...place.jumps, `return ${value()}`, 'call("throw")'])};`,
    ];
    const compound = [
      () => `if (${value()}) ${inner()} else ${inner()}`,
      () =>
        `l${name}: for (let ${name} = 0; ${name} < 2 && (${value()}, true); ${name}++, ${value()}) ${inner(looping)}`,
      () => `l${name}: for (const ${name} of [${value()}, ${value()}]) ${inner(looping)}`,
      () => `let ${name} = 0; l${name}: while (call(${name}++) < 2) ${inner(looping)}`,
      () => `let ${name} = 0; l${name}: do ${inner(looping)} while (${name}++ < 1 && ${value()});`,
      () => `l${name}: ${inner({ jumps: [`break l${name}`] })}`,
      () => {
        const clause = () => inner({ jumps: ["break"] });
        return `switch (${value()}) { case 0: ${clause()} default: ${clause()} case +${value()}: ${clause()} }`;
      },
      () => `try ${inner()} catch (${name}) ${inner({ constants: [name] })}`,
      () => `try ${inner()} ${pick(["", "catch { log(0); }"])} finally ${pick([inner, () => "{ log(1); }"])()}`,
      () => {
        const body = block({ ...place, jumps: [] }, depth - 1, { variables: [`p${name}`] });
        return declare(place.functions, `const ${name} = (p${name}) => ${body};`);
      },
    ];
    return pick(depth <= 0 ? simple : [...simple, ...compound])();
  }

  const body = block({ variables: ["x", "y"], constants: [], functions: ["call"], jumps: [] }, 3);
  return `const cells = [0, 1], later = [];
    const main = (x, y) => ${body};
    return () => { try { return main(1, 2); } finally { log([cells, later.map((read) => read())]); } };`;
}

test("a program that suspends at every call does what it does in direct style", () => {
  let suspensions = 0;
  fc.assert(
    fc.property(fc.infiniteStream(fc.noBias(fc.nat())), (choices) => {
      const source = programFrom((count) => choices.next().value % count);
      const resumable = trace(source, "resumable");
      suspensions += resumable.suspensions;
      expect(resumable.lines, source).toEqual(trace(source, "direct").lines);
      expect(resumable.burials).toBe(0);
    }),
    { seed: 4, numRuns: Number(process.env.RUNS ?? 150) },
  );
  expect(suspensions).toBeGreaterThan(1000);
});
