/** `foreach`, `map` and `grep`. */
import { aliasScalar } from "../control/local.js";
import { countSteps } from "../control/renewal.js";
import { enter, leave, my, own, unwind } from "../control/scope.js";
import { state } from "../control/state.js";
import type { Glob } from "../symbols/glob.js";
import { mainGlob } from "../symbols/special-variables.js";
import { BORROWED, newArray, PerlArray } from "../values/array.js";
import { immortal } from "../values/immortals.js";
import { release, retain, retainItem, sweep, temporary } from "../values/lifetime.js";
import { LONG } from "../values/long-lists.js";
import { destructors, passTemporaries } from "../values/passed.js";
import { newScalar, Scalar } from "../values/scalar.js";
import { LIST, type Item, type Result, type Value, type Want } from "../values/value.js";
import { Lending, Reading, type LoopList } from "./loop-lists.js";

/**
 * A `foreach` under way. It is a block: it opens when the loop starts and closes when the list ends, so `break` must
 * `leave` it. Each step releases what the body declared.
 */
export class Loop implements IterableIterator<Scalar> {
  done = false;
  value: Scalar;
  private readonly list: LoopList;
  private index = 0;
  private readonly height: number;

  constructor(
    list: LoopList,
    private readonly glob: Glob | undefined,
  ) {
    this.list = Array.isArray(list) ? enterHolding(list) : (enter(), list);
    if (list instanceof Reading) own(list.array);
    else if (list instanceof PerlArray && own(list.own()).items.length >= LONG) this.list = new Lending(list);
    this.value = new Scalar(undefined, 0);
    if (glob !== undefined) aliasScalar(glob, this.value);
    this.height = state.saves.length;
  }

  [Symbol.iterator](): this {
    return this;
  }

  /** The loop is its own step result, so that a step allocates nothing but the variable. */
  next(): IteratorResult<Scalar> {
    closeStep(this.height);
    const { list, glob } = this;
    const index = this.index++;
    if (index >= list.length) {
      this.done = true;
      leave();
    } else {
      const item = Array.isArray(list) ? list[index] : list.element(index);
      if (glob === undefined) this.value = typeof item === "object" && item.isVariable ? own(item) : my(item);
      else bindItem(glob, item);
    }
    // `done` is a plain boolean here, where the type wants it told apart.
    return this as IteratorResult<Scalar>;
  }
}

/** Opens a block that keeps the items alive. Returns them, with a variable for each temporary that needs one. */
function enterHolding<List extends readonly Item[]>(items: List): List | Item[] {
  // In reflective code, the loop's context has opened since the list was made.
  const floor = state.context === undefined ? state.floor : 0;
  const mayPass = destructors.exist === true && state.temporaries.length > floor;
  const passed = mayPass ? passTemporaries(items.slice(), 0, floor) : items;
  enter();
  for (let index = 0; index < items.length; index++) {
    const item = passed[index];
    if (typeof item !== "object") continue;
    retainItem(item);
    state.saves.push(item);
  }
  return passed;
}

function variableFor(item: Item): Scalar {
  return typeof item === "object" && item.isVariable ? item : newScalar(item);
}

/** Changes which variable a glob's scalar is, within a block that has saved the original. */
function rebind(glob: Glob, variable: Scalar): void {
  const old = glob.slots.scalar;
  variable.retain();
  glob.slots.scalar = variable;
  release(old);
}

/** `rebind`. A variable that was made for the previous item, and that nothing else holds, is used again. */
function bindItem(glob: Glob, item: Item): void {
  const current = glob.slots.scalar;
  if (
    typeof item !== "object" &&
    current.count === 1 &&
    current.traits === undefined &&
    typeof current.stored !== "object"
  )
    current.stored = item;
  else bindInGeneral(glob, item);
}

function bindInGeneral(glob: Glob, item: Item): void {
  const current = glob.slots.scalar;
  if (current.count !== 1 || current.traits !== undefined || (typeof item === "object" && item.isVariable)) {
    rebind(glob, variableFor(item));
  } else {
    const old = current.stored;
    retain(item);
    current.stored = item;
    release(old);
  }
}

/** `for my $x (LIST)`. */
export function foreach(list: LoopList): Loop {
  return new Loop(list, undefined);
}

/** `for (LIST)` and `for our $x (LIST)`. */
export function foreachAs(glob: Glob, list: LoopList): Loop {
  return new Loop(list, glob);
}

/** `for my ($x, $y) (LIST)`: the items in arrays of that size. */
export function groupsOf(size: number, items: Item[]): Value[] {
  if (destructors.exist === true) passTemporaries(items);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, group) => {
    const members = items.slice(group * size, (group + 1) * size);
    while (members.length < size) members.push(immortal(undefined));
    return temporary(new PerlArray(members, 0, BORROWED).own());
  });
}

const topic = mainGlob("_");

/** Makes `$_` free to alias in the innermost block, and returns the height that each step unwinds to. */
function openTopic(): number {
  aliasScalar(topic(), new Scalar(undefined, 0));
  return state.saves.length;
}

function closeStep(height: number): void {
  if (state.temporaries.length > state.floor) sweep();
  if (state.saves.length > height) unwind(height);
  countSteps(1);
}

/** In another context than that of a list, the results are only counted. */
export function map(body: () => Result, list: readonly Item[], want: Want = LIST): Value[] {
  // A temporary array keeps the results alive while later steps sweep.
  const keeper = want === LIST ? newArray() : undefined;
  const values: Value[] = [];
  const glob = topic();
  const site = state.site;
  const items = enterHolding(list);
  const height = openTopic();
  for (let index = 0; index < items.length; index++) {
    bindItem(glob, items[index]);
    const result = body();
    if (!Array.isArray(result)) collect(result, values, keeper);
    else for (let member = 0; member < result.length; member++) collect(result[member], values, keeper);
    closeStep(height);
  }
  leave();
  state.site = site;
  return values;
}

function collect(value: Value, values: Value[], keeper: PerlArray | undefined): void {
  values.push(value);
  if (typeof value !== "object" || keeper === undefined) return;
  retain(value);
  keeper.items.push(value);
}

export function grep<Member extends Item>(body: () => boolean, items: readonly Member[]): Member[] {
  const chosen: Member[] = [];
  const glob = topic();
  const site = state.site;
  const passed = enterHolding(items);
  const height = openTopic();
  for (let index = 0; index < items.length; index++) {
    bindItem(glob, passed[index]);
    if (body()) chosen.push(items[index]);
    closeStep(height);
  }
  leave();
  state.site = site;
  return chosen;
}
