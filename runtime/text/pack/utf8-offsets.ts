/** Counting characters in UTF-8 bytes. */
export { sequenceLength } from "../../values/utf8.js";

function isContinuation(bytes: string, offset: number): boolean {
  return (bytes.charCodeAt(offset) & 0xc0) === 0x80;
}

export function countCharacters(bytes: string, start: number, end: number): number {
  let count = 0;
  for (let offset = start; offset < end; offset++) if (!isContinuation(bytes, offset)) count++;
  return count;
}

/** The offset some characters further on, or back. Past either end, each character counts as one byte. */
export function skipCharacters(bytes: string, start: number, count: number): number {
  const step = Math.sign(count);
  let offset = start;
  let left = Math.abs(count);
  for (; left > 0 && (step > 0 ? offset < bytes.length : offset > 0); left--) {
    do offset += step;
    while (isContinuation(bytes, offset));
  }
  return offset + left * step;
}
