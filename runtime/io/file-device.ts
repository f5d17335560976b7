/**
 * A file descriptor. Node has no `lseek`, so the position of a file that only this device uses is kept here and passed
 * with each read and write. Once the descriptor is shared, the position is the system's.
 */
import { closeSync, fstatSync, readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Terminals from "node:tty";
import { EAGAIN, EINTR, EINVAL, EPIPE, errorCode, ESPIPE, setErrno, succeeds, systemCall } from "../system/errno.js";
import { awaitDescriptor, callC, POLLIN, POLLOUT } from "../system/os.js";
import { block, deliverSignal, millisecondsToAlarm, ringAlarm, SIGPIPE } from "../system/signals.js";
import { SEEK_CUR, SEEK_END, SEEK_SET, type Device } from "./device.js";

export const BLOCK_SIZE = 8192;
/** How much is read at once, after the first block in a row, from a file that nothing else reads. */
const BULK_SIZE = 65_536;
const scratch = Buffer.allocUnsafeSlow(BULK_SIZE);

/** The devices that use each descriptor: `open` with `&=` adds one, and the last to close closes it. */
const users = new Map<number, Set<FileDevice>>();

/** Major 1, minor 3. */
const NULL_DEVICE = 0x103;

export function isTerminal(descriptor: number): boolean {
  const status = systemCall(() => fstatSync(descriptor));
  // `node:tty` takes 12 ms to load, and output often goes to /dev/null.
  if (!status || !status.isCharacterDevice() || (process.platform === "linux" && status.rdev === NULL_DEVICE))
    return false;
  const terminals: typeof Terminals = createRequire(import.meta.url)("node:tty");
  return terminals.isatty(descriptor);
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
  private isKnownRegular = false;

  constructor(
    public descriptor: number,
    private exclusive: boolean = false,
    private readonly appends: boolean = false,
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
    callC("dup2", this.descriptor, descriptor);
    this.close();
    this.descriptor = descriptor;
    users.set(descriptor, (users.get(descriptor) ?? new Set()).add(this));
  }

  read(limit?: number): string | undefined {
    const size = limit ?? (this.exclusive && this.isReadInOrder ? BULK_SIZE : BLOCK_SIZE);
    const buffer = size <= BULK_SIZE ? scratch : Buffer.allocUnsafe(Math.min(size, 2 ** 28));
    for (;;) {
      const patience = millisecondsToAlarm();
      if (patience !== Infinity && !this.nonblocking && !awaitDescriptor(this.descriptor, POLLIN, patience)) {
        ringAlarm();
        if (limit !== undefined) return undefined;
        continue;
      }
      try {
        const wanted = Math.min(size, buffer.length);
        const count = readSync(this.descriptor, buffer, 0, wanted, this.moved ? this.position : null);
        this.position += count;
        this.isReadInOrder = true;
        return buffer.toString("latin1", 0, count);
      } catch (error) {
        if (!this.canRetry(errorCode(error), POLLIN)) return setErrno(error);
      }
    }
  }

  write(bytes: string): number | undefined {
    for (;;) {
      try {
        const count = writeSync(this.descriptor, bytes, this.moved ? this.position : null, "latin1");
        this.position = this.appends && this.exclusive ? fstatSync(this.descriptor).size : this.position + count;
        return count;
      } catch (error) {
        if (errorCode(error) === EPIPE) deliverSignal(SIGPIPE);
        if (!this.canRetry(errorCode(error), POLLOUT)) return setErrno(error);
      }
    }
  }

  private canRetry(code: number, events: number): boolean {
    if (code !== EAGAIN || this.nonblocking) return code === EINTR;
    // A reader usually keeps up, and that needs no C library.
    if (events === POLLOUT) block(1);
    else awaitDescriptor(this.descriptor, events, millisecondsToAlarm());
    return true;
  }

  seek(offset: number, whence: number): number | undefined {
    if (!this.exclusive) {
      const position = callC("lseek", this.descriptor, offset, whence);
      return position < 0 ? undefined : position;
    }
    let origin = whence === SEEK_CUR ? this.position : 0;
    if (!this.isKnownRegular || (whence !== SEEK_SET && whence !== SEEK_CUR)) {
      const stats = systemCall(() => fstatSync(this.descriptor));
      if (stats === undefined) return undefined;
      if (stats.isFIFO() || stats.isSocket()) return setErrno(ESPIPE);
      if (!stats.isFile() || whence < SEEK_SET || whence > SEEK_END) {
        this.share();
        return this.seek(offset, whence);
      }
      this.isKnownRegular = true;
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
    return users.get(this.descriptor)?.size !== 0 || succeeds(() => closeSync(this.descriptor));
  }
}
