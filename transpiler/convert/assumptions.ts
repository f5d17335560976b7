/** What a converted file checks as it loads. */
import * as perl from "../../runtime/internal.js";
import type { Translation } from "../compile/translate.js";

/**
 * Only a step can make an answer differ from one run to the next, so the facts are gathered by the step before them.
 * That also lets people add and remove subs in the TypeScript. What the file itself declares needs no check.
 */
export function withAssumptions(translation: Translation, request: perl.CompileRequest): Translation {
  const { facts = [], steps, declared, table } = translation;
  const gathered: Record<string, string>[] = [{}];
  for (const asked of facts) {
    if (perl.OUTCOME in asked) gathered.push({});
    for (const [question, given] of Object.entries(asked))
      if (question[0] === "O" || !declared.has(question.slice(1))) gathered.at(-1)![question] ??= given;
  }
  const isPackageKept = request.kind === "file" && !perl.namesItsPackage(request.text);
  const entries = gathered.map((own, index) => {
    const step = index === 0 ? undefined : steps[index - 1];
    const { pragmas, ...claims } = perl.assumptionsOf(own);
    const isSame = step === undefined || pragmas === perl.describePragmas(step.state);
    const loader = index === 0 && isPackageKept ? (request.package ?? "main") : undefined;
    return [step?.site ?? 0, { loader, pragmas: isSame ? undefined : pragmas, ...claims }] as const;
  });
  const assumes = Object.fromEntries(entries.filter(([, claims]) => Object.values(claims).some(Boolean)));
  // An empty one still says that no step changes the pragmas.
  const isNeeded = steps.length > 0 || Object.keys(assumes).length > 0;
  return { ...translation, table: { ...table, assumes: isNeeded ? assumes : undefined } };
}
