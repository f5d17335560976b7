/** Declaring the JavaScript variable of a lexical. */
import type { Lexical } from "../parse/environment.js";
import type { Emitter } from "./emitter.js";
import { introduced } from "./lexical-names.js";
import { quoted } from "./quoting.js";
import { closureScalar } from "./subs.js";
import { atom, boolean, infix, perform, send, UNDEFINED, type Code, type Line } from "./tree.js";
import { CONTAINER_TYPES } from "./variables.js";

const MAKERS = {
  $: ["my", "staticScalar", "outerScalar"],
  "&": ["my", "staticScalar", "outerScalar"],
  "@": ["myArray", "staticArray", "outerArray"],
  "%": ["myHash", "staticHash", "outerHash"],
} as const;

/** The name of a variable that belongs to the whole unit, declared on first mention. */
function staticName(emitter: Emitter, variable: Lexical): string {
  let name = emitter.statics.get(variable);
  if (name !== undefined) return name;
  const { outerName, isLasting } = emitter.names.bindingOf(variable);
  const { storage, isRepeated } = emitter.usage.factsOf(variable);
  const isFirstOfMany = isRepeated && variable.declarator === "my";
  name = emitter.identifiers.allocate(isFirstOfMany ? `${variable.name}AtFirst` : variable.name, variable.sigil, 0);
  emitter.statics.set(variable, name);
  const [, maker, finder] = MAKERS[variable.sigil];
  if (storage === "plain") {
    emitter.unitDeclarations.push({ form: "declare", keyword: "let", name, annotation: "Value" });
  } else {
    const value =
      outerName === undefined
        ? emitter.call(maker, [], "other")
        : emitter.call(finder, [quoted(outerName), ...(isLasting ? [boolean(true)] : [])], "other");
    emitter.unitDeclarations.push({ form: "declare", keyword: "const", name, value });
    // A reference to the sub can be taken before it is defined.
    if (variable.sigil === "&" && outerName === undefined)
      emitter.unitDeclarations.push(
        perform(emitter.call("lexicalHome", [atom(name, "scalar"), quoted(variable.name, true)], "glob")),
      );
  }
  return name;
}

function outermost(variable: Lexical): Lexical {
  return variable.hides === undefined ? variable : outermost(variable.hides);
}

/** Whether a format uses it, and another variable can stand in its place: that of a later call, or of a loop. */
function changesUnderFormats({ names, usage }: Emitter, variable: Lexical): boolean {
  if (!names.bindingOf(variable).isInFormat || variable.declarator !== "my") return false;
  return usage.factsOf(variable).isRepeated || [...usage.variables.keys()].some(({ hides }) => hides === variable);
}

/** What stands for such a variable in the current function. */
export function staticVariable(emitter: Emitter, variable: Lexical): string {
  const name = staticName(emitter, variable);
  if (emitter.function === undefined || !changesUnderFormats(emitter, variable)) return name;
  // Only a format gives values without having arguments.
  const { kind, context, hasOwnArguments } = emitter.sub;
  if (kind !== "sub" || context !== "dynamic" || hasOwnArguments) return name;
  emitter.runtime("inFormat");
  return `inFormat(${name}${emitter.usage.factsOf(variable).isRepeated ? "" : ", true"})`;
}

/** For variables that have just been made: the lines that let formats see them. */
export function shownToFormats(emitter: Emitter, variables: readonly Lexical[]): Line[] {
  return variables.flatMap((variable) => {
    const own = emitter.locals.get(variable);
    if (own === undefined || !changesUnderFormats(emitter, outermost(variable))) return [];
    const names = [staticName(emitter, outermost(variable)), own].map((name) => atom(name, "other"));
    return [perform(emitter.call("showToFormats", names, "other"))];
  });
}

/** Gives the variable a name in the current block, without declaring it. */
export function nameLexical(emitter: Emitter, variable: Lexical, depth?: number): string {
  const name = emitter.identifiers.allocate(variable.name, variable.sigil, depth);
  emitter.locals.set(variable, name);
  return name;
}

