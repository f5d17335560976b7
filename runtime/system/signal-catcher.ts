/**
 * What the system does with each signal. Node would report one only from its event loop, which a Perl program does not
 * return to. So they are caught by a libuv loop of our own, which is run for an instant to see what has arrived.
 */
import { callbackForC, callC, pointerFromC } from "../host/c-library.js";
import { closeSync, openSync, process } from "../host/node.js";
import { SIGNAL_NAMES } from "./signal-names.js";

export type Treatment = "default" | "ignore" | "catch";

const SIG_DFL = 0;
const SIG_IGN = 1;
const UV_SIGNAL = 16;
const UV_RUN_NOWAIT = 2;
export const SA_RESTART = 0x10000000;
/** Where `struct sigaction` has its flags, in 32-bit words. */
const FLAGS_WORD = 34;

interface Catcher {
  readonly loop: bigint;
  /** It can be read when a signal has arrived. */
  readonly descriptor: number;
  readonly callback: bigint;
  /** Each is libuv's `uv_signal_t`. They are never freed. */
  readonly watchers: Map<number, bigint>;
  /** libuv's handler, changed so that it interrupts a system call. */
  action: Int32Array | undefined;
}

let catcher: Catcher | undefined;
const caught = new Set<number>();
const relayed = new Map<number, () => void>();

/** The signals that have arrived and are not yet dealt with. */
export const arrivals = new Set<number>();

function allocate(size: number): bigint {
  return pointerFromC("calloc", 1, size)!;
}

function newCatcher(): Catcher {
  const loop = allocate(callC("uv_loop_size"));
  // The loop must not take the number of a standard descriptor that the program has closed.
  const plugs = [0, 1, 2].map(() => openSync("/dev/null", "r"));
  const code = callC("uv_loop_init", loop);
  plugs.forEach((plug) => closeSync(plug));
  if (code !== 0) throw new Error(`Signals cannot be caught: libuv gave the error ${code}`);
  const callback = callbackForC("void", ["void*", "int"], (_: bigint, signal: number) => void arrivals.add(signal));
  return { loop, descriptor: callC("uv_backend_fd", loop), callback, watchers: new Map(), action: undefined };
}

function currentAction(signal: number): Int32Array {
  const action = new Int32Array(FLAGS_WORD + 4);
  callC("sigaction", signal, null, action);
  return action;
}

function startCatching(signal: number): void {
  const own = (catcher ??= newCatcher());
  let watcher = own.watchers.get(signal);
  if (watcher === undefined) {
    own.watchers.set(signal, (watcher = allocate(callC("uv_handle_size", UV_SIGNAL))));
    callC("uv_signal_init", own.loop, watcher);
  }
  callC("uv_signal_start", watcher, own.callback, signal);
  own.action ??= currentAction(signal);
  own.action[FLAGS_WORD] &= ~SA_RESTART;
  callC("sigaction", signal, own.action, null);
  caught.add(signal);
  collectArrivals();
}

/** A signal that is to be ignored keeps its watcher, since stopping that would bring the default back for a moment. */
export function treatSignal(signal: number, treatment: Treatment, before: Treatment): void {
  if (treatment === "catch") return startCatching(signal);
  if (treatment === "ignore" || before === "ignore")
    callC("signal", signal, treatment === "ignore" ? SIG_IGN : SIG_DFL);
  collectArrivals();
  caught.delete(signal);
  const watcher = catcher?.watchers.get(signal);
  if (treatment === "ignore" || watcher === undefined) return;
  callC("uv_signal_stop", watcher);
  const listener = relayed.get(signal);
  if (listener !== undefined) process.off(`SIG${SIGNAL_NAMES[signal]}`, listener);
  relayed.delete(signal);
}

/** What a wait must also wait for, if any signal is being caught. */
export function arrivalDescriptor(): number | undefined {
  return caught.size === 0 ? undefined : catcher?.descriptor;
}

export function collectArrivals(): void {
  if (catcher !== undefined && caught.size > 0) callC("uv_run", catcher.loop, UV_RUN_NOWAIT);
}

/** Lets the signals that are being caught wake Node's own event loop too. */
export function relayArrivals(listener: () => void): void {
  for (const signal of caught) {
    const name = `SIG${SIGNAL_NAMES[signal]}`;
    if (relayed.has(signal)) continue;
    relayed.set(signal, listener);
    process.on(name, listener);
  }
}

/**
 * Whether Node found the signal ignored when it started, and reset it. `exec` clears the flags of every action, and the
 * C library of x86-64 sets one in each that it installs.
 */
export function wasResetByNode(signal: number): boolean {
  const action = currentAction(signal);
  return action[0] === SIG_DFL && action[1] === 0 && action[FLAGS_WORD] !== 0;
}

function doNothing(): void {}

/** Takes away what Node does with a signal, without the C library: a listener that has gone leaves the default behind. */
export function restoreDefault(signal: NodeJS.Signals): void {
  process.on(signal, doNothing).off(signal, doNothing);
}

/** Node opens its debugger on `USR1`. */
export function disarmDebugger(): void {
  restoreDefault("SIGUSR1");
}
