/** What `read_magic` and `file_magic` tell of an image. */
import { newHash, type PerlHash } from "../../values/hash.js";
import { FILE_SIGNATURE, MAJOR_VERSION } from "./format.js";

/** After the byte order, a byte each. */
const SIZES = ["intsize", "longsize", "ptrsize", "nvsize"];

/** `undefined` unless the bytes begin with a whole header of our major version. */
export function describeHeader(bytes: string): PerlHash | undefined {
  let offset = bytes.startsWith(FILE_SIGNATURE) ? FILE_SIGNATURE.length : 0;
  const byte = (): number => bytes.charCodeAt(offset++);
  const [first, minor] = [byte(), byte()];
  const major = first >> 1;
  const header = newHash("major", major, "minor", minor, "netorder", first & 1, "version", `${major}.${minor}`);
  header.set("version_nv", `${major}.${`${minor}`.padStart(3, "0")}`);
  if ((first & 1) === 0) {
    const length = byte();
    header.set("byteorder", bytes.slice(offset, (offset += length)));
    for (const name of SIZES) header.set(name, byte());
  }
  header.set("hdrsize", offset);
  return major === MAJOR_VERSION && offset <= bytes.length ? header : undefined;
}
