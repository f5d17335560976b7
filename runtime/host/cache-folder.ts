/** The cache's files. Nothing here throws: a cache that is broken, full or read-only is only a slow one. */
import {
  Buffer,
  dirname,
  existsSync,
  join,
  mkdirSync,
  process,
  readdirSync,
  readFileSync,
  renameSync,
  resolve,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "./node.js";

const MOST_BUILDS = 12;
const MOST_ENTRIES = 4000;
const BUILD_FOLDER = /^units-[0-9a-f]{16}(?:-v.*)?$/;
const HEADER_BYTES = 8;
const WRITABLE_BY_OTHERS = 0o022;

/** V8 accepts the code cache of another release of Node, or of another build of one, and then crashes. */
export const NODE_BUILD = `${process.version}-${process.arch}-${sizeOfNode()}`;

function sizeOfNode(): number {
  try {
    return statSync(process.execPath).size;
  } catch {
    return 0;
  }
}

function chooseRoot(): string | undefined {
  const { PERL2TS_CACHE, XDG_CACHE_HOME, HOME, LOCALAPPDATA } = process.env;
  const base = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
  return PERL2TS_CACHE ? resolve(PERL2TS_CACHE) : base ? resolve(base, "perl2ts") : undefined;
}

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
function encode({ data, texts, attachment }: Entry<unknown>): Buffer {
  const encodings = texts.map((text) => (/[\u0100-\uffff]/.test(text) ? "utf16le" : "latin1"));
  const encoded = texts.map((text, index) => Buffer.from(text, encodings[index]));
  const outline: Outline<unknown> = [data, encodings.map((encoding, index) => [encoding, encoded[index].length])];
  const json = Buffer.from(JSON.stringify(outline));
  const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), json, ...encoded, attachment]);
  bytes.writeUInt32LE(json.length, 4);
  bytes.writeInt32LE(checksum(bytes.subarray(4)), 0);
  return bytes;
}

function decode<Data>(bytes: Buffer): Entry<Data> | undefined {
  if (bytes.readInt32LE(0) !== checksum(bytes.subarray(4))) return undefined;
  let end = HEADER_BYTES + bytes.readUInt32LE(4);
  const [data, layout]: Outline<Data> = JSON.parse(bytes.toString("utf8", HEADER_BYTES, end));
  const texts = layout.map(([encoding, length]) => bytes.toString(encoding, end, (end += length)));
  return { data, texts, attachment: bytes.subarray(end) };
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

/** The entries of one build of perl2ts under one build of Node. */
export class CacheFolder {
  /** Chosen before the program can change its folder or its environment. */
  private path: string | undefined;
  /** The user that the folder was found safe for. A program can become another. */
  private trustedBy: number | undefined = undefined;

  constructor(buildId: string) {
    const root = chooseRoot();
    this.path = root && join(root, `units-${buildId}-${NODE_BUILD}`);
  }

  /** The entries are code, so whoever can write them can run anything as this user. False while there is no folder. */
  isUsable(): boolean {
    const { path } = this;
    const user = process.geteuid?.() ?? -1;
    if (path === undefined || user === this.trustedBy) return path !== undefined;
    try {
      for (const folder of [dirname(path), path]) {
        const status = statSync(folder, { throwIfNoEntry: false });
        if (!status?.isDirectory()) return false;
        if (user < 0 || ((status.uid === user || status.uid === 0) && !(status.mode & WRITABLE_BY_OTHERS))) continue;
        this.path = undefined;
        const line = `perl2ts: the cache ${folder} is not used, since another user can write to it. Set PERL2TS_CACHE to a folder that is yours alone.\n`;
        if (this.trustedBy === undefined) writeSync(2, line);
        return false;
      }
    } catch {
      return false;
    }
    this.trustedBy = user;
    return true;
  }

  read<Data>(name: string): Entry<Data> | undefined {
    if (!this.isUsable()) return undefined;
    try {
      const path = `${this.path}/${name}`;
      // Asking first is much cheaper than the error that a miss would make.
      return existsSync(path) ? decode(readFileSync(path)) : undefined;
    } catch {
      return undefined;
    }
  }

  write(name: string, data: unknown, texts: readonly string[] = [], attachment: Buffer = Buffer.alloc(0)): void {
    // An unsafe folder is given up here, before anything is made in it.
    this.isUsable();
    const folder = this.path;
    if (folder === undefined) return;
    try {
      const isNewFolder = mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined;
      if (!this.isUsable()) return;
      const [path, bytes] = [join(folder, name), encode({ data, texts, attachment })];
      writeFileSync(`${path}.${process.pid}`, bytes, { mode: 0o600 });
      renameSync(`${path}.${process.pid}`, path);
      if (isNewFolder) prune(dirname(folder), BUILD_FOLDER, MOST_BUILDS);
      // Listing the folder costs more than a write, so the checksum picks one write in 256 for it.
      else if (bytes[0] === 0) prune(folder, /^/, MOST_ENTRIES);
    } catch {
      // The next run translates again.
    }
  }
}
