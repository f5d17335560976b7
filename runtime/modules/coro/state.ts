/** `Coro::State`. */
import { callCode } from "../../control/call.js";
import { fail, failUnsupported, hooks, warn } from "../../control/errors.js";
import { evalBlockVoid } from "../../control/eval.js";
import { state } from "../../control/state.js";
import { cloneContext } from "../../coroutines/cloning.js";
import { initialHooks, topic, type Context } from "../../coroutines/context.js";
import { callFirst, cancel, newThread, throwInto } from "../../coroutines/lifecycle.js";
import { scheduler, startScheduler, transfer } from "../../coroutines/scheduler.js";
import { addClocks, exchangeContents, visit } from "../../coroutines/switching.js";
import { Surroundings, Thread, threads } from "../../coroutines/thread.js";
import { glob } from "../../symbols/glob.js";
import { evalStringIn } from "../../units/eval-string.js";
import type { PerlArray } from "../../values/array.js";
import { nativeCode, type Body } from "../../values/code.js";
import { isTrue, toInteger } from "../../values/coerce.js";
import { Referent, RELEASED } from "../../values/counted.js";
import { discard, retain } from "../../values/lifetime.js";
import { LIST, VOID, type Result, type Value } from "../../values/value.js";
import { expectArguments, type ModuleDefinition } from "../definition.js";
import { callbackOf, classOf, threadOf, VERSION } from "./arguments.js";

/** `new`, of `Coro::State` or of `Coro`. */
export function construct(args: PerlArray, isScheduled: boolean): Thread {
  if (args.length < 2) return new Thread(classOf(args), isScheduled);
  return newThread(classOf(args), isScheduled, callFirst, [callbackOf(args.get(1)), ...args.values(2)]);
}

function transferBetween(args: PerlArray): Result {
  if (args.length !== 2) fail(`Coro::State::transfer (prev, next) expects two arguments, not ${args.length},`);
  transfer(threadOf(args.get(0)), threadOf(args.get(1)));
  return [];
}

function clone(args: PerlArray): Value {
  const original = threadOf(args.get(0));
  const { context } = original;
  if (context === undefined) fail("Coro::State::clone cannot clone a state that is new, running or destroyed, caught");
  if (context.burials > 0)
    fail("Coro::State::clone cannot clone a state that is blocked in code that is not resumable, caught");
  const copy = new Thread(original.object.stash!, original.isScheduled);
  copy.isNew = false;
  copy.priority = original.priority;
  copy.context = cloneContext(context);
  return copy.object;
}

/** A state that has not run has no context to do anything in. */
function inContextOf(args: PerlArray, work: () => void): Result {
  const thread = threadOf(args.get(0));
  if (thread.context !== undefined) visit(thread, thread.context, work);
  else if (thread.isRunning) work();
  return [];
}

function savedContext(args: PerlArray): Context {
  return threadOf(args.get(0)).context ?? fail("cannot swap state with coroutine that has no saved state,");
}

function swapTopic(args: PerlArray): Result {
  const [context, { slots }] = [savedContext(args), topic()];
  [context.topic, slots.scalar] = [slots.scalar, context.topic];
  return [];
}

function argumentsAt(top: typeof state.frame): PerlArray {
  let frame = top;
  while (frame !== undefined && frame.args === undefined) frame = frame.parent;
  return (frame?.args ?? topic().array).own();
}

function swapArguments(args: PerlArray): Result {
  exchangeContents(argumentsAt(savedContext(args).stacks.frame), argumentsAt(state.frame));
  return [];
}

function swapVariables(args: PerlArray): Result {
  expectArguments(args, "Coro::State::swap_sv(coro, sva, svb)", 3);
  const thread = threadOf(args.get(0));
  const [first, second] = [args.get(1), args.get(2)];
  if (!(first instanceof Referent && second instanceof Referent) || first.constructor !== second.constructor)
    fail("Coro::State::swap_sv needs references to two variables of the same kind");
  const { swaps } = (thread.surroundings ??= new Surroundings());
  const isActive = thread === scheduler.active;
  if (isActive) for (const pair of swaps.toReversed()) exchangeContents(...pair);
  const index = swaps.findIndex((pair) => pair[0] === first && pair[1] === second);
  if (index < 0) swaps.push([first, second]);
  else swaps.splice(index, 1);
  [first, second].forEach(index < 0 ? retain : discard);
  if (isActive) for (const pair of swaps) exchangeContents(...pair);
  return [];
}

function enableTimes(args: PerlArray): boolean {
  const wasEnabled = scheduler.measuresTimes;
  if (args.length > 0) scheduler.measuresTimes = isTrue(args.get(0));
  if (scheduler.measuresTimes !== wasEnabled) addClocks(scheduler.active, wasEnabled ? 1 : -1);
  return wasEnabled;
}

function times(args: PerlArray): Value[] {
  const thread = threadOf(args.get(0));
  const isTicking = scheduler.measuresTimes && thread === scheduler.active;
  if (isTicking) addClocks(thread, 1);
  const { realSeconds = 0, processorSeconds = 0 } = thread.surroundings ?? {};
  if (isTicking) addClocks(thread, -1);
  return [realSeconds, processorSeconds];
}

