/** Translates a program as `convert` would, and runs that translation as `perl2ts run` would. */
import { process } from "../runtime/host/node.js";
import * as perl from "../runtime/internal.js";
import { startProgram } from "../runtime/main-program.js";
import { packageOf, partName } from "../runtime/units/parts.js";
import { loadTranslation } from "../transpiler/compile/compile-unit.js";
import { diagnosticBehind } from "../transpiler/compile/failures.js";
import { mainSource, withoutPrefix, type MainSource } from "../transpiler/compile/main-source.js";
import { foreseeModes } from "../transpiler/compile/modes.js";
import { Switches } from "../transpiler/compile/switches.js";
import type { Translation } from "../transpiler/compile/translate.js";
import { orDie, translateOrDie } from "../transpiler/compile/translator.js";
import { withAssumptions } from "../transpiler/convert/assumptions.js";
import { namedNeeds, Needs } from "../transpiler/convert/needs.js";
import type { Diagnostic } from "../transpiler/diagnostic.js";
import { printUnit, typeScriptFor } from "../transpiler/emit/module-text.js";
import { nodesIn } from "../transpiler/parse/syntax-nodes.js";
import type { Job, Problem, Report } from "./protocol.js";

const FILE = "main.pl";

function textOfBytes(bytes: string): string {
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

function problemOf(diagnostic: Diagnostic, { prefix }: MainSource): Problem {
  const { line, column, sourceLine, cause, remedy } = withoutPrefix(diagnostic, prefix);
  return { line, offset: textOfBytes(sourceLine.slice(0, column - 1)).length, cause: textOfBytes(cause), remedy };
}

/** For an error that nothing caught. One of run time has no place but the line in its message. */
function problemsBehind(message: string, main: MainSource): Problem[] {
  const diagnostic = diagnosticBehind(message);
  if (diagnostic?.file === FILE) return [diagnostic, ...(diagnostic.others ?? [])].map((each) => problemOf(each, main));
  const place = / at main\.pl line (\d+)/.exec(message);
  return place === null ? [] : [{ line: Number(place[1]), cause: textOfBytes(message.slice(0, place.index)) }];
}

/** What a bundle of the TypeScript would have to hold. */
function needsOf(translation: Translation): string[] {
  const { parts, implied } = new Needs(translation, [...nodesIn(translation.program.body)]);
  const modules = [...translation.requires.keys(), ...implied.keys()].filter(perl.isBuiltinModule);
  return namedNeeds(new Set([...parts, ...modules.map((path) => partName(packageOf(path)))]));
}

function load(main: MainSource, report: (report: Report) => void): perl.Unit {
  const request = { kind: "main", file: FILE, text: main.text } as const;
  const linkage = new perl.Linkage();
  linkage.checks = perl.program.blocks.UNITCHECK;
  foreseeModes(request);
  const translated = translateOrDie(request, linkage);
  const [translation] = translated;
  const printed = orDie(request, () => printUnit(withAssumptions(translation, request)));
  const names = {
    file: FILE,
    size: undefined,
    usesName: false,
    paths: [],
    dependencies: [],
    needs: needsOf(translation),
  };
  report({ kind: "translated", typeScript: typeScriptFor(printed, { ...names, script: main.settings }) });
  report({ kind: "problems", problems: translation.refusals.map((refusal) => problemOf(refusal, main)) });
  return loadTranslation(request, translated, linkage);
}

export function runJob({ source, runs }: Job, report: (report: Report) => void): void {
  const main = mainSource(perl.encodeUtf8(source), new Switches());
  perl.program.checkOnly = !runs;
  process.once("exit", (status) => report({ kind: "ended", status }));
  startProgram({
    ...main.settings,
    name: FILE,
    arguments: [],
    load: () => load(main, report),
    explain(message) {
      report({ kind: "problems", problems: problemsBehind(perl.textOf(message), main) });
      return message;
    },
  });
}
