/** Doing an action during translation, as the emitted unit would when it loads. */
import { lexicalHome, type Glob, type Scalar } from "../../runtime/index.js";
import * as perl from "../../runtime/internal.js";
import type { ActionRecord, Body, Code, HintValues, ImportList } from "../../runtime/internal.js";
import { membersOf } from "../parse/children.js";
import { formatFunction, importFunction, importsNothing, placeOfAction, type Action } from "../emit/actions.js";
import { subFunction, type SubRole } from "../emit/subs.js";
import type { Variable } from "../parse/environment.js";
import type { Format, Phase, SubDefinition, Use } from "../parse/syntax.js";
import { noteCompileTimeFailure } from "./failures.js";
import { compileFragment } from "./fragments.js";
import type { LiveEnvironment } from "./live-environment.js";

/** A body that is compiled if it is called before the unit is finished, and otherwise replaced by the unit's. */
function provisional(compile: () => Body, define: (body: Body) => Code): ActionRecord {
  let compiled: Body | undefined;
  const body: Body = (args, want) => (compiled ??= compile())(args, want);
  const code = define(body);
  return { rebind: (final) => void (code.body === body && (code.body = final)) };
}

function subCompiler(
  environment: LiveEnvironment,
  { sub, start, state }: Phase | SubDefinition,
  role: SubRole,
): () => Body {
  const { level } = environment.names;
  return () =>
    compileFragment(environment, {
      start,
      state,
      level,
      walk: (usage) => usage.sub(sub, "static"),
      emit: (emitter) => subFunction(emitter, sub, role),
    });
}

function formatCompiler(environment: LiveEnvironment, node: Format): () => Body {
  const { level } = environment.names;
  return () =>
    compileFragment(environment, {
      ...node,
      level,
      walk: (usage) => node.lines.forEach((line) => usage.importList(line.arguments)),
      emit: (emitter) => formatFunction(emitter, node),
    });
}

function importList(environment: LiveEnvironment, { arguments: list, start, state }: Use): ImportList {
  const members = membersOf(list === undefined ? [] : [list]);
  if (list === undefined || members.every((member) => member.kind === "string")) {
    return members.map((member) => (member.kind === "string" ? perl.withFlag(member.value, member.wide) : undefined));
  }
  const { level } = environment.names;
  return compileFragment(environment, {
    start,
    state,
    level,
    walk: (usage) => usage.importList(list),
    emit: (emitter) => importFunction(emitter, list),
  });
}

function useBody(environment: LiveEnvironment, node: Use): Body {
  if (node.module === undefined) return perl.useVersionBody(node.keyword, node.version!);
  const method = importsNothing(node) ? undefined : node.keyword === "use" ? "import" : "unimport";
  return perl.useBody(node.module, method, importList(environment, node), node.version);
}

function step(environment: LiveEnvironment, node: Use | Phase, body: Body, before: HintValues): ActionRecord {
  try {
    return { outcome: environment.linkage.step(before, body, environment.block) };
  } catch (thrown) {
    if (thrown instanceof perl.PerlException) noteCompileTimeFailure(environment.source, node.start, thrown);
    throw thrown;
  }
}

function homeOf(environment: LiveEnvironment, variable: Variable): Glob {
  // The variable of a sub is a scalar.
  return variable.kind === "global"
    ? perl.glob(variable.name)
    : lexicalHome(environment.cellOf(variable) as Scalar, variable.name);
}

export function performAction(environment: LiveEnvironment, node: Action["node"], before: HintValues): ActionRecord {
  return environment.atPlace(placeOfAction(node), node.state, (): ActionRecord => {
    switch (node.kind) {
      case "use":
        return step(environment, node, useBody(environment, node), before);
      case "phase": {
        const { phase } = node;
        const compile = subCompiler(environment, node, "phase");
        return phase === "BEGIN"
          ? step(environment, node, compile(), before)
          : provisional(compile, (body) => perl.schedule(environment.linkage, phase, body));
      }
      case "subDefinition":
        return provisional(subCompiler(environment, node, "named"), (body) =>
          perl.defineSub(homeOf(environment, node.variable), body, node.sub),
        );
      case "subDeclaration":
        perl.declareSubIn(homeOf(environment, node.variable), node);
        return {};
      case "format":
        return provisional(formatCompiler(environment, node), (body) => perl.installFormat(node.name, body));
      case "endOfHints":
        if (node.count === "kept") environment.linkage.keepHints();
        else environment.linkage.releaseHints(node.count);
        return {};
      case "warning":
        return {};
      case "package":
        perl.createPackage(node.name, node.version);
        return {};
    }
  });
}