/** The lines that make a variable, with its first value or list. `depth` is the scope of its name. */
export function declareLexical(emitter: Emitter, variable: Lexical, initial: readonly Code[], depth?: number): Line[] {
  return [
    ...creation(emitter, variable, initial, depth),
    ...shownToFormats(emitter, [variable]),
    ...introduced(emitter, variable),
  ];
}

function creation(emitter: Emitter, variable: Lexical, initial: readonly Code[], depth?: number): Line[] {
  const { isStatic, isLasting } = emitter.names.bindingOf(variable);
  const { storage, isRepeated, pieces, bound } = emitter.usage.factsOf(variable);
  const type = CONTAINER_TYPES[variable.sigil];
  const filled = (container: Code): Code =>
    initial.length === 0 ? container : send(container, type === "scalar" ? "set" : "assign", initial, type);
  if (storage !== "plain" && !(isLasting && !isRepeated)) emitter.needScope();
  if (pieces.size > 1 && storage === "plain") {
    const name = atom(staticVariable(emitter, variable), "plain");
    return initial.length === 0 ? [] : [perform(infix(name, "=", initial[0], "plain"))];
  }
  if ((isStatic && !isRepeated) || (pieces.size > 1 && !isStatic)) {
    const existing = atom(staticVariable(emitter, variable), type);
    const code = filled(isLasting ? existing : emitter.call("adopt", [existing], type));
    return code === existing ? [] : [perform(code)];
  }
  // Only its closure holds a `state` variable.
  if (variable.declarator === "state" && !isStatic) {
    const value =
      type === "scalar"
        ? emitter.call("newScalar", [UNDEFINED], type)
        : emitter.call(type === "array" ? "newArray" : "newHash", [], type);
    return [{ form: "declare", keyword: "const", name: nameLexical(emitter, variable, depth), value }];
  }
  const [maker] = MAKERS[variable.sigil];
  let made: Code | undefined = initial[0];
  if (isStatic)
    made = filled(
      emitter.call("firstOr", [atom(staticVariable(emitter, variable), type), emitter.runtime(maker)], type),
    );
  else if (emitter.usage.factsOf(variable).isConditional)
    made = emitter.call(
      "conditionalMy",
      [closureScalar(emitter, `${variable.name}Left`), emitter.runtime(maker)],
      type,
    );
  else if (storage === "cell") made = emitter.call(maker, initial, type);
  else if (storage === "kept") made = emitter.call("keep", initial, "value");
  const { hoisted } = emitter;
  const annotation = storage === "cell" || bound < Infinity ? undefined : "Value";
  if (hoisted === undefined || hoisted.depth !== (depth ?? emitter.identifiers.depth)) {
    const keyword = emitter.usage.factsOf(variable).isConstant ? "const" : "let";
    return [
      {
        form: "declare",
        keyword,
        name: nameLexical(emitter, variable, depth),
        annotation: storage === "kept" ? undefined : annotation,
        value: made,
      },
    ];
  }
  // A `goto` can jump over the declaration, so the variable exists from the start of its block. One that runs it
  // again finds the same variable, as in perl.
  const name = nameLexical(emitter, variable, depth);
  hoisted.lines.push({
    form: "declare",
    keyword: storage === "cell" && !isStatic ? "const" : "let",
    name,
    annotation,
    value: storage === "cell" ? emitter.call(maker, [], type) : undefined,
  });
  if (isStatic) return [perform(infix(atom(name, type), "=", made!, type))];
  if (initial.length === 0) return [];
  return [perform(storage === "cell" ? filled(atom(name, type)) : infix(atom(name, type), "=", made!, type))];
}

/** A variable that no Perl name stands for. It belongs to the unit, unless the lines and the depth of its name are given. */
export function hiddenScalar(
  emitter: Emitter,
  purpose: string,
  initial: Code = UNDEFINED,
  { lines, depth }: Emitter["declarations"] = { lines: emitter.unitDeclarations, depth: 0 },
): Code {
  const name = emitter.identifiers.allocate(purpose, "", depth);
  lines.push({ form: "declare", keyword: "const", name, value: emitter.call("newScalar", [initial], "scalar") });
  return atom(name, "scalar");
}
