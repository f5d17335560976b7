import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { addResumableTwins } from "../transpiler/cps/runtime-twins.js";
import { makeResumable, toJavaScript } from "../transpiler/cps/unit.js";
import { trace, transformed } from "./cps-harness.js";

const PROGRAMS = {
  "operands keep their order": `let x = 1; const bump = () => call(x++); return [x, bump(), x, bump(), x];`,
  "a spread is copied in its turn": `const a = [1]; return [...a, call(a.push(2)), ...a, { ...a, b: call(a.push(3)) }];`,
  "templates convert in their turn": "const a = [1]; return `${a}${call(a.push(2))}${a}` + String.raw`${call(1)}\\n`;",
  "shorthand properties": `let a = 1; const { b, c = 3, ...rest } = { a, b: call(++a), d: a }; return { a, b, c, rest };`,
  "compound assignment reads first": `const o = { n: 1 }; let k = "n"; o[k] += call((k = "m", o.n = 10)); return o;`,
  "logical assignment": `let a, b = 0, c = 1; a ??= call(1); b &&= call(2); c ||= call(3); return [a, b, c];`,
  "update and delete": `const o = { a: 1, b: 2 }; o[call("a")]++; delete o[call("b")]; return [o, typeof call(o), -call(1)];`,
  "methods keep their object": `const a = []; a.push(call(1), call(2)); return [a, new Set(call(a)).size];`,
  "optional chains": `const o = { f: (x) => x }, n = null;
    return [n?.f(call(1)), o?.f(call(2)), o.g?.(call(3)), call(n)?.a.b, o?.[call("f")](4), n?.(call(5))];`,
  "closures share what changes": `let n = 0; const get = () => n; call(1); n++; call(2); n++; return get();`,
  "each pass has its own variables": `const all = [];
    for (let i = 0; i < 3; i++) { const j = call(i * 2); all.push(() => [i, j]); }
    for (const k of [7, 8]) { call(k); all.push(() => k); }
    return all.map((f) => f());`,
  "a closure made before its variable": `const f = () => later; call(1); const later = call(2); return f();`,
  "hoisted functions": `const first = even(4); function even(n) { return n === 0 || odd(call(n - 1)); }
    function odd(n) { return n !== 0 && even(call(n - 1)); } { function inner() { return first; } log(inner()); } return first;`,
  "classes and accessors": `let n = 1; class A { get x() { return n + this.y; } y = 2; }
    const o = { get n() { return n; } }; n = call(5); return [new A().x, o.n];`,
  parameters: `const f = (a, { b } = { b: call(2) }, [c] = [a], ...rest) => call([a, b, c, rest]);
    const g = (...all) => { call(0); return all; }; return [f(1), f(1, { b: 3 }, [4], 5, 6), g(1, 2)];`,
  "for-in, and leaving an iterator": `function* g() { try { yield 1; yield 2; } finally { log("closed"); } }
    for (const k in { a: 1, b: 2 }) call(k); for (const [v] of [[1], [2]]) call(v);
    for (const v of g()) { call(v); break; } outer: for (const v of call([1, 2])) { log(v); continue outer; }`,
  "a switch with calls in its tests": `for (const v of [1, 2, 3, 4]) switch (call(v)) {
    case call(1): const a = call("one"); log(a); default: call("other"); break; case 2: continue; case call(3): call("three"); }`,
  "finally runs once, and can override": `const f = (n) => { for (;;) try { try { if (n === 1) return call("r");
    if (n === 2) break; call("throw"); } finally { call("inner"); } } catch (e) { return call(e); } finally { if (call(n) === 3) return 9; } };
    return [0, 1, 2, 3].map((n) => f(n));`,
  "statements without semicolons": `const a = [1]\nlog(a)\nconst [b] = call(a)\nreturn b`,
  "names like the pass's own": `let $at = 1; const $self = () => call($at++); return [$self(), $self()];`,
  "a symbol is a value like any other": `const f = () => call(Symbol.iterator); return f() === Symbol.iterator;`,
};

describe("the same trace as in direct style", () => {
  for (const [name, body] of Object.entries(PROGRAMS)) {
    test(name, () => {
      const source = `return () => { ${body} };`;
      const [direct, resumable] = [trace(source, "direct"), trace(source, "resumable")];
      expect(direct.lines.at(-1)).toMatch(/^\["returned"/);
      expect(resumable.lines).toEqual(direct.lines);
      expect(resumable.suspensions).toBeGreaterThan(0);
    });
  }
});

test("only a foreign frame buries", () => {
  expect(trace("const f = (n) => n && call(1) + f(n - 1); return () => f(5);", "resumable").burials).toBe(0);
  const foreign = trace("return () => [1, 2].map((n) => call(n) + call(n));", "resumable");
  expect(foreign).toMatchObject({ burials: 2, suspensions: 4 });
  expect(foreign.lines.at(-1)).toBe('["returned",[2,4]]');
});

test("an arrow function keeps its `this`", () => {
  const source =
    "const o = { n: 4, make() { return () => call(this.n) + [1].map(() => this.n)[0]; } }; return o.make();";
  expect(trace(source, "resumable").lines).toEqual(["4", '["returned",8]']);
});

test("code that cannot suspend is left alone", () => {
  expect(transformed("return ({ at }) => { at(1); log(2); };")).not.toContain("$");
});

test("a module keeps its exports and may have types", () => {
  const text = `import { call as c, type Value } from "perl2ts/runtime"; import * as perl from "perl2ts/runtime";
    export function f<T>(x: T, y?: Value): Value { const z: Value = c(x as Value)!; return perl.call(z satisfies Value, y); }`;
  const code = toJavaScript(makeResumable(text, { file: "m.ts", form: "module", maySuspend: () => true }));
  expect(code).toContain("export function f(");
  expect(code.match(/callTwin\(/g)).toHaveLength(2);
  expect(code).not.toContain("Value");
});

test.each([
  ["var x = call(1);", "`var`", 3],
  ["using x = call(1);", "`using`", 3],
  ["call(arguments);", "`arguments`", 8],
  ["enum E {} call(1);", "`enum`", 3],
  ["let $$at = call(1);", "Rename it", 7],
  ["call(1;", "expected", 9],
  ["const [a = call(1)] = [];", "destructuring pattern", 9],
])("%s is refused with its place", (statement, words, column) => {
  const attempt = () => transformed(`function f() {\n  ${statement}\n}`);
  expect(attempt).toThrow(`example.ts:3:${column}: error:`);
  expect(attempt).toThrow(words);
});

test("the output grows in step with the input", () => {
  const block = (_: unknown, n: number) =>
    `const v${n} = call(${n}); if (v${n}) { let w = call(() => v${n}); log(w); }`;
  const size = (count: number) =>
    transformed(`return () => { ${Array.from({ length: count }, block).join("\n")} };`).length;
  expect(size(800) / size(200)).toBeLessThan(4.4);
});

test("the runtime's functions that call Perl get twins, and its operators do not", () => {
  const paths = readdirSync("runtime", { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".ts"));
  const changed = addResumableTwins(new Map(paths.map((path) => [path, readFileSync(`runtime/${path}`, "utf8")])));
  const twins = [...changed.values()].flatMap((text) => [...text.matchAll(/(\w+)\.twin = /g)].map(([, name]) => name));
  const needed = "call method map grep sortBy substituteAll evalBlock evalString requireModule leave runProgram";
  expect(twins).toEqual(expect.arrayContaining(needed.split(" ")));
  for (const name of "add concat isTrue toText my closure enter print die foreach use sub bless caller currentSite".split(
    " ",
  ))
    expect(twins).not.toContain(name);
});
