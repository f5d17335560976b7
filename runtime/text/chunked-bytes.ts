/**
 * A long byte string that is changed in small pieces. A JavaScript string cannot be changed, but V8 joins two without
 * copying either, so the whole is kept as a tree of joins, and a change renews one path through it.
 */

/** In bytes. */
export const CHUNK_SIZE = 256;

export class ChunkedBytes {
  /** Node 1 is the whole, node `n` joins `2n` and `2n + 1`, and the chunks start at `firstChunk`. */
  private readonly nodes: string[];
  private readonly firstChunk: number;

  /** It has room to grow to at least twice the size. */
  constructor(bytes: string) {
    this.firstChunk = 2 ** Math.ceil(Math.log2(bytes.length / CHUNK_SIZE + 1) + 1);
    this.nodes = Array.from({ length: 2 * this.firstChunk }, () => "");
    for (let node = this.nodes.length - 1; node >= 1; node--) {
      const start = (node - this.firstChunk) * CHUNK_SIZE;
      this.nodes[node] = start >= 0 ? bytes.slice(start, start + CHUNK_SIZE) : this.joined(node);
    }
  }

  private joined(node: number): string {
    return this.nodes[2 * node] + this.nodes[2 * node + 1];
  }

  get whole(): string {
    return this.nodes[1];
  }

  hasRoomFor(chunk: number): boolean {
    return chunk < this.firstChunk;
  }

  chunk(index: number): string {
    return this.hasRoomFor(index) ? this.nodes[this.firstChunk + index] : "";
  }

  /** The chunks before it are filled up with zeros. */
  setChunk(index: number, bytes: string): void {
    for (let short = Math.floor(this.whole.length / CHUNK_SIZE); short < index; short++) {
      this.setChunk(short, this.chunk(short).padEnd(CHUNK_SIZE, "\0"));
    }
    this.nodes[this.firstChunk + index] = bytes;
    for (let node = (this.firstChunk + index) >> 1; node >= 1; node >>= 1) this.nodes[node] = this.joined(node);
  }
}
