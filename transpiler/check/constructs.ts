/** What translates, but is known to die or to differ when it runs; and what to do about each construct that is out. */
import { isUnsupportedSub } from "../../runtime/modules/definition.js";
import type { Problem } from "../diagnostic.js";
import { outsideSubset } from "../emit/problems.js";
import { literalsOf } from "../parse/static-imports.js";
import type { SyntaxNode } from "../parse/syntax-nodes.js";

const NO_THREADS = "Use Coro's cooperative threads, or run several processes.";
const NO_FORK = "Start programs with `system`, backticks or a piped `open` that names a command.";

const MODULES: readonly (readonly [path: RegExp, problem: Problem])[] = [
  [/^(?:threads|Thread|forks)(?:\.pm$|\/)/, { ...outsideSubset("Threading with ithreads"), remedy: NO_THREADS }],
  [
    /^Filter\/(?:Simple|Util\/\w+)\.pm$/,
    {
      code: "source-filter",
      cause: "A source filter does not run here, so the files that use it are checked as they are written",
      remedy: "`run` and `convert` do apply it: convert those files to see what they need.",
    },
  ],
];

const REMEDIES: readonly (readonly [cause: RegExp, remedy: string])[] = [
  [/^The fork function/, NO_FORK],
  [/^The dbm/, "Keep the data in a file of JSON or Storable."],
  [
    /^The (?:socket|connect|bind|listen|accept|send|recv|\w+sock\w+|shutdown)/,
    "Do the networking in TypeScript, and hand Perl a callback.",
  ],
];

export function withRemedy<Found extends Problem>(problem: Found): Found {
  const remedy = REMEDIES.find(([cause]) => cause.test(problem.cause))?.[1];
  return remedy === undefined ? problem : { ...problem, remedy };
}

export function refusedModule(path: string): Problem | undefined {
  return MODULES.find(([pattern]) => pattern.test(path))?.[1];
}

/** `imports` gives the module that a sub came from, by the sub's full name. */
export function problemAt(node: SyntaxNode, imports: ReadonlyMap<string, string>): Problem | undefined {
  if (node.kind === "subName" && node.variable.kind === "global") {
    const { name } = node.variable;
    const end = name.lastIndexOf("::");
    const [home, short] = [imports.get(name) ?? name.slice(0, end), name.slice(end + 2)];
    return isUnsupportedSub(home, short) ? outsideSubset(`${home}::${short}`) : undefined;
  }
  if (node.kind !== "builtin" || node.name !== "open") return undefined;
  const [mode = ""] = literalsOf(node.arguments.slice(1, 2));
  if (node.arguments.length === 2 && /^\s*(?:-\s*\||\|\s*-)\s*$/.test(mode))
    return { ...outsideSubset("Forking by open"), remedy: NO_FORK };
  return /:via\b/.test(mode) ? outsideSubset("The layer :via") : undefined;
}

export const TAINT_CHECKS: Problem = {
  code: "taint-checks",
  cause: "Taint checks are not made",
  remedy: "The script runs without them: check its input explicitly.",
};
