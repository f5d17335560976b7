/** Reads one gzip member and stops after it, as zlib does. Node's own reader would go on to the next. */
import { Buffer } from "../../host/node.js";
import { crc32 } from "./checksums.js";
import { Engine, STATUS, zlib, type Step, type Transformer } from "./engine.js";

const FIXED_HEADER = 10;
const TRAILER = 8;
const HAS = { CHECKSUM: 2, EXTRA: 4, NAME: 8, COMMENT: 16 } as const;

/** More than the bytes at hand, if the header is incomplete. */
function headerLength(bytes: Buffer): number {
  if (bytes.length < FIXED_HEADER + 2) return Infinity;
  const flags = bytes[3];
  let length = FIXED_HEADER + (flags & HAS.EXTRA ? 2 + bytes.readUInt16LE(FIXED_HEADER) : 0);
  for (const field of [HAS.NAME, HAS.COMMENT]) if (flags & field) length = bytes.indexOf(0, length) + 1 || Infinity;
  return length + (flags & HAS.CHECKSUM ? 2 : 0);
}

export class GzipReader implements Transformer {
  private readonly body = new Engine(zlib().createInflateRaw(), true);
  private part: "header" | "body" | "trailer" = "header";
  /** What has come of the header or the trailer. */
  private pending = Buffer.alloc(0);
  private checksum = 0;
  private size = 0;

  run(input: Buffer, flush: number, limit: number): Step {
    if (this.part === "header") return this.readHeader(input, flush, limit);
    if (this.part === "trailer") return this.readTrailer(input);
    const step = this.body.run(input, flush, limit);
    this.checksum = crc32(Buffer.from(step.output, "latin1"), this.checksum);
    this.size += step.output.length;
    if (step.status !== STATUS.STREAM_END) return step;
    this.part = "trailer";
    const trailer = this.readTrailer(input.subarray(step.consumed));
    return { ...trailer, output: step.output, consumed: step.consumed + trailer.consumed };
  }

  private readHeader(input: Buffer, flush: number, limit: number): Step {
    const earlier = this.pending.length;
    const bytes = (this.pending = Buffer.concat([this.pending, input]));
    if (bytes.length >= 2 && bytes.readUInt16BE(0) !== 0x1f8b)
      return { output: "", consumed: 0, status: STATUS.DATA_ERROR, message: "incorrect header check" };
    const length = headerLength(bytes);
    if (length > bytes.length) return { output: "", consumed: input.length, status: STATUS.OK };
    this.part = "body";
    this.pending = Buffer.alloc(0);
    const step = this.run(bytes.subarray(length), flush, limit);
    return { ...step, consumed: length + step.consumed - earlier };
  }

  private readTrailer(input: Buffer): Step {
    const taken = input.subarray(0, TRAILER - this.pending.length);
    const bytes = (this.pending = Buffer.concat([this.pending, taken]));
    const step = { output: "", consumed: taken.length, status: STATUS.DATA_ERROR };
    if (bytes.length < TRAILER) return { ...step, status: STATUS.OK };
    if (bytes.readUInt32LE(0) !== this.checksum) return { ...step, message: "incorrect data check" };
    if (bytes.readUInt32LE(4) !== this.size % 2 ** 32) return { ...step, message: "incorrect length check" };
    return { ...step, status: STATUS.STREAM_END };
  }
}
