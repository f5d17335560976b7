/** The threads that can run: one queue for each priority. The queues have a count on each. */
import { wakeEventLoop } from "./events.js";
import { LOWEST_PRIORITY, type Thread } from "./thread.js";

const heads: (Thread | undefined)[] = Array.from({ length: 8 }, () => undefined);
const tails: (Thread | undefined)[] = Array.from({ length: 8 }, () => undefined);

export const readiness = {
  count: 0,
  /** One bit for each queue that is not empty. */
  occupied: 0,
  /** Whether no scheduler is at work, so that Node's event loop has to start one. */
  isUnattended: false,
};

/** False if it was ready already. */
export function ready(thread: Thread): boolean {
  if (thread.isReady) return false;
  thread.isReady = true;
  thread.object.count++;
  const level = thread.priority - LOWEST_PRIORITY;
  const tail = tails[level];
  if (tail === undefined) heads[level] = thread;
  else tail.nextReady = thread;
  tails[level] = thread;
  readiness.occupied |= 1 << level;
  readiness.count++;
  if (readiness.isUnattended) wakeEventLoop();
  return true;
}

/** The caller takes over the count. */
export function takeReady(): Thread | undefined {
  if (readiness.count === 0) return undefined;
  const level = 31 - Math.clz32(readiness.occupied);
  const thread = heads[level]!;
  if ((heads[level] = thread.nextReady) === undefined) {
    tails[level] = undefined;
    readiness.occupied &= ~(1 << level);
  }
  thread.nextReady = undefined;
  thread.isReady = false;
  readiness.count--;
  return thread;
}
