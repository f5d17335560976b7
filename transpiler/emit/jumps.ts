/** `return`, `next`, `last`, `redo` and `goto`. */
import { unwrapped } from "../parse/children.js";
import { flagChanges, obstacles } from "../analyze/goto-entries.js";
import type { LabelFacts } from "../analyze/jumps.js";
import { lastToRun } from "../analyze/usage.js";
import type { Jump, Return, Statement } from "../parse/syntax.js";
import { deliver, returnTo, statementRun, type Destination } from "./blocks.js";
import { callee } from "./calls.js";
import { deferredKeyword } from "./defer.js";
import type { Emitter, JumpPoint } from "./emitter.js";
import { effect, expression, value } from "./expressions.js";
import { returningVariables } from "./lvalue-subs.js";
import { quoted } from "./quoting.js";
import {
  arrayLiteral,
  atom,
  boolean,
  infix,
  perform,
  send,
  UNDEFINED,
  type Code,
  type Line,
  type Scope,
} from "./tree.js";

export function returning(emitter: Emitter, { value: node }: Return): Code {
  let owner = emitter.current;
  while (owner.kind === "callback") owner = owner.parent!;
  const barrier = deferredKeyword(owner);
  if (barrier !== undefined || (owner.kind === "unit" && emitter.isMain)) {
    if (node !== undefined) effect(emitter, node);
    const message = barrier ? `Can't "return" out of a "${barrier}" block` : "Can't return outside a subroutine";
    return emitter.call("die", [quoted(message)], "plain");
  }
  const { context } = owner;
  const nothing = context === "scalar" ? UNDEFINED : arrayLiteral([]);
  if (owner !== emitter.current) {
    owner.catchesReturn = true;
    const result =
      node === undefined
        ? nothing
        : expression(emitter, node, context === "void" ? "scalar" : context === "alias" ? "list" : context);
    return emitter.call("returnFromSub", [result], "plain");
  }
  if (context === "void") {
    if (node !== undefined) effect(emitter, node);
    emitter.add({ form: "return", value: undefined });
  } else if (node === undefined) {
    emitter.add({ form: "return", value: nothing });
  } else {
    deliver(emitter, node, context === "alias" ? returningVariables(emitter) : returnTo(emitter, context));
  }
  return UNDEFINED;
}

export function jump(emitter: Emitter, node: Jump): Code {
  const { keyword, target } = node;
  const obstacle = obstacles.get(node);
  if (obstacle !== undefined) {
    return obstacle.isForbidden
      ? emitter.call("die", [quoted(`Can't "goto" into ${obstacle.construct}`)], "plain")
      : emitter.unsupported(node, `A "goto" into ${obstacle.construct}`);
  }
  const stray = emitter.usage.jumps.strays.get(node);
  if (stray !== undefined) emitter.unitDeclarations.push(perform(emitter.call("strayJump", [quoted(stray)], "other")));
  const change = flagChanges.get(node);
  if (change?.warns) emitter.add(perform(emitter.call("enteringConstruct", [], "other")));
  if (change !== undefined)
    emitter.add(perform(send(emitter.glob(change.flag.name), "set", [boolean(change.value)], "other")));
  const direct = emitter.usage.jumps.direct.get(node);
  const point = direct && emitter.current.points.findLast((candidate) => candidate.node === direct);
  if (point !== undefined) {
    emitter.addAll(point.jump(keyword, typeof target === "string" ? target : undefined));
    return UNDEFINED;
  }
  if (typeof target !== "object")
    return emitter.call("jump", [quoted(keyword), ...(target === undefined ? [] : [quoted(target)])], "plain");
  const inner = unwrapped(target);
  const isSub = inner.kind === "call" && inner.arguments === undefined;
  const code = isSub ? callee(emitter, inner.callee) : value(emitter, inner);
  if (keyword !== "goto") return emitter.call("jump", [quoted(keyword), code], "plain");
  // Anywhere but in a sub's own body, a tail call dies.
  if (emitter.current.kind !== "sub")
    return emitter.call(isSub ? "tailCallFromBlock" : "jump", isSub ? [] : [quoted(keyword), code], "plain");
  emitter.add({ form: "return", value: emitter.call(isSub ? "tailCall" : "goto", [code, emitter.args], "result") });
  return UNDEFINED;
}

/**
 * A block with labels that a `goto` reaches:
 *
 *     labels: for (let label = ""; ; ) { switch (label) { case "": ...; case "RETRY": ... } break; }
 *
 * and `goto RETRY` is `label = "RETRY"; continue labels;`.
 */
export function labelledStatements(
  emitter: Emitter,
  { block, reached, catches }: LabelFacts,
  destination: Destination | undefined,
): void {
  const { points, breakables, scopes } = emitter.current;
  const [loop, name, jumps] = ["labels", "label", "jumps"].map((hint) => emitter.identifiers.allocate(hint));
  const label = atom(name, "other");
  const guard: Scope = { isUsed: catches, isImplied: false };
  const outerHoisted = emitter.hoisted;
  const hoisted = (emitter.hoisted = { lines: [], depth: emitter.identifiers.depth });
  const depth = scopes.length + (catches ? 1 : 0);
  const point: JumpPoint = {
    node: block,
    jump: (_, target = "") => [
      { form: "leave", scopes: scopes.slice(depth) },
      perform(infix(label, "=", quoted(target), "other")),
      { form: "jump", keyword: "continue", label: loop },
    ],
  };
  const runs: [string[], Statement[]][] = [[[""], []]];
  const unplaced = new Set(reached);
  for (const node of block.statements) {
    const labels = node.labels.filter((candidate) => unplaced.delete(candidate));
    if (labels.length > 0) runs.push([labels, []]);
    runs.at(-1)![1].push(node);
  }
  emitter.needScope();
  points.push(point);
  breakables.push(point);
  if (catches) scopes.push(guard);
  const cases = runs.flatMap(([labels, statements]) => {
    const lines = emitter.linesOf(() => statementRun(emitter, statements, lastToRun(block), destination));
    return labels.map((text, index) => [JSON.stringify(text), index === labels.length - 1 ? lines : []] as const);
  });
  if (catches) scopes.pop();
  breakables.pop();
  points.pop();
  emitter.hoisted = outerHoisted;
  let body: Line[] = [
    { form: "switch", subject: label, cases },
    { form: "jump", keyword: "break", label: undefined },
  ];
  emitter.addAll(hoisted.lines);
  if (catches) {
    emitter.add({
      form: "declare",
      keyword: "const",
      name: jumps,
      value: emitter.call(
        "enterLabels",
        [...reached].map((text) => quoted(text)),
        "other",
      ),
    });
    const caught = send(atom(jumps, "other"), "catch", [atom("signal", "other")], "other");
    body = [{ form: "try", body, name: "signal", handler: [perform(infix(label, "=", caught, "other"))] }];
  }
  const start: Line[] = [{ form: "declare", keyword: "let", name, annotation: "string", value: quoted("") }];
  emitter.add(
    { form: "label", label: loop, line: { form: "for", start, steps: [], body } },
    { form: "leave", scopes: [guard] },
  );
}
