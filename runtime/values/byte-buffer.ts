/**
 * A buffer for working on the bytes of a string. Reading a character of a string costs four times as much as reading
 * a byte of this. It holds nothing from one operation to the next, and no Perl code may run while it is in use.
 */
import { Buffer } from "../host/node.js";

export const BUFFER_SIZE = 16_384;
export const byteBuffer = Buffer.allocUnsafeSlow(BUFFER_SIZE);

/** Up to these lengths, a call into Node costs more than it saves. */
const SHORT_INPUT = 24;
export const SHORT_OUTPUT = 12;

/** For a byte string that fits. */
export function loadBytes(bytes: string): void {
  if (bytes.length > SHORT_INPUT) byteBuffer.write(bytes, 0, bytes.length, "latin1");
  else for (let at = 0; at < bytes.length; at++) byteBuffer[at] = bytes.charCodeAt(at);
}

/** The start of the buffer, as a byte string. */
export function bufferedBytes(length: number): string {
  const b = byteBuffer;
  if (length > SHORT_OUTPUT) return b.toString("latin1", 0, length);
  if (length === 1) return String.fromCharCode(b[0]);
  const longer =
    length <= 6
      ? String.fromCharCode(b[0], b[1], b[2], b[3], b[4], b[5])
      : String.fromCharCode(b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7], b[8], b[9], b[10], b[11]);
  return longer.substring(0, length);
}
