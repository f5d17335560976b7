/** Subs and their signatures. */
import { isDeclaredBy } from "../analyze/names.js";
import type { Lexical } from "../parse/environment.js";
import type { Parameter, Sub, SubDeclaration, SubDefinition } from "../parse/syntax.js";
import { returnTo, statementsOf } from "./blocks.js";
import { subContext } from "./contexts.js";
import type { Emitter } from "./emitter.js";
import { discardValue, value } from "./expressions.js";
import { functionBody, withDeclarations } from "./functions.js";
import { reflectiveBody, variablesOf, type SubVariables } from "./lexical-names.js";
import { declareLexical, hiddenScalar, staticVariable } from "./lexicals.js";
import { branch } from "./logic.js";
import { returningVariables } from "./lvalue-subs.js";
import { quoted } from "./quoting.js";
import {
  arrayLiteral,
  arrow,
  atom,
  infix,
  member,
  negation,
  number,
  objectLiteral,
  perform,
  send,
  UNDEFINED,
  type Code,
  type Line,
} from "./tree.js";
import { lexical, storageOf } from "./variables.js";

export type SubRole = "closure" | "named" | "phase";

/** `(args, want) => {...}`. */
export function subFunction(emitter: Emitter, sub: Sub, role: SubRole): Code {
  const context = role === "phase" ? "void" : sub.attributes.includes("lvalue") ? "alias" : "dynamic";
  const options = { kind: "sub", context, isStatic: role !== "closure", hasOwnArguments: role !== "phase" } as const;
  let variables: SubVariables | undefined;
  const { lines, parameters } = functionBody(emitter, options, () => {
    if (sub.signature !== undefined) signature(emitter, sub.signature);
    const destination = context === "alias" ? returningVariables(emitter) : returnTo(emitter, "dynamic");
    statementsOf(emitter, sub.body, context === "void" ? undefined : destination);
    if (emitter.names.keepsNames) variables = variablesOf(emitter, sub, emitter.current);
  });
  const body =
    variables === undefined
      ? subContext(emitter, sub, arrow(parameters, lines))
      : reflectiveBody(emitter, sub, variables, parameters, lines);
  const isTold = role === "named" && !emitter.isMain && emitter.usage.writers.assigningSubs.has(sub);
  return isTold ? emitter.call("assigning", [body], "other") : body;
}

function signature(emitter: Emitter, parameters: readonly Parameter[]): void {
  const scalars = parameters.filter(({ sigil }) => sigil === "$");
  const optional = scalars.filter((parameter) => parameter.optional).length;
  const rest = parameters.find(({ sigil }) => sigil !== "$")?.sigil;
  const counts = [
    number(scalars.length - optional),
    ...(optional > 0 || rest ? [number(optional)] : []),
    ...(rest ? [quoted(rest)] : []),
  ];
  const lines = withDeclarations(emitter, () => {
    emitter.add(perform(emitter.call("checkArguments", [emitter.args, ...counts], "other")));
    let markedLine: number | undefined;
    parameters.forEach((parameter, index) => {
      const line = emitter.source.lineAt(parameter.start);
      if (parameter.defaultValue !== undefined && line !== markedLine) {
        markedLine = line;
        emitter.site = emitter.sites.entry(parameter.start, emitter.state);
        emitter.add(perform(emitter.mark("at")));
      }
      bindParameter(emitter, parameter, index);
    });
  });
  emitter.add({ form: "group", lines });
}

function bindParameter(emitter: Emitter, { sigil, variable, defaultValue }: Parameter, index: number): void {
  const given = send(
    emitter.args,
    sigil === "$" ? "get" : "values",
    [number(index)],
    sigil === "$" ? "value" : "values",
  );
  const isGiven = infix(member(emitter.args, "length", "number"), ">", number(index), "boolean");
  const code =
    defaultValue === undefined
      ? given
      : branch(
          emitter,
          isGiven,
          () => (variable ? given : UNDEFINED),
          () => value(emitter, defaultValue),
        );
  if (variable !== undefined) emitter.addAll(declareLexical(emitter, variable, [code]));
  else if (defaultValue !== undefined) discardValue(emitter, code);
}

/** The last argument of `sub` and `closure`, if there is anything to say. */
export function subOptions(
  { prototype, attributes, constant }: Pick<Sub, "prototype" | "attributes" | "constant">,
  name?: string,
): Code[] {
  if (prototype === undefined && attributes.length === 0 && name === undefined) return [];
  const fixed = constant?.value;
  return [
    objectLiteral([
      ["prototype", prototype === undefined ? undefined : quoted(prototype)],
      [
        "attributes",
        attributes.length === 0 ? undefined : arrayLiteral(attributes.map((attribute) => quoted(attribute))),
      ],
      [
        "constant",
        fixed === undefined
          ? undefined
          : objectLiteral([["value", typeof fixed === "string" ? quoted(fixed) : number(fixed)]]),
      ],
      ["lexicalName", name === undefined ? undefined : quoted(name)],
    ]),
  ];
}

