/**
 * A long byte string that is changed in small pieces. A JavaScript string cannot be changed, but V8 joins two without
 * copying either, so the whole is kept as a tree of joins, and a change renews one path through it. Reading a join
 * would copy it, so the bytes are in a buffer too.
 */
import { Buffer } from "../host/node.js";

export const CHUNK_SIZE = 64;

export class ChunkedBytes {
  /** Zeros beyond the length of `whole`. */
  readonly buffer: Buffer;
  whole: string;
  /** Node 1 is the root, node `n` joins `2n` and `2n + 1`, and the chunks start at `firstChunk`. */
  private readonly nodes: string[];
  private readonly firstChunk: number;
  /** The chunk that was changed last. */
  private current = -1;
  /** While changes stay in that chunk, they leave the tree behind, and go between what lies before and after it. */
  private isAhead = false;
  private before = "";
  private after = "";

  /** It has room to grow to at least twice the size. */
  constructor(bytes: string) {
    this.firstChunk = 2 ** Math.ceil(Math.log2(bytes.length / CHUNK_SIZE + 1) + 1);
    this.buffer = Buffer.alloc(this.firstChunk * CHUNK_SIZE);
    this.buffer.write(bytes, "latin1");
    this.whole = bytes;
    this.nodes = Array.from({ length: 2 * this.firstChunk }, () => "");
    for (let node = this.nodes.length - 1; node >= 1; node--) {
      const start = (node - this.firstChunk) * CHUNK_SIZE;
      this.nodes[node] = start >= 0 ? bytes.slice(start, start + CHUNK_SIZE) : this.joined(node);
    }
  }

  private joined(node: number): string {
    return this.nodes[2 * node] + this.nodes[2 * node + 1];
  }

  private bytesOf(chunk: number, length: number): string {
    return this.buffer.toString("latin1", chunk * CHUNK_SIZE, Math.min((chunk + 1) * CHUNK_SIZE, length));
  }

  private renewPath(chunk: number, length: number): void {
    this.nodes[this.firstChunk + chunk] = this.bytesOf(chunk, length);
    for (let node = (this.firstChunk + chunk) >> 1; node >= 1; node >>= 1) this.nodes[node] = this.joined(node);
  }

  private goAhead(): void {
    this.before = this.after = "";
    for (let node = this.firstChunk + this.current; node > 1; node >>= 1) {
      if (node & 1) this.before = this.nodes[node - 1] + this.before;
      else this.after += this.nodes[node + 1];
    }
    this.isAhead = true;
  }

  /** Brings `whole` up to date with a change of the buffer, in one chunk, that ends at an offset. */
  noteChange(end: number): void {
    const chunk = Math.floor((end - 1) / CHUNK_SIZE);
    const oldLength = this.whole.length;
    const length = Math.max(oldLength, end);
    if (chunk === this.current) {
      if (!this.isAhead) this.goAhead();
      this.whole = this.before + this.bytesOf(chunk, length) + this.after;
      return;
    }
    if (this.isAhead) this.renewPath(this.current, length);
    for (let short = Math.floor(oldLength / CHUNK_SIZE); short < chunk; short++) this.renewPath(short, length);
    this.renewPath(chunk, length);
    this.current = chunk;
    this.isAhead = false;
    this.whole = this.nodes[1];
  }
}
