/**
 * An open file: a device, its buffers and its layers. Both buffers hold bytes. Under a layer with the utf8 flag the
 * bytes are UTF-8, and they become characters only as a record leaves the stream, so that positions stay exact.
 */
import { errno } from "../host/c-library.js";
import { EINTR, setErrno } from "../system/errno.js";
import { awaitChild, setChildStatus } from "../system/spawn.js";
import type { Check } from "../text/encodings/check.js";
import { SEEK_CUR, type Device } from "./device.js";
import { BLOCK_SIZE, isTerminal } from "./file-device.js";
import { MemoryDevice } from "./memory-device.js";

/** Translates between the bytes below a layer and those above it. */
export interface Filter {
  /** The size in bytes of the units that it reads. */
  readonly unit: number;
  decode(bytes: string): string;
  encode(bytes: string): string;
}

export interface Layer {
  readonly name: string;
  readonly argument?: string;
  readonly filter?: Filter;
  /** Of an encoding: what becomes of malformed input. */
  readonly check?: Check;
  readonly utf8: boolean;
}

/** The size of the buffer of `:encoding`, which passes it straight on to the device when it is full. */
const ENCODING_BLOCK_SIZE = 1024;

/** Those on descriptors, in the order of opening. */
export const openStreams = new Set<Stream>();

/** The stream on a terminal that was written to last. It may hold a prompt, which a read from a terminal must show. */
const terminal = { output: undefined as Stream | undefined };

export class Stream {
  layers: Layer[] = [];
  /** That of the top layer. */
  utf8 = false;
  /** What was read ahead, of which the part from `offset` on is not yet taken. */
  input = "";
  offset = 0;
  /** Whether a record was read since the file was opened. */
  hasGivenRecord = false;
  /** The code of the last failure. */
  error = 0;
  /** One of the three that the program starts with. */
  isStandard = false;
  isLineBuffered = false;
  /** The process at the other end of a pipe. */
  child: number | undefined = undefined;
  /** Its device, if that is a scalar. */
  readonly memory: MemoryDevice | undefined;
  private isClosed = false;
  private borrowers = 0;
  /** Not yet through the filters. */
  private output = "";
  /** How much output may wait. */
  private capacity = 0;
  private filters: Filter[] = [];
  /** Read from the device, but not yet through the filters. They get a line at a time. */
  private unfiltered = "";

  constructor(
    readonly device: Device,
    readonly readable: boolean,
    readonly writable: boolean,
  ) {
    this.memory = device instanceof MemoryDevice ? device : undefined;
    const names = device.descriptor < 0 ? ["scalar"] : ["unix", "perlio"];
    this.setLayers(names.map((name) => ({ name, utf8: false })));
    if (device.descriptor >= 0) openStreams.add(this);
  }

  setLayers(layers: Layer[]): void {
    const filters = layers.flatMap((layer) => layer.filter ?? []);
    if (filters.length !== this.filters.length || filters.some((filter, index) => filter !== this.filters[index])) {
      this.flush();
      const ahead = this.readAhead();
      this.dropInput();
      this.filters = filters;
      if (filters.length > 0) this.unfiltered = ahead;
      else this.input = ahead;
    }
    this.layers = layers;
    this.utf8 = layers.at(-1)?.utf8 ?? false;
    this.capacity = this.capacityUnder(layers.at(-1)?.name);
  }

  /** The top layer decides. `STDERR` lacks a buffer only until it is given a layer that has one. */
  private capacityUnder(top: string | undefined): number {
    const { descriptor } = this.device;
    if (top === "unix" || top === "scalar" || (this.isStandard && descriptor === 2 && this.layers.length <= 2))
      return 0;
    // A file that the program opened is spared the small writes: nothing else mixes its output with theirs.
    return top === "encoding" && (descriptor <= 2 || this.filters.length > 0) ? ENCODING_BLOCK_SIZE : BLOCK_SIZE;
  }

  /** The device's bytes that were read but not taken. */
  private readAhead(): string {
    const rest = this.input.slice(this.offset);
    if (this.filters.length === 0) return rest;
    return (rest === "" ? "" : this.encode(rest)) + this.unfiltered;
  }

  private dropInput(): void {
    this.input = this.unfiltered = "";
    this.offset = 0;
  }

  private encode(bytes: string): string {
    return this.filters.reduceRight((above, filter) => filter.encode(above), bytes);
  }

  private readDevice(): string {
    if (this.output !== "") this.flush();
    if (terminal.output?.output && this.memory === undefined && isTerminal(this.device.descriptor))
      terminal.output.flush();
    const savedErrno = errno.number;
    for (;;) {
      const bytes = this.device.read();
      if (bytes === "" && this.memory === undefined) errno.number = 0;
      if (bytes !== undefined) return bytes;
      if (!this.goesOn(savedErrno)) return "";
    }
  }

  /** After a failure of the device. One that a signal's handler caused is no error, unless that closed the stream. */
  private goesOn(savedErrno: number): boolean {
    const goesOn = errno.number === EINTR && !this.isClosed;
    if (goesOn) errno.number = savedErrno;
    else this.error = errno.number;
    return goesOn;
  }

