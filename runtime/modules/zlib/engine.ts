/**
 * One zlib stream, driven synchronously. Node's documented calls are either asynchronous or take the whole input at once,
 * so this goes to the native handle beneath them, as the `minizlib` package does.
 */
import { failUnsupported } from "../../control/errors.js";
import { Buffer, lateModule, type LateModules, type Zlib } from "../../host/node.js";

let library: LateModules["node:zlib"] | undefined;

export function zlib(): LateModules["node:zlib"] {
  return (library ??= lateModule("node:zlib"));
}

export const STATUS = { OK: 0, STREAM_END: 1, NEED_DICT: 2, STREAM_ERROR: -2, DATA_ERROR: -3, BUF_ERROR: -5 } as const;
export const NO_FLUSH = 0;
export const SYNC_FLUSH = 2;
export const FINISH = 4;

type Span = [buffer: Buffer, offset: number, length: number];

interface NativeHandle {
  writeSync(flush: number, ...spans: [...input: Span, ...output: Span]): void;
  params(level: number, strategy: number): void;
  onerror(message: string, status: number): void;
}

export interface Step {
  readonly output: string;
  readonly consumed: number;
  readonly status: number;
  readonly message?: string;
}

export interface Transformer {
  /** Stops after about `limit` bytes of output. */
  run(input: Buffer, flush: number, limit: number): Step;
}

const scratch = { buffer: Buffer.alloc(0) };
const CHUNK = 65536;

export class Engine implements Transformer {
  private readonly handle: NativeHandle;
  /** The room left in the output, and the bytes left of the input. */
  private readonly left: Uint32Array;
  private failure: { status: number; message: string } | undefined = undefined;

  constructor(
    stream: Zlib,
    private readonly inflates: boolean,
  ) {
    this.handle = Reflect.get(stream, "_handle");
    this.left = Reflect.get(stream, "_writeState");
    if (typeof this.handle?.writeSync !== "function" || !(this.left instanceof Uint32Array))
      failUnsupported("Compress::Raw::Zlib on this release of Node");
    this.handle.onerror = (message, status) => void (this.failure = { status, message });
  }

  setParameters(level: number, strategy: number): void {
    this.handle.params(level, strategy);
  }

  private write(input: Buffer, from: number, flush: number, room: number): typeof this.failure {
    if (scratch.buffer.length === 0) scratch.buffer = Buffer.alloc(CHUNK);
    this.failure = undefined;
    this.handle.writeSync(flush, input, from, input.length - from, scratch.buffer, 0, room);
    return this.failure;
  }

  run(input: Buffer, flush: number, limit: number): Step {
    let output = "";
    let consumed = 0;
    do {
      if (output.length >= limit) return { output, consumed, status: STATUS.BUF_ERROR };
      const room = Math.min(CHUNK, limit - output.length);
      const failure = this.write(input, consumed, flush, room);
      if (failure !== undefined) return { output, consumed, ...failure };
      output += scratch.buffer.toString("latin1", 0, room - this.left[0]);
      consumed = input.length - this.left[1];
    } while (this.left[0] === 0);
    // The handle does not tell the end of the data, but it objects to being finished before that.
    const hasEnded = this.inflates && this.write(input, input.length, FINISH, 1) === undefined;
    return { output, consumed, status: hasEnded ? STATUS.STREAM_END : STATUS.OK };
  }
}