/** A variable needs no count from a closure if it holds no reference, or if it lives for good. */
function isCounted(emitter: Emitter, variable: Lexical): boolean {
  const { isLasting } = emitter.names.bindingOf(variable);
  return storageOf(emitter, variable) === "cell" && !(isLasting && !emitter.locals.has(variable));
}

/** For the closure that is being emitted: the depth of the names around it, and what must be made with each instance. */
const instances = new WeakMap<Emitter, { readonly depth: number; readonly lines: Line[] } | undefined>();

/** A variable that no Perl name stands for, and of which each closure has its own. */
export function closureScalar(emitter: Emitter, purpose: string): Code {
  return hiddenScalar(emitter, purpose, UNDEFINED, instances.get(emitter));
}

const sharedSubs = new WeakMap<Emitter, { readonly list: Code; count: number }>();

/** The unit's list of the subs that capture nothing, and the next place in it. */
function sharedPlace(emitter: Emitter): Code[] {
  let subs = sharedSubs.get(emitter);
  if (subs === undefined) {
    const name = emitter.identifiers.allocate("subs", "", 0);
    emitter.unitDeclarations.push({
      form: "declare",
      keyword: "const",
      name,
      value: emitter.call("sharedSubs", [], "other"),
    });
    sharedSubs.set(emitter, (subs = { list: atom(name, "other"), count: 0 }));
  }
  return [subs.list, number(subs.count++)];
}

/** `self` is the variable of a lexical sub, which must not keep itself alive. */
export function anonymousSub(emitter: Emitter, sub: Sub, self?: Lexical): Code {
  const { captures, stateVariables, visibleToEval } = emitter.names.factsOf(sub);
  for (const variable of stateVariables) emitter.addAll(declareLexical(emitter, variable, []));
  const { kind, breakables } = emitter.current;
  // Perl lets go of the code of a file or a string when that has run.
  const staysCompiled = emitter.isMain || kind !== "unit" || breakables.length > 0;
  const isSameEachTime = captures.size === 0 && visibleToEval === undefined && !sub.attributes.includes("const");
  const isShared = isSameEachTime && self === undefined && staysCompiled;
  const captured = [...captures]
    .filter((variable) => variable !== self && isCounted(emitter, variable))
    .map((variable) => lexical(emitter, variable));
  const first = isShared ? sharedPlace(emitter) : [arrayLiteral(captured, "other")];
  const outer = instances.get(emitter);
  const lines: Line[] = [];
  instances.set(emitter, isShared ? undefined : { depth: emitter.identifiers.depth, lines });
  const body = subFunction(emitter, sub, "closure");
  instances.set(emitter, outer);
  emitter.addAll(lines);
  return emitter.call(
    isShared ? "sharedClosure" : "closure",
    [...first, body, ...subOptions(sub, self?.name)],
    "value",
  );
}

/** The glob that holds a lexical sub. */
export function lexicalHome(emitter: Emitter, variable: Lexical): Code {
  const cell =
    emitter.function === undefined ? atom(staticVariable(emitter, variable), "scalar") : lexical(emitter, variable);
  return emitter.call("lexicalHome", [cell, quoted(variable.name, true)], "glob");
}

/** The declaration or the definition of a lexical sub that is made anew with its block, or with the closure around it. */
export function lexicalSub(emitter: Emitter, node: SubDefinition | SubDeclaration, variable: Lexical): void {
  const { isStatic, earlyBody } = emitter.names.bindingOf(variable);
  if (node.kind === "subDefinition" && node.sub === earlyBody) return;
  const isFirstMention = isDeclaredBy(node, variable);
  const isFresh = isFirstMention && variable.declarator === "my";
  const sub = node.kind === "subDefinition" ? node.sub : earlyBody;
  if (isFresh) emitter.addAll(declareLexical(emitter, variable, []));
  const cell = lexical(emitter, variable);
  const definition = (): Code => {
    const home = (): Code => lexicalHome(emitter, variable);
    if (node.kind === "subDeclaration" && sub === undefined)
      return emitter.call("declareLexicalSub", [home(), ...subOptions(node)], "other");
    const code = anonymousSub(emitter, sub!, variable);
    return isFirstMention && !isStatic
      ? send(cell, "set", [code], "other")
      : emitter.call("defineLexicalSub", [home(), code], "other");
  };
  const lines = emitter.linesOf(() => emitter.add(perform(definition())));
  if (isFresh) return emitter.addAll(lines);
  const isThere = emitter.call(sub ? "isSubDefined" : "isSubDeclared", [member(cell, "value", "value")], "boolean");
  emitter.add({ form: "if", condition: negation(isThere), then: lines, otherwise: [], braces: true });
}
