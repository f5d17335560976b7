/** Declaring the JavaScript variable of a lexical. */
import type { Lexical } from "../parse/environment.js";
import type { Emitter } from "./emitter.js";
import { introduced } from "./lexical-names.js";
import { quoted } from "./quoting.js";
import { atom, boolean, infix, perform, send, UNDEFINED, type Code, type Line } from "./tree.js";
import { CONTAINER_TYPES } from "./variables.js";

const MAKERS = {
  $: ["my", "staticScalar", "outerScalar"],
  "&": ["my", "staticScalar", "outerScalar"],
  "@": ["myArray", "staticArray", "outerArray"],
  "%": ["myHash", "staticHash", "outerHash"],
} as const;

/** The name of a variable that belongs to the whole unit, declared on first mention. */
export function staticVariable(emitter: Emitter, variable: Lexical): string {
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

/** Gives the variable a name in the current block, without declaring it. */
export function nameLexical(emitter: Emitter, variable: Lexical, depth?: number): string {
  const name = emitter.identifiers.allocate(variable.name, variable.sigil, depth);
  emitter.locals.set(variable, name);
  return name;
}

/** The lines that make a variable, with its first value or list. `depth` is the scope of its name. */
export function declareLexical(emitter: Emitter, variable: Lexical, initial: readonly Code[], depth?: number): Line[] {
  return [...creation(emitter, variable, initial, depth), ...introduced(emitter, variable)];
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
  const [maker] = MAKERS[variable.sigil];
  let made: Code | undefined = initial[0];
  if (isStatic)
    made = filled(
      emitter.call("firstOr", [atom(staticVariable(emitter, variable), type), emitter.runtime(maker)], type),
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

/** A variable of the unit that no Perl name stands for. */
export function hiddenScalar(emitter: Emitter, purpose: string, initial: Code = UNDEFINED): Code {
  const name = emitter.identifiers.allocate(purpose, "", 0);
  emitter.unitDeclarations.push({
    form: "declare",
    keyword: "const",
    name,
    value: emitter.call("newScalar", [initial], "scalar"),
  });
  return atom(name, "scalar");
}
