/** What the emitter refuses. */
import type { Problem } from "../diagnostic.js";

export function barewordNotAllowed(name: string): Problem {
  return {
    code: "bareword-not-allowed",
    cause: `Bareword "${name}" not allowed while "strict subs" in use`,
    remedy: "Put it in quotes, or declare or import the sub before this line.",
  };
}

export function notAssignable(what: string): Problem {
  return {
    code: "not-assignable",
    cause: `Can't modify ${what}`,
    remedy: "Only variables, elements and slices can be changed.",
    near: true,
  };
}

export function localOfLexical(name: string): Problem {
  return {
    code: "local-of-lexical",
    cause: `Can't localize lexical variable ${name}`,
    remedy: "Declare it with `our`, or use `my` here.",
  };
}

export function argumentCount(name: string, how: "Not enough" | "Too many"): Problem {
  return {
    code: "argument-count",
    cause: `${how} arguments for ${name}`,
    remedy: `See \`perldoc -f ${name}\`.`,
    near: true,
  };
}

export function argumentKind(cause: string): Problem {
  return { code: "argument-kind", cause, remedy: "Give the function the kind of variable that it works on." };
}

export function badPattern(cause: string): Problem {
  return {
    code: "bad-pattern",
    cause,
    remedy: "Mend the pattern, or put a backslash before a character that is meant literally.",
  };
}

export function outsideSubset(what: string): Problem {
  return {
    code: "outside-subset",
    cause: `${what} is not supported by perl2ts`,
    remedy: "Rewrite this part without it; docs/subset.md lists what is refused, and what can take its place.",
  };
}

export function stateListInitialized(): Problem {
  return {
    code: "state-list",
    cause: "Initialization of state variables in list currently forbidden",
    remedy: "Declare and initialize each variable on its own.",
    near: true,
  };
}
