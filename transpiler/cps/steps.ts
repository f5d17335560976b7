/**
 * The statements of a resumable function, and their text.
 *
 * The calls that may suspend are numbered in the order of the text. `$$at` is 0 while the function runs, and the number
 * of a call while it leaves from there or finds its way back, past everything before:
 *
 *   first();                 if ($$at === 0) { first(); if (SUSPENDED($1 = call())) { $$at = 1; break $$out; } }
 *   const x = call();   ->   else if ($$at === 1) { $$at = 0; $1 = $$resumed(); }
 *   second(x);               second($1);
 */

export type Step = { /** The number of the last call in it, or 0. */ readonly last: number } & (
  | { readonly form: "plain"; readonly text: string }
  | { readonly form: "call"; readonly target: string; readonly call: string }
  | { readonly form: "if"; readonly condition: string; readonly yes: Steps; readonly no: Steps }
  | { readonly form: "block"; readonly head: string; readonly body: Steps }
  /** `ending` is the text of its `catch` or `finally`. */
  | { readonly form: "try"; readonly body: Steps; readonly ending: string }
);

export type Steps = readonly Step[];

function lastOf(steps: Steps): number {
  return steps.findLast(({ last }) => last > 0)?.last ?? 0;
}

export function plain(text: string): Step {
  return { form: "plain", text, last: 0 };
}

export function branch(condition: string, yes: Steps, no: Steps = []): Step {
  return { form: "if", condition, yes, no, last: lastOf(no) || lastOf(yes) };
}

export function labelled(label: string, body: Steps): Step {
  return { form: "block", head: `${label}:`, body, last: lastOf(body) };
}

export function endlessLoop(label: string, body: Steps): Step {
  return { form: "block", head: `${label}: for (;;)`, body, last: lastOf(body) };
}

export function tryCatch(body: Steps, clause: string): Step {
  return { form: "try", body, ending: clause, last: lastOf(body) };
}

/** The cleanup does not run when the function suspends. */
export function tryFinally(body: Steps, cleanup: string): Step {
  return tryCatch(body, `finally { if ($$at === 0) ${cleanup} }`);
}

/** Unless it is `reentrant`, the text can suspend but cannot be resumed. */
export function printSteps(steps: Steps, reentrant: boolean): string {
  const last = reentrant ? lastOf(steps) : 0;
  let text = "";
  let skipped = "";
  for (const step of steps) {
    const own = `${printStep(step, reentrant && step.last > 0)}\n`;
    if (last === 0 || step.last === 0) {
      skipped += own;
      continue;
    }
    if (step.form === "call") {
      text += `if ($$at === 0) {\n${skipped}${own}} else ${step.last === last ? "" : `if ($$at === ${step.last}) `}`;
      text += `{ $$at = 0; ${step.target} = $$resumed(); }\n`;
    } else {
      if (skipped !== "") text += `if ($$at === 0) {\n${skipped}}\n`;
      text += step.last === last ? own : `if ($$at <= ${step.last}) ${own}`;
    }
    skipped = "";
  }
  return text + skipped;
}

function printStep(step: Step, reentrant: boolean): string {
  const block = (steps: Steps): string => `{\n${printSteps(steps, reentrant)}}`;
  switch (step.form) {
    case "plain":
      return step.text;
    case "call":
      // V8 compares values of unknown types slowly, and `typeof` spares it that.
      return `if (typeof (${step.target} = ${step.call}) === "symbol" && ${step.target} === $$SUSPENDED) { $$at = ${step.last}; break $$out; }`;
    case "if": {
      const condition = reentrant ? `$$at === 0 ? (${step.condition}) : $$at <= ${lastOf(step.yes)}` : step.condition;
      return `if (${condition}) ${block(step.yes)}${step.no.length > 0 ? ` else ${block(step.no)}` : ""}`;
    }
    case "block":
      return `${step.head} ${block(step.body)}`;
    case "try":
      return `try ${block(step.body)} ${step.ending}`;
  }
}
