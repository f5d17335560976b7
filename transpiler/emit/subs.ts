/** Subs and their signatures. */
import type { Lexical } from "../parse/environment.js";
import type { Parameter, Sub } from "../parse/syntax.js";
import { returnTo, statementsOf } from "./blocks.js";
import { subContext } from "./contexts.js";
import type { Emitter } from "./emitter.js";
import { discardValue, value } from "./expressions.js";
import { functionBody, withDeclarations } from "./functions.js";
import { reflectiveBody, variablesOf, type SubVariables } from "./lexical-names.js";
import { declareLexical } from "./lexicals.js";
import { branch } from "./logic.js";
import { returningVariables } from "./lvalue-subs.js";
import { quoted } from "./quoting.js";
import {
  arrayLiteral,
  arrow,
  infix,
  member,
  number,
  objectLiteral,
  perform,
  send,
  UNDEFINED,
  type Code,
} from "./tree.js";
import { lexical, storageOf } from "./variables.js";

export type SubRole = "closure" | "named" | "phase";

/** `(args, want) => {...}`. */
export function subFunction(emitter: Emitter, sub: Sub, role: SubRole): Code {
  const context = role === "phase" ? "void" : sub.attributes.includes("lvalue") ? "alias" : "dynamic";
  const options = { kind: "sub", context, isStatic: role !== "closure", hasOwnArguments: role !== "phase" } as const;
  let variables: SubVariables | undefined;
  const { lines, parameters } = functionBody(emitter, options, () => {
    if (sub.signature !== undefined) signature(emitter, sub, sub.signature);
    const destination = context === "alias" ? returningVariables(emitter) : returnTo(emitter, "dynamic");
    statementsOf(emitter, sub.body, context === "void" ? undefined : destination);
    if (emitter.names.keepsNames) variables = variablesOf(emitter, sub, emitter.current);
  });
  return variables === undefined
    ? subContext(emitter, sub, arrow(parameters, lines))
    : reflectiveBody(emitter, sub, variables, parameters, lines);
}

function signature(emitter: Emitter, sub: Sub, parameters: readonly Parameter[]): void {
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
    if (parameters.some(({ defaultValue }) => defaultValue !== undefined)) {
      emitter.site = emitter.sites.entry(sub.start, emitter.state);
      emitter.add(perform(emitter.mark("at")));
    }
    parameters.forEach((parameter, index) => bindParameter(emitter, parameter, index));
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
      ["name", name === undefined ? undefined : quoted(name)],
    ]),
  ];
}

/** A variable needs no count from a closure if it holds no reference, or if it lives for good. */
function isCounted(emitter: Emitter, variable: Lexical): boolean {
  const { isLasting } = emitter.names.bindingOf(variable);
  return storageOf(emitter, variable) === "cell" && !(isLasting && !emitter.locals.has(variable));
}

export function anonymousSub(emitter: Emitter, sub: Sub, name?: string): Code {
  const { captures, stateVariables } = emitter.names.factsOf(sub);
  for (const variable of stateVariables) emitter.addAll(declareLexical(emitter, variable, []));
  const captured = [...captures]
    .filter((variable) => isCounted(emitter, variable))
    .map((variable) => lexical(emitter, variable));
  return emitter.call(
    "closure",
    [arrayLiteral(captured, "other"), subFunction(emitter, sub, "closure"), ...subOptions(sub, name)],
    "value",
  );
}
