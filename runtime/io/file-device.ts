/**
 * A file descriptor. Node has no `lseek`, so the position of a file that only this device uses is kept here and passed
 * with each read and write. Once the descriptor is shared, the position is the system's.
 */
import { signalWatch } from "../control/safe-points.js";
import { callC, errno } from "../host/c-library.js";
import { block, Buffer, fstatSync, isTerminal as isHostTerminal, readSync, writeSync } from "../host/node.js";
import { closeDescriptor, duplicateAs, numberFor } from "../system/descriptor-table.js";
import { noteAge } from "../system/dispositions.js";
import { EAGAIN, EFBIG, EINTR, EINVAL, EPIPE, ESPIPE, setErrno, systemCall } from "../system/errno.js";
import { SIGPIPE, SIGXFSZ } from "../system/signal-names.js";
import { raiseSignal } from "../system/signals.js";
import { awaitEvents, POLLIN, POLLOUT } from "../system/waits.js";
import { SEEK_CUR, SEEK_END, SEEK_SET, type Device } from "./device.js";

export const BLOCK_SIZE = 8192;
/** How much is read at once, after the first block in a row, from a file that nothing else reads. */
const BULK_SIZE = 65_536;
const scratch = Buffer.allocUnsafeSlow(BULK_SIZE);

/** The devices that use each descriptor: `open` with `&=` adds one, and the last to close closes it. */
const users = new Map<number, Set<FileDevice>>();

export function isTerminal(descriptor: number): boolean {
  return systemCall(() => isHostTerminal(descriptor)) ?? false;
}

/** Call this before anything but its device uses a descriptor. */
export function shareDescriptor(descriptor: number): number {
  users.get(descriptor)?.forEach((device) => device.share());
  return descriptor;
}

export class FileDevice implements Device {
  /** Whether the program asked for `O_NONBLOCK`. Node sets it too, on pipes that it shares with us. */
  nonblocking = false;
  private position = 0;
  /** Whether `position` has left the system's behind. */
  private moved = false;
  /** Whether it was read since it was last positioned. */
  private isReadInOrder = false;
  private isRegularFile: boolean | undefined = undefined;

  constructor(
    public descriptor: number,
    private exclusive: boolean = false,
    readonly appends: boolean = false,
  ) {
    users.set(descriptor, (users.get(descriptor) ?? new Set()).add(this));
  }

  share(): void {
    if (this.moved) callC("lseek", this.descriptor, this.position, SEEK_SET);
    this.exclusive = this.moved = false;
  }

  /** Takes the number of another descriptor, whose file is closed by that. */
  moveTo(descriptor: number): void {
    this.share();
    duplicateAs(this.descriptor, numberFor(descriptor));
    this.close();
    this.descriptor = descriptor;
    users.set(descriptor, (users.get(descriptor) ?? new Set()).add(this));
  }

  read(limit?: number): string | undefined {
    const size = limit ?? (this.exclusive && this.isReadInOrder ? BULK_SIZE : BLOCK_SIZE);
    const buffer = size <= BULK_SIZE ? scratch : Buffer.allocUnsafe(Math.min(size, 2 ** 28));
    const wanted = Math.min(size, buffer.length);
    const count = this.transfer(POLLIN, () => {
      return systemCall(() => readSync(this.descriptor, buffer, 0, wanted, this.moved ? this.position : null)) ?? -1;
    });
    if (count < 0) return undefined;
    this.position += count;
    this.isReadInOrder = true;
    return buffer.toString("latin1", 0, count);
  }

  write(bytes: string): number | undefined {
    const count = this.transfer(POLLOUT, () => {
      // Node would go on writing after a signal.
      if (this.canBeInterrupted) return callC("write", this.descriptor, Buffer.from(bytes, "latin1"), bytes.length);
      return systemCall(() => writeSync(this.descriptor, bytes, this.moved ? this.position : null, "latin1")) ?? -1;
    });
    if (count < 0) {
      // The system has sent these too, but Node may have had them ignored.
      if (errno.number === EPIPE || errno.number === EFBIG) raiseSignal(errno.number === EPIPE ? SIGPIPE : SIGXFSZ);
      return undefined;
    }
    this.position = this.appends && this.exclusive ? fstatSync(this.descriptor).size : this.position + count;
    return count;
  }

  /** Whether it can keep the program waiting while a signal's handler is due. */
  private get canBeInterrupted(): boolean {
    if (!signalWatch.isOn || this.nonblocking) return false;
    return !(this.isRegularFile ??= systemCall(() => fstatSync(this.descriptor).isFile()));
  }

  /** Reads or writes, once the descriptor is ready. It fails with `EINTR` if a signal's handler runs before that. */
  private transfer(events: number, attempt: () => number): number {
    noteAge();
    const savedErrno = errno.number;
    for (let waits = this.canBeInterrupted; ;) {
      if (waits && awaitEvents([{ descriptor: this.descriptor, events }], Infinity, true) < 0) return -1;
      const count = attempt();
      if (count >= 0 || (errno.number !== EINTR && (errno.number !== EAGAIN || this.nonblocking))) return count;
      errno.number = savedErrno;
      // A reader usually keeps up, and that needs no C library.
      waits = signalWatch.isOn || events === POLLIN;
      if (!waits) block(1);
    }
  }

  seek(offset: number, whence: number): number | undefined {
    if (!this.exclusive) {
      const position = callC("lseek", this.descriptor, offset, whence);
      return position < 0 ? undefined : position;
    }
    let origin = whence === SEEK_CUR ? this.position : 0;
    if (this.isRegularFile !== true || (whence !== SEEK_SET && whence !== SEEK_CUR)) {
      const stats = systemCall(() => fstatSync(this.descriptor));
      if (stats === undefined) return undefined;
      if (stats.isFIFO() || stats.isSocket()) return setErrno(ESPIPE);
      if (!stats.isFile() || whence < SEEK_SET || whence > SEEK_END) {
        this.share();
        return this.seek(offset, whence);
      }
      this.isRegularFile = true;
      if (whence === SEEK_END) origin = stats.size;
    }
    const position = origin + offset;
    if (position < 0 || !Number.isSafeInteger(position)) return setErrno(EINVAL);
    if (position !== this.position) {
      this.moved = true;
      this.isReadInOrder = false;
    }
    return (this.position = position);
  }

  /** Leaves the descriptor open. */
  abandon(): void {
    users.get(this.descriptor)?.delete(this);
  }

  close(): boolean {
    this.abandon();
    return users.get(this.descriptor)?.size !== 0 || closeDescriptor(this.descriptor);
  }
}
