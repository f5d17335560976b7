/** The checksums of the zlib and gzip formats. */
import type { Buffer } from "../../host/node.js";
import { zlib } from "./engine.js";

export function adler32(bytes: Buffer, start: number): number {
  let [low, high] = [start & 0xffff, start >>> 16];
  for (const byte of bytes) high = (high + (low = (low + byte) % 65521)) % 65521;
  return high * 65536 + low;
}

let remainders: Int32Array | undefined;

function remainderOf(byte: number): number {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
}

export function crc32(bytes: Buffer, start: number): number {
  // Node has it from 20.15 on.
  if (typeof zlib().crc32 === "function") return zlib().crc32(bytes, start);
  remainders ??= Int32Array.from({ length: 256 }, (_, byte) => remainderOf(byte));
  let sum = ~start;
  for (const byte of bytes) sum = remainders[(sum ^ byte) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}
