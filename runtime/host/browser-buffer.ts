/**
 * As much of Node's `Buffer` as the runtime uses, for browsers. The `buffer` package would be a tenth of a small bundle,
 * and no bundler can drop a part of it. Only text is written, and only a byte is searched for or filled in.
 */
type Encoding = "latin1" | "utf8" | "hex" | "base64";

/** How many arguments a call can safely take. */
const PIECE = 8192;

function latin1Of(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += PIECE)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE));
  return text;
}

function latin1Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** As in Node, it ends at the first `=`, other strange characters are passed over, and so is a lone last digit. */
function base64Bytes(text: string): Uint8Array {
  const digits = text
    .split("=")[0]
    .replaceAll("-", "+")
    .replaceAll("_", "/")
    .replace(/[^A-Za-z\d+/]/g, "");
  return latin1Bytes(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits));
}

function hexBytes(text: string): Uint8Array {
  return Uint8Array.from(text.match(/[\da-f]{2}/giy) ?? [], (pair) => parseInt(pair, 16));
}

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

const CODECS: Readonly<
  Record<Encoding, [encode: (text: string) => Uint8Array, decode: (bytes: Uint8Array) => string]>
> = {
  latin1: [latin1Bytes, latin1Of],
  utf8: [(text) => encoder.encode(text), (bytes) => decoder.decode(bytes)],
  hex: [hexBytes, (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")],
  base64: [base64Bytes, (bytes) => btoa(latin1Of(bytes))],
};

class Bytes extends Uint8Array {
  override toString(encoding: Encoding = "utf8", start: number = 0, end: number = this.length): string {
    return CODECS[encoding][1](this.subarray(start, end));
  }

  /** Takes an offset and a length, or neither, before the encoding. Gives the number of bytes that were written. */
  write(text: string, ...rest: [Encoding?] | [number, number, Encoding]): number {
    const [offset, length, encoding = "utf8"] = rest.length === 3 ? rest : [0, this.length, rest[0]];
    const room = this.subarray(offset, offset + length);
    if (encoding === "utf8") return encoder.encodeInto(text, room).written;
    const bytes = CODECS[encoding][0](text).subarray(0, room.length);
    room.set(bytes);
    return bytes.length;
  }

  copy(target: Uint8Array, offset: number = 0): number {
    const bytes = this.subarray(0, Math.max(0, target.length - offset));
    target.set(bytes, offset);
    return bytes.length;
  }
}

/** Node's name of each kind of number, with that of a `DataView`. */
const NUMBERS = {
  UInt16: "Uint16",
  Int32: "Int32",
  UInt32: "Uint32",
  BigInt64: "BigInt64",
  BigUInt64: "BigUint64",
  Float: "Float32",
  Double: "Float64",
} as const;

function viewOf({ buffer, byteOffset, length }: Bytes): DataView {
  return new DataView(buffer, byteOffset, length);
}

for (const [name, kind] of Object.entries(NUMBERS)) {
  for (const order of ["LE", "BE"]) {
    Object.assign(Bytes.prototype, {
      [`read${name}${order}`](this: Bytes, offset: number = 0): number | bigint {
        return viewOf(this)[`get${kind}`](offset, order === "LE");
      },
      [`write${name}${order}`](this: Bytes, value: never, offset: number = 0): number {
        viewOf(this)[`set${kind}`](offset, value, order === "LE");
        return offset + Number(kind.slice(-2)) / 8;
      },
    });
  }
}

function alloc(size: number): Bytes {
  return new Bytes(size);
}

function concat(pieces: readonly Uint8Array[]): Bytes {
  const whole = alloc(pieces.reduce((size, { length }) => size + length, 0));
  pieces.reduce((offset, piece) => (whole.set(piece, offset), offset + piece.length), 0);
  return whole;
}

export const BrowserBuffer = {
  alloc,
  allocUnsafe: alloc,
  allocUnsafeSlow: alloc,
  concat,
  from: (source: string | Uint8Array, encoding: Encoding = "utf8"): Bytes =>
    new Bytes(typeof source === "string" ? CODECS[encoding][0](source) : source),
  of: (...bytes: number[]): Bytes => new Bytes(Uint8Array.from(bytes)),
  byteLength: (text: string): number => encoder.encode(text).length,
  isBuffer: (value: unknown): boolean => value instanceof Bytes,
};
