/** What the pass cannot transform. */
import type { Problem } from "../diagnostic.js";

export function notResumable(construct: string, remedy: string): Problem {
  return {
    code: "not-resumable",
    cause: `${construct} cannot be used in a function that may switch coroutines`,
    remedy,
  };
}

export function badSyntax(cause: string): Problem {
  return { code: "typescript-syntax", cause, remedy: "Mend the TypeScript, so that tsc accepts it." };
}

export function reservedName(name: string): Problem {
  return {
    code: "reserved-name",
    cause: `${name} starts with $$, as the names in resumable code do`,
    remedy: "Rename it.",
  };
}

export function switchInPattern(): Problem {
  return {
    code: "switch-in-pattern",
    cause: "A call in a destructuring pattern may switch coroutines",
    remedy: "Make the call in a statement of its own.",
  };
}
