/** The cache's files. Nothing here throws: a cache that is broken, full or read-only is only a slow one. */
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { bundles } from "../../runtime/bundles.js";

const MOST_BUILDS = 6;
const MOST_UNITS = 4000;
const UNIT_FOLDER = /^units-[0-9a-f]{16}$/;

function chooseRoot(): string | undefined {
  const { PERL2TS_CACHE, XDG_CACHE_HOME, HOME, LOCALAPPDATA } = process.env;
  const base = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
  return PERL2TS_CACHE ? resolve(PERL2TS_CACHE) : base ? resolve(base, "perl2ts") : undefined;
}

/** Chosen before the program can change its folder or its environment. */
const root = chooseRoot();

/** Where this build's translations go, below the cache's root. */
export const UNITS = `units-${bundles.buildId}`;

const HEADER_BYTES = 8;

/** V8 trusts its code cache blindly, so damage must be found first. The bytes start at a multiple of four. */
function checksum(bytes: Buffer): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let sum = bytes.length;
  for (let index = 0; index < words.length; index++) sum = (((sum << 5) | (sum >>> 27)) + words[index]) | 0;
  for (const byte of bytes.subarray(words.length * 4)) sum = (sum * 31 + byte) | 0;
  return sum;
}

export interface Entry<Data> {
  readonly data: Data;
  /** Long strings, which JSON would be slow to read. */
  readonly texts: readonly string[];
  readonly attachment: Buffer;
}

type Outline<Data> = readonly [data: Data, texts: readonly (readonly [BufferEncoding, bytes: number])[]];

/** A file holds a checksum of the rest, the length of the outline, the outline as JSON, the texts, and the attachment. */
export function readEntry<Data>(name: string): Entry<Data> | undefined {
  if (root === undefined) return undefined;
  try {
    const path = `${root}/${name}`;
    // Asking first is much cheaper than the error that a miss would make.
    if (!existsSync(path)) return undefined;
    const bytes = readFileSync(path);
    if (bytes.readInt32LE(0) !== checksum(bytes.subarray(4))) return undefined;
    let end = HEADER_BYTES + bytes.readUInt32LE(4);
    const [data, layout]: Outline<Data> = JSON.parse(bytes.toString("utf8", HEADER_BYTES, end));
    const texts = layout.map(([encoding, length]) => bytes.toString(encoding, end, (end += length)));
    return { data, texts, attachment: bytes.subarray(end) };
  } catch {
    return undefined;
  }
}

export function writeEntry(
  name: string,
  data: unknown,
  texts: readonly string[] = [],
  attachment: Buffer = Buffer.alloc(0),
): void {
  if (root === undefined) return;
  const path = join(root, name);
  try {
    const encodings = texts.map((text) => (/[\u0100-\uffff]/.test(text) ? "utf16le" : "latin1"));
    const encoded = texts.map((text, index) => Buffer.from(text, encodings[index]));
    const outline: Outline<unknown> = [data, encodings.map((encoding, index) => [encoding, encoded[index].length])];
    const json = Buffer.from(JSON.stringify(outline));
    const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), json, ...encoded, attachment]);
    bytes.writeUInt32LE(json.length, 4);
    bytes.writeInt32LE(checksum(bytes.subarray(4)), 0);
    const isNewFolder = mkdirSync(dirname(path), { recursive: true, mode: 0o700 }) !== undefined;
    writeFileSync(`${path}.${process.pid}`, bytes, { mode: 0o600 });
    renameSync(`${path}.${process.pid}`, path);
    if (isNewFolder) prune(root, UNIT_FOLDER, MOST_BUILDS);
    // Listing the folder after every write would cost more than the write.
    else if (bytes[0] === 0) prune(join(root, UNITS), /^/, MOST_UNITS);
  } catch {
    // The next run translates again.
  }
}

/** Keeps the most recently written. */
function prune(folder: string, pattern: RegExp, most: number): void {
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  if (names.length <= most) return;
  const dated = names.map((name) => ({
    name,
    time: statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0,
  }));
  for (const { name } of dated.toSorted((left, right) => right.time - left.time).slice(most))
    rmSync(join(folder, name), { recursive: true, force: true });
}