  private readFiltered(): string {
    const unit = Math.max(...this.filters.map((filter) => filter.unit));
    for (let searched = 0; ;) {
      const newline = this.unfiltered.indexOf("\n", searched);
      let end = newline < 0 ? Infinity : Math.ceil((newline + 1) / unit) * unit;
      if (end > this.unfiltered.length) {
        searched = newline < 0 ? this.unfiltered.length : newline;
        const more = this.readDevice();
        this.unfiltered += more;
        if (more !== "") continue;
        end = this.unfiltered.length;
      }
      const piece = this.unfiltered.slice(0, end);
      this.unfiltered = this.unfiltered.slice(end);
      const decoded = this.filters.reduce((below, filter) => filter.decode(below), piece);
      if (decoded !== "" || piece === "") return decoded;
      searched = 0;
    }
  }

  /** The input that is ready, without taking it. Empty only at the end of the file. */
  peek(): string {
    if (this.offset >= this.input.length) {
      this.input = this.filters.length === 0 ? this.readDevice() : this.readFiltered();
      this.offset = 0;
    }
    return this.offset === 0 ? this.input : this.input.slice(this.offset);
  }

  atEnd(): boolean {
    return this.offset >= this.input.length && this.peek() === "";
  }

  /** Fewer bytes only at the end of the file. */
  take(count: number): string {
    if (this.offset + count <= this.input.length) return this.input.slice(this.offset, (this.offset += count));
    let bytes = "";
    while (bytes.length < count && !this.atEnd()) {
      const piece = this.input.slice(this.offset, this.offset + count - bytes.length);
      this.offset += piece.length;
      bytes += piece;
    }
    return bytes;
  }

  unread(bytes: string): void {
    this.input = bytes + this.input.slice(this.offset);
    this.offset = 0;
  }

  write(bytes: string): boolean {
    if (this.input !== "") this.giveBackInput();
    this.output += bytes;
    const { length } = this.output;
    if (this.isLineBuffered) {
      if (this.capacity > 0) terminal.output = this;
      if (bytes.includes("\n") && this.capacity > 0) return this.emit(this.output.lastIndexOf("\n") + 1);
    }
    if (length < this.capacity) return true;
    return this.emit(this.capacity === 0 ? length : length - (length % this.capacity));
  }

  private emit(count: number): boolean {
    const isFiltered = this.filters.length > 0;
    // The filters take whole characters.
    while (isFiltered && this.utf8 && (this.output.charCodeAt(count) & 0xc0) === 0x80) count++;
    let bytes = this.output.slice(0, count);
    this.output = this.output.slice(count);
    if (isFiltered) bytes = this.encode(bytes);
    const savedErrno = errno.number;
    while (bytes !== "") {
      const written = this.device.write(bytes);
      if (written === undefined && !this.goesOn(savedErrno)) {
        this.output = "";
        return false;
      }
      bytes = bytes.slice(written ?? 0);
    }
    return true;
  }

  flush(): boolean {
    return this.output === "" || this.emit(this.output.length);
  }

  /** Moves the device back to where the program has read to, if it can move. */
  giveBackInput(): void {
    const ahead = this.readAhead().length;
    const saved = errno.number;
    if (ahead === 0 || this.device.seek(-ahead, SEEK_CUR) !== undefined) this.dropInput();
    errno.number = saved;
  }

  /** Perl reads a scalar without a buffer, so what was read ahead holds only until the scalar changes. */
  followScalar(): void {
    if (this.input !== "" && this.memory?.hasChanged) this.giveBackInput();
  }

  tell(): number {
    if (this.device.appends || this.filters.length > 0 || this.memory !== undefined) this.flush();
    const position = this.device.seek(0, SEEK_CUR);
    return position === undefined ? -1 : position + this.output.length - this.readAhead().length;
  }

  seek(offset: number, whence: number): boolean {
    if (!this.flush()) return false;
    const ahead = whence === SEEK_CUR ? this.readAhead().length : 0;
    if (this.device.seek(offset - ahead, whence) === undefined) return false;
    this.dropInput();
    return true;
  }

  /** For one more handle to use and to close, as after `open` of `-`. */
  lend(): this {
    this.borrowers++;
    return this;
  }

  get isLent(): boolean {
    return this.borrowers > 0;
  }

  /** False if anything went wrong since a file was opened, or if the child failed, whose status goes to `$?`. */
  close(): boolean {
    if (this.borrowers > 0) {
      this.borrowers--;
      return this.flush();
    }
    openStreams.delete(this);
    // How the child ended says more than the writes that failed before.
    if (this.child !== undefined) this.error = 0;
    this.flush();
    this.isClosed = true;
    if (!this.device.close()) this.error = errno.number;
    const status = this.child === undefined ? 0 : awaitChild(this.child, 0).status;
    if (this.child !== undefined) setChildStatus(status === 0 && this.error !== 0 ? -1 : status);
    if (this.error !== 0 || status > 0) setErrno(this.error);
    return this.error === 0 && status === 0;
  }
}
