/** Tells the descriptors that the process has inherited from those of Node, which has marked them all to close on `exec`. */
import { controlWithBuffer } from "../host/c-library.js";
import { belongsToHost, Buffer, constants, fstatSync, readdirSync, readFileSync } from "../host/node.js";

export const LAST_STANDARD = 2;
/** Without a list of the open descriptors, those up to here are tried. */
const LAST_TRIED = 63;
const FIONREAD = 0x541b;

/** Leaves `$!` alone. */
function ifPossible<Outcome>(ask: () => Outcome): Outcome | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

function blocks(descriptor: number): boolean {
  const flags = ifPossible(() => readFileSync(`/proc/self/fdinfo/${descriptor}`, "latin1"))?.match(/^flags:\s*(\d+)/m);
  return flags ? (parseInt(flags[1], 8) & constants.O_NONBLOCK) === 0 : false;
}

function bytesWaiting(descriptor: number): number {
  const count = Buffer.alloc(4);
  controlWithBuffer("ioctl", descriptor, FIONREAD, count);
  return count.readInt32LE();
}

/** Node has both ends of each of its pipes. Only one of them blocks: a lock, which holds one byte. */
function nodesPipes(pipes: readonly number[][]): number[][] {
  const pairs = pipes.filter((ends) => ends.length === 2 && ends.every((end) => end > LAST_STANDARD));
  const blocking = pairs.filter(([end]) => blocks(end));
  return pairs.filter((ends) => blocking.length === 1 || !blocking.includes(ends) || bytesWaiting(ends[0]) === 1);
}

/** Those above the standard three. This holds only until the program opens something. */
export function inheritedDescriptors(): number[] {
  const listed = ifPossible(() => readdirSync("/proc/self/fd").map(Number));
  const files: number[] = [];
  const pipes = new Map<number, number[]>();
  for (const descriptor of listed ?? Array(LAST_TRIED + 1).keys()) {
    const status = ifPossible(() => fstatSync(descriptor));
    // What an event loop waits with is of no type of file.
    if (status === undefined || (status.mode & constants.S_IFMT) === 0 || belongsToHost(descriptor)) continue;
    files.push(descriptor);
    if (status.isFIFO()) pipes.set(status.ino, [...(pipes.get(status.ino) ?? []), descriptor]);
  }
  const nodes = nodesPipes([...pipes.values()]).flat();
  return files.filter((descriptor) => descriptor > LAST_STANDARD && !nodes.includes(descriptor));
}
