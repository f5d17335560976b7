/** The outside of a resumable function: its parameters, how it saves its slots, and how it gets them back. */
import { ts } from "ts-morph";
import { Activation } from "./activation.js";
import { assign, lower, lowerReturn } from "./expressions.js";
import type { Rewriter } from "./rewrite.js";
import { lowerStatement } from "./statements.js";
import { branch, printSteps, type Steps } from "./steps.js";
import type { FunctionNode } from "./syntax.js";

interface Lowered {
  readonly activation: Activation;
  /** With `...` where it applies. */
  readonly parameters: readonly string[];
  /** The variables that are saved, and those of them that are no parameters. */
  readonly saved: readonly string[];
  readonly locals: readonly string[];
  readonly steps: Steps;
}

function lowerFunction(rewriter: Rewriter, node: FunctionNode, isTwin: boolean): Lowered {
  const activation = (rewriter.activation = new Activation(++rewriter.depth, isTwin));
  const slots = new Map<ts.Node, string>(node.parameters.map((parameter) => [parameter, activation.newSlot()]));
  const steps = activation.collect(() => {
    rewriter.house(node, activation, ({ declaration }) => slots.get(declaration));
    for (const parameter of node.parameters) {
      const { name, initializer } = parameter;
      const target = ts.isIdentifier(name) ? rewriter.variable(name) : slots.get(parameter)!;
      if (initializer !== undefined) {
        const fill = activation.collect(() => activation.add(`${target} = ${lower(rewriter, initializer)};`));
        activation.add(branch(`${target} === undefined`, fill));
      }
      if (!ts.isIdentifier(name)) assign(rewriter, name, target);
    }
    if (isTwin && node.type?.kind === ts.SyntaxKind.VoidKeyword && ts.isBlock(node.body))
      activation.finalStatement = node.body.statements.at(-1);
    if (ts.isBlock(node.body)) lowerStatement(rewriter, node.body, true);
    else lowerReturn(rewriter, node.body);
  });
  rewriter.depth--;
  rewriter.activation = undefined;
  const receiver = ts.isMethodDeclaration(node) ? ["$$this"] : [];
  const shared = activation.sharedSlots.length > 0 ? ["$$shared"] : [];
  return {
    activation,
    parameters: [
      ...receiver,
      ...node.parameters.map((each) => `${each.dotDotDotToken ? "..." : ""}${slots.get(each)}`),
    ],
    saved: [...receiver, ...activation.slots, ...shared],
    locals: [...activation.slots.slice(slots.size), ...shared, ...activation.sharedSlots],
    steps,
  };
}

/** A record is `[next, function, number of the call, ...slots]`. */
function restoring({ saved, activation }: Lowered): string {
  return [
    "$$at = $$rest[2];",
    ...saved.map((slot, index) => `${slot} = $$rest[${index + 3}];`),
    ...activation.sharedSlots.map((slot) => `${slot} = $$shared.${slot};`),
  ].join(" ");
}

function running({ saved, activation, steps }: Lowered, caller: string, resumer: string, reentrant: boolean): string {
  const text = printSteps(steps, reentrant);
  if (activation.points === 0) return text;
  const { sharedSlots } = activation;
  const updates = sharedSlots.map((slot) => `$$shared.${slot} = ${slot};`).join(" ");
  const sharing =
    updates === "" ? "" : `if ($$shared === undefined) $$shared = { ${sharedSlots.join(", ")} }; else { ${updates} }\n`;
  // A loop may stop again and again. Filling the same record leaves the collector nothing to do.
  const refills = reentrant && activation.labels.size > 0;
  const stores = ["$$at", ...saved].map((slot, index) => `$$rest[${index + 2}] = ${slot};`);
  const record = ["void 0", resumer, "$$at", ...saved];
  const again = refills ? `if ($$rest !== undefined) { ${stores.join(" ")} return $$suspendAgain($$rest); }\n` : "";
  return `$$out: {\n${text}return;\n}\n${sharing}${again}return $$suspend(${caller}, [${record.join(", ")}]);\n`;
}

function declaring(variables: readonly string[]): string {
  return `let ${["$$at = 0", ...variables].join(", ")};\n`;
}

/** One function for all callers. `this` is `true` from resumable code, and `false` when the scheduler resumes it. */
export function resumableFunction(rewriter: Rewriter, node: FunctionNode): string {
  const lowered = lowerFunction(rewriter, node, false);
  const name = node.name?.getText() ?? "$$self";
  const parameters = lowered.parameters.length > 0 ? lowered.parameters : ["$$record"];
  const record = parameters[0].replace(/^\.\.\.(.*)/, "$1[0]");
  const reentry =
    lowered.activation.points === 0
      ? ""
      : `let $$rest; if (this === false) { $$rest = ${record}; ${restoring(lowered)} }\n`;
  const text = `function ${name}(${parameters.join(", ")}) {\n${declaring(lowered.locals)}${reentry}${running(lowered, "this", name, true)}}`;
  if (!ts.isFunctionDeclaration(node)) return `(${text})`;
  return [...(node.modifiers ?? []).map((modifier) => modifier.getText()), text].join(" ");
}

/**
 * A copy of a function or a method that only resumable code calls, so that the original costs what it did. Another
 * copy resumes it, which keeps the first small enough for V8 to inline.
 */
export function resumableTwin(rewriter: Rewriter, node: FunctionNode, name: string): string {
  rewriter.isDetached = true;
  const lowered = lowerFunction(rewriter, node, true);
  rewriter.isDetached = rewriter.usedThis = false;
  const resumer = `${name}$rest`;
  const twin = `function ${name}(${lowered.parameters.join(", ")}) {\n${declaring(lowered.locals)}${running(lowered, "true", resumer, false)}}\n`;
  if (lowered.activation.points === 0) return twin;
  return `${twin}function ${resumer}($$rest) {\n${declaring(lowered.saved)}${restoring(lowered)}\n${running(lowered, "true", resumer, true)}}\n`;
}
