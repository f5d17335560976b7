/** Copies of a context that waits. Its continuation is data, and so are its stacks. */
import { Loop } from "../ops/iteration.js";
import { keepContext } from "../control/contexts.js";
import { Counted } from "../values/counted.js";
import { retainItem } from "../values/lifetime.js";
import { Scalar } from "../values/scalar.js";
import { Context } from "./context.js";
import type { Rest } from "./continuation.js";

function shallowCopy<Thing extends object>(thing: Thing): Thing {
  return Object.assign(Object.create(Object.getPrototypeOf(thing)), thing);
}

/** Each copy goes through a `foreach` by itself, and fills its own lists, such as the results of a `map`. */
function copyRests(first: Rest | undefined): Rest | undefined {
  const copies = new Map<unknown, unknown>();
  const copyOf = (saved: unknown): unknown => {
    if (!(saved instanceof Loop || Array.isArray(saved))) return saved;
    if (!copies.has(saved)) copies.set(saved, Array.isArray(saved) ? saved.slice() : shallowCopy(saved));
    return copies.get(saved);
  };
  const rests: Rest[] = [];
  for (let rest = first; rest !== undefined; rest = rest[0]) rests.push(rest);
  return rests.reduceRight<Rest | undefined>(
    (next, [, resume, ...saved]) => [next, resume, ...saved.map(copyOf)],
    undefined,
  );
}

function retainCounted(thing: unknown): void {
  if (thing instanceof Scalar) thing.retain();
  else if (thing instanceof Counted) thing.count++;
}

/** The copy has its own count on all that the original holds, and lets go of it as the original does. */
export function cloneContext(original: Context): Context {
  const copy = Object.assign(new Context(), original, { stacks: shallowCopy(original.stacks) });
  for (const [field, stack] of Object.entries(copy.stacks)) {
    if (!Array.isArray(stack)) continue;
    Reflect.set(copy.stacks, field, stack.slice());
    stack.forEach(retainCounted);
  }
  for (let { frame } = copy.stacks; frame !== undefined; frame = frame.parent) {
    frame.isShared = true;
    if (frame.args !== undefined) frame.args.own().count++;
    if (frame.code !== undefined) {
      frame.code.count++;
      frame.code.depth++;
    }
  }
  if (copy.stacks.context !== undefined) keepContext(copy.stacks.context);
  copy.holdings().forEach(retainItem);
  copy.rest = copyRests(original.rest);
  return copy;
}
