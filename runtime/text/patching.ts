/**
 * A long byte string in which `substr` overwrites one small piece after another. Each change would copy all of it, so
 * after a few the variable that was changed last keeps its bytes in chunks.
 */
import type { Scalar } from "../values/scalar.js";
import type { Item } from "../values/value.js";
import { CHUNK_SIZE, ChunkedBytes } from "./chunked-bytes.js";

export const LONG_STRING = 2048;
/** Cutting a string into chunks costs about as much as this many copies. */
const PATCHES_BEFORE_CHUNKS = 16;

let patched: Scalar | undefined;
let patches = 0;
let chunks: ChunkedBytes | undefined;

function startOver(variable: Scalar): void {
  patched = variable;
  patches = 0;
  chunks = undefined;
}

export function isPatched(item: Item): item is Scalar {
  return typeof item === "object" && item === patched;
}

/** `bytes` is the value of the variable. */
function chunksOf(variable: Scalar, bytes: string): ChunkedBytes | undefined {
  if (variable !== patched || chunks === undefined) return undefined;
  // The same string is told at once. For an equal one that takes a pass, which must not be repeated.
  if (chunks.whole === bytes) chunks.whole = bytes;
  else startOver(variable);
  return chunks;
}

/** A part of the variable's value, read without joining its chunks. */
export function patchedPart(variable: Scalar, bytes: string, start: number, end: number): string {
  const buffer = chunksOf(variable, bytes)?.buffer;
  if (buffer === undefined) return bytes.slice(start, end);
  return end === start + 1 ? String.fromCharCode(buffer[start]) : buffer.toString("latin1", start, end);
}

/** The variable's value with a piece overwritten, which must lie inside it and not be empty. */
export function withPatch(variable: Scalar, bytes: string, start: number, piece: string): string {
  const end = start + piece.length;
  if (variable !== patched) startOver(variable);
  if (chunksOf(variable, bytes) === undefined && ++patches > PATCHES_BEFORE_CHUNKS) chunks = new ChunkedBytes(bytes);
  if (chunks === undefined) return bytes.slice(0, start) + piece + bytes.slice(end);
  for (let at = start; at < end; at++) chunks.buffer[at] = piece.charCodeAt(at - start);
  for (let at = start - (start % CHUNK_SIZE); at < end; at += CHUNK_SIZE)
    chunks.noteChange(Math.min(end, at + CHUNK_SIZE));
  return chunks.whole;
}
