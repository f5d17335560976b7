/** The threads that can run: one queue for each priority. The queues have a count on each. */
import { wakeEventLoop } from "./events.js";
import { LOWEST_PRIORITY, type Thread } from "./thread.js";

interface Queue {
  head: Thread | undefined;
  tail: Thread | undefined;
}

const queues = Array.from({ length: 8 }, (): Queue => ({ head: undefined, tail: undefined }));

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
  const queue = queues[level];
  if (queue.tail === undefined) queue.head = thread;
  else queue.tail.nextReady = thread;
  queue.tail = thread;
  readiness.occupied |= 1 << level;
  readiness.count++;
  if (readiness.isUnattended) wakeEventLoop();
  return true;
}

/** The caller takes over the count. */
export function takeReady(): Thread | undefined {
  if (readiness.count === 0) return undefined;
  const level = 31 - Math.clz32(readiness.occupied);
  const queue = queues[level];
  const thread = queue.head!;
  if ((queue.head = thread.nextReady) === undefined) {
    queue.tail = undefined;
    readiness.occupied &= ~(1 << level);
  }
  thread.nextReady = undefined;
  thread.isReady = false;
  readiness.count--;
  return thread;
}
