/** Waiting, in ways that a signal can end. */
import { lookAtNextStatement } from "../control/safe-points.js";
import { callC, errno } from "../host/c-library.js";
import { block } from "../host/node.js";
import { recoverIgnoredSignals } from "./dispositions.js";
import { EINTR, setErrno } from "./errno.js";
import { arrivalDescriptor } from "./signal-catcher.js";
import { heedSignals, isSignalDue } from "./signals.js";

export const POLLIN = 1;
export const POLLPRI = 2;
export const POLLOUT = 4;
export const POLLERR = 8;
export const POLLHUP = 16;
export const POLLNVAL = 32;

/** One of the system's descriptors, the events that are wanted of it, and then those that it has. */
export interface Interest {
  readonly descriptor: number;
  readonly events: number;
  happened?: number;
}

function timeoutOf(milliseconds: number): BigInt64Array | null {
  if (!(milliseconds < 2 ** 52)) return null;
  return BigInt64Array.of(BigInt(Math.floor(milliseconds / 1000)), BigInt(Math.floor((milliseconds % 1000) * 1e6)));
}

/**
 * As `poll`: how many descriptors are ready, or -1. A handler that runs ends the wait with `EINTR`, unless it asked for
 * system calls to be restarted and the wait is on behalf of one that can be.
 */
export function awaitEvents(interests: readonly Interest[], seconds: number, canRestart: boolean = false): number {
  const [end, savedErrno] = [performance.now() + seconds * 1000, errno.number];
  for (;;) {
    const entries = Int32Array.from([
      ...interests.flatMap(({ descriptor, events }) => [descriptor, events]),
      arrivalDescriptor() ?? -1,
      POLLIN,
    ]);
    const isDue = isSignalDue();
    const timeout = timeoutOf(isDue ? 0 : Math.max(0, end - performance.now()));
    const count = callC("ppoll", entries, interests.length + 1, timeout, null);
    if (count < 0 && errno.number !== EINTR) return -1;
    errno.number = savedErrno;
    const ready = interests.filter(
      (interest, index) => (interest.happened = entries[2 * index + 1] >> 16) !== 0,
    ).length;
    if (ready > 0 || (count === 0 && !isDue)) {
      if (count > ready) lookAtNextStatement();
      return ready;
    }
    setErrno(EINTR);
    const { ran, interrupts } = heedSignals();
    if (canRestart ? interrupts : ran) return -1;
  }
}

/** Sleeps until the time is up or a handler has run. False in that case. */
export function doze(seconds: number): boolean {
  const start = performance.now();
  recoverIgnoredSignals();
  const left = Math.max(0, seconds - (performance.now() - start) / 1000);
  if (arrivalDescriptor() !== undefined) return awaitEvents([], left) === 0;
  block(left * 1000);
  return true;
}

/** Gives the seconds that passed. */
export function pause(seconds: number): number {
  const start = performance.now();
  doze(seconds);
  return (performance.now() - start) / 1000;
}

/** Makes a system call that may block, and that fails with `EINTR` if a handler has run. */
export function interruptibly(call: () => number): number {
  heedSignals();
  const savedErrno = errno.number;
  for (;;) {
    const outcome = call();
    if (outcome !== -1 || errno.number !== EINTR || heedSignals().interrupts) return outcome;
    errno.number = savedErrno;
  }
}
