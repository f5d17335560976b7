/** Files of Perl source. Their names and their text are bytes. */
import { errno } from "../host/c-library.js";
import { Buffer, constants, fstatSync, readSync, statSync } from "../host/node.js";
import { closeDescriptor, openFile } from "../system/descriptor-table.js";
import { nodePath } from "../system/paths.js";

/** UTF-16 source is read as the UTF-8 that perl turns it into. */
export function sourceText(bytes: Buffer): string {
  const marked = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  const unmarked = bytes.length >= 4 && bytes[0] !== bytes[1];
  const isBig = marked === 0xfeff || (unmarked && bytes[0] === 0 && bytes[2] === 0);
  const isLittle = marked === 0xfffe || (unmarked && bytes[1] === 0 && bytes[3] === 0);
  if (!isBig && !isLittle) return bytes.toString("latin1");
  const text = Buffer.from(new TextDecoder(isBig ? "utf-16be" : "utf-16le").decode(bytes)).toString("latin1");
  // Perl reads it as if under `use utf8`. That goes before the first code, so that `#!`, POD and line numbers stay.
  return text.replace(/^(?:[ \t\r]*(?:#.*\r?)?\n|=[a-z][^]*?\n=cut.*\r?\n)*/, "$&BEGIN { $$^H |= 0x800000 } ");
}

export function isFile(name: string): boolean {
  try {
    return statSync(nodePath(name), { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

export function isSameFile(first: string, second: string): boolean {
  if (!isFile(first) || !isFile(second)) return false;
  const [one, other] = [first, second].map((name) => statSync(nodePath(name), { bigint: true }));
  return one.ino === other.ino && one.dev === other.dev;
}

/** What can come before a `package` statement and be the same in any package. */
const NEUTRAL =
  /[\s;\xef\xbb\xbf]+|#.*|(?<![^\n])=[a-z][^]*?\n=cut.*|(?:use|no) +(?:strict|warnings|utf8|v?5)\b[^;]*;/y;
const PACKAGE = /package(?:\s|#.*\n)+[^\s;{#]+(?:\s+v?[\d._]+)?\s*;/y;

export function namesItsPackage(text: string): boolean {
  let index = 0;
  for (NEUTRAL.lastIndex = 0; NEUTRAL.test(text);) index = NEUTRAL.lastIndex;
  PACKAGE.lastIndex = index;
  return PACKAGE.test(text);
}

/** A file starts in the package of the statement that loads it. Nothing if that is `main`, or makes no difference. */
export function startingPackage(text: string, loader: string): string | undefined {
  return loader === "main" || namesItsPackage(text) ? undefined : loader;
}

/** A descriptor of the file, if it ends in these bytes, and their offset. */
export function openAtEnding(name: string, ending: string): [descriptor: number, offset: number] | undefined {
  const saved = errno.number;
  const descriptor = isFile(name) ? openFile(nodePath(name), constants.O_RDONLY) : undefined;
  errno.number = saved;
  if (descriptor === undefined) return undefined;
  const [offset, found] = [fstatSync(descriptor).size - ending.length, Buffer.allocUnsafe(ending.length)];
  if (offset > 0 && found.toString("latin1", 0, readSync(descriptor, found, 0, found.length, offset)) === ending)
    return [descriptor, offset];
  closeDescriptor(descriptor);
  return undefined;
}
