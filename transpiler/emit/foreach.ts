/** Loops over a list or a range. */
import { membersOf, unwrapped } from "../parse/children.js";
import type { Variable } from "../parse/environment.js";
import type { Foreach, Statement } from "../parse/syntax.js";
import { loopItems } from "./aliases.js";
import { scoped, statementsOf, type Destination } from "./blocks.js";
import { isVisible, withContext } from "./contexts.js";
import type { Emitter } from "./emitter.js";
import { values } from "./expressions.js";
import { naming } from "./lexical-names.js";
import { nameLexical } from "./lexicals.js";
import { listOf } from "./lists.js";
import { isLiteral } from "./literals.js";
import { LoopControl, withHeadJumps } from "./loop-control.js";
import { continuation, interruptible } from "./loops.js";
import { leavesTemporaries } from "./temporaries.js";
import { atom, boolean, infix, isFixed, number, send, type Code, type Line } from "./tree.js";
import { aggregate, storageOf } from "./variables.js";

export function foreachLoop(emitter: Emitter, node: Foreach, destination: Destination | undefined): void {
  withHeadJumps(emitter, node, () =>
    iteration(emitter, node, { ...node, body: () => statementsOf(emitter, node.body) }, destination),
  );
}

function loopList(emitter: Emitter, node: Statement, { variables, list: written }: Iteration): Code {
  const [isGrouped, isTopic] = [variables.length > 1, variables[0].kind === "global"];
  const list = unwrapped(written);
  const access = emitter.usage.loopAccess.get(node)!;
  if (list.kind === "range" && !isGrouped) return emitter.call("span", values(emitter, [list.from, list.to]), "other");
  const isArray = (list.kind === "variable" || list.kind === "dereference") && list.sigil === "@";
  if (isArray && !isGrouped) {
    const array = aggregate(emitter, list);
    if (access === "alias" || access === "write" || emitter.usage.loopsThatStore.has(node)) return array;
    return emitter.call("reading", access === "compute" ? [array, boolean(true)] : [array], "other");
  }
  const members = membersOf([written]);
  if (
    emitter.usage.loopsThatMark.has(node) &&
    members.every(isLiteral) &&
    members.some(({ kind }) => kind === "string")
  ) {
    const name = emitter.identifiers.allocate("literals", "", 0);
    const value = emitter.call("readOnlyList", [listOf(emitter, members, "list")], "items");
    emitter.unitDeclarations.push({ form: "declare", keyword: "const", name, value });
    return atom(name, "items");
  }
  const items = loopItems(emitter, [written], access);
  // A sub that the body calls could assign to `$_`.
  const isExposed = access === "alias" && isTopic && members.every(isLiteral);
  return isExposed ? emitter.call("readOnlyList", [items], "items") : items;
}

/** `for my $i (1 .. $n)` counts in a JavaScript number. */
function counting(
  emitter: Emitter,
  control: LoopControl,
  variable: Variable & { kind: "lexical" },
  ends: Code[],
  pass: () => Line[],
): Line {
  const [from, to] = ends.map((end) =>
    end.type === "number" && (end.form !== "atom" || /^-?[\d_]+$|^[a-z]/i.test(end.text))
      ? end
      : emitter.call("countTo", [end], "number"),
  );
  const counter = atom(nameLexical(emitter, variable), "number");
  const last = isFixed(to) ? to : atom(emitter.identifiers.allocate("last"), "number");
  const declare = (name: Code, value: Code): Line => ({
    form: "declare",
    keyword: "let",
    name: name.form === "atom" ? name.text : "",
    value,
  });
  const start = [declare(counter, from), ...(last === to ? [] : [declare(last, to)])];
  const mark = emitter.mark("at");
  const step = atom(`${counter.form === "atom" ? counter.text : ""}++`, "number");
  return control.around(() =>
    control.labelled({
      form: "for",
      start,
      condition: infix(counter, "<=", last, "boolean"),
      steps: [step],
      body: interruptible(mark, pass()),
    }),
  );
}

interface Iteration extends Pick<Foreach, "variables" | "list" | "continueBlock"> {
  readonly body: () => void;
}

export function iteration(
  emitter: Emitter,
  node: Statement,
  parts: Iteration,
  destination: Destination | undefined,
): void {
  const { variables, list, body, continueBlock } = parts;
  const [first] = variables;
  const after = (): Line[] => continuation(emitter, continueBlock);
  const range = unwrapped(list);
  const isSeen = isVisible(emitter, node);
  // The list is evaluated outside the loop's context.
  const ready = (code: Code, name: string): Code => (isSeen ? emitter.spill(code, name) : code);
  let passes: () => void;
  if (first.kind === "lexical" && range.kind === "range" && storageOf(emitter, first) === "counter") {
    // The temporaries of the ends outlive the loop.
    const shelters = !isSeen && leavesTemporaries(emitter, range);
    const ends = values(emitter, [range.from, range.to]).map((end) =>
      shelters || isSeen ? emitter.spill(end, "end") : end,
    );
    const count = (): void => {
      const control = new LoopControl(emitter, node, "loop");
      const pass = (): Line[] => control.pass(body, after(), continueBlock === undefined ? "pass" : "block");
      emitter.add(emitter.identifiers.within(() => counting(emitter, control, first, ends, pass)));
    };
    passes = shelters ? () => emitter.addAll(scoped(emitter, { isUsed: true, isImplied: false }, count)) : count;
  } else {
    const isGrouped = variables.length > 1;
    const items = loopList(emitter, node, parts);
    const source = ready(
      isGrouped ? emitter.call("groupsOf", [number(variables.length), items], "other") : items,
      "list",
    );
    passes = () => itemPasses(emitter, node, parts, source, after);
  }
  withContext(emitter, node, "loop", destination, passes);
}

function itemPasses(
  emitter: Emitter,
  node: Statement,
  { variables, list, body, continueBlock }: Iteration,
  source: Code,
  after: () => Line[],
): void {
  const [first] = variables;
  const isGrouped = variables.length > 1;
  const control = new LoopControl(emitter, node, "loop");
  const mark = emitter.mark("at");
  const iterator =
    first.kind === "global"
      ? emitter.call("foreachAs", [emitter.glob(first.name), source], "other")
      : emitter.call("foreach", [source], "other");
  const line = emitter.identifiers.within(() => {
    const name =
      first.kind === "lexical" && !isGrouped ? nameLexical(emitter, first) : emitter.identifiers.allocate("item");
    const members = variables.flatMap((variable, index): Line[] => {
      if (!isGrouped || variable.kind !== "lexical") return [];
      const value = send(send(atom(name, "scalar"), "array", [], "array"), "element", [number(index)], "scalar");
      return [{ form: "declare", keyword: "const", name: nameLexical(emitter, variable), value }];
    });
    return control.around(() =>
      emitter.inScope({ isUsed: true, isImplied: false }, () => {
        control.headerIs("iterator");
        const names = naming(
          emitter,
          variables.filter((variable) => variable.kind === "lexical"),
        );
        const lines = control.pass(body, after(), continueBlock === undefined ? "framed" : "block");
        const pass = unwrapped(list).kind === "range" ? interruptible(mark, lines) : lines;
        return control.labelled({ form: "forOf", name, list: iterator, body: [...members, ...names, ...pass] });
      }),
    );
  });
  emitter.add(line);
}