/** An estimate, from the sizes that V8 gives these objects on a 64-bit machine. */
function residentBytes(thread: Thread): number {
  const isActive = thread === scheduler.active;
  const context = isActive ? scheduler.running : thread.context;
  if (context === undefined) return 300;
  const stacks = isActive ? state : context.stacks;
  let bytes = 900 + 8 * (stacks.saves.length + stacks.temporaries.length);
  for (let { frame } = stacks; frame !== undefined; frame = frame.parent) bytes += 200;
  for (let { rest } = context; rest !== undefined; rest = rest[0]) bytes += 48 + 8 * rest.length;
  return bytes;
}

/** The nearest thing to a C context is a place on the JavaScript stack. */
function isOnStack(thread: Thread): boolean {
  return thread === scheduler.active || (thread.context?.burials ?? 0) > 0;
}

/** A number that is kept, and has no effect. */
function setting(initial: number): readonly [string, Body] {
  let value = initial;
  return [
    ";$",
    (args) => {
      const old = value;
      value = toInteger(args.get(0)) > 0 ? toInteger(args.get(0)) : value;
      return old;
    },
  ];
}

export function asking(question: (thread: Thread) => Result): readonly [string, Body] {
  return ["$", (args) => question(threadOf(args.get(0)))];
}

const [CC_TRACE, CC_TRACE_SUB, CC_TRACE_LINE] = [4, 8, 16];

function trace(args: PerlArray): Result {
  const thread = threadOf(args.get(0));
  const flags = args.length > 1 ? toInteger(args.get(1)) : CC_TRACE | CC_TRACE_SUB;
  const isOn = (flags & CC_TRACE) !== 0;
  if (isOn && ["_trace_sub_cb", "_trace_line_cb"].some((key) => thread.object.has(key)))
    failUnsupported("Calling back for each sub or line of a coroutine");
  (thread.surroundings ??= new Surroundings()).traceFlags = isOn ? flags & (CC_TRACE_SUB | CC_TRACE_LINE) : 0;
  return [];
}

/** Every context starts with hooks that call the subs in these two variables. */
function installHooks(): void {
  const defaults = {
    __DIE__: ["DIEHOOK", () => []],
    __WARN__: ["WARNHOOK", (args) => warn(args.values())],
  } satisfies Record<string, [string, Body]>;
  for (const hook of ["__DIE__", "__WARN__"] as const) {
    const variable = glob(`Coro::State::${defaults[hook][0]}`);
    if (variable.scalar.value === undefined) variable.set(nativeCode(defaults[hook][1]));
    const forward = nativeCode((args) => callCode(callbackOf(variable.scalar.value), args.values(), VOID));
    forward.count = RELEASED;
    initialHooks[hook] = forward;
    hooks[hook] ??= forward;
  }
}

export function stateModule(): ModuleDefinition {
  return {
    version: VERSION,
    constants: { CC_TRACE, CC_TRACE_SUB, CC_TRACE_LINE, CC_TRACE_ALL: 24, BACKEND: "continuations" },
    subs: {
      new: (args) => construct(args, false).object,
      transfer: ["$$", transferBetween],
      cancel: (args) => void cancel(threadOf(args.get(0)), args.values(1)),
      throw: ["$;$", (args) => void throwInto(threadOf(args.get(0)), args.get(1))],
      clone,
      call: (args) => inContextOf(args, () => evalBlockVoid(() => callCode(callbackOf(args.get(1)), [], VOID))),
      eval: (args) => inContextOf(args, () => void evalStringIn(VOID, args.get(1), {})),
      swap_defsv: ["$", swapTopic],
      swap_defav: ["$", swapArguments],
      swap_sv: swapVariables,
      is_new: asking(({ isNew }) => isNew),
      is_ready: asking(({ isReady }) => isReady),
      is_running: asking(({ isRunning }) => isRunning),
      is_suspended: asking(({ isSuspended }) => isSuspended),
      is_zombie: asking(({ isZombie }) => isZombie),
      is_destroyed: asking(({ isZombie }) => isZombie),
      is_traced: asking(({ surroundings }) => surroundings?.traceFlags ?? 0),
      usecount: asking(({ uses }) => uses),
      rss: asking(residentBytes),
      has_cctx: asking(isOnStack),
      list: [
        "",
        (_, want) => {
          const listed = [...threads].filter((thread) => thread !== scheduler.host || thread === scheduler.main);
          return want === LIST ? listed.toReversed().map(({ object }) => object) : scheduler.main.object;
        },
      ],
      debug_desc: (args) => threadOf(args.get(0)).object.get("desc"),
      times,
      enable_times: enableTimes,
      trace: ["$;$", trace],
      force_cctx: ["", () => []],
      cctx_count: ["", () => [...threads].filter(isOnStack).length],
      cctx_idle: ["", () => 0],
      cctx_max_idle: setting(4),
      cctx_stacksize: setting(16384),
    },
    setUp() {
      installHooks();
      startScheduler();
    },
  };
}
