/** Perl's strings as the system takes them. */
import { warnIf } from "../control/warnings.js";
import { cString } from "../host/c-library.js";
import { pathFromBytes, type Buffer } from "../host/node.js";
import { toPerlString } from "../values/coerce.js";
import { encodeUtf8, isAscii } from "../values/utf8.js";
import type { Value } from "../values/value.js";
import { withSystemNumber } from "./descriptor-table.js";
import { ENOENT, setErrno } from "./errno.js";

export type NodePath = string | Buffer;

/** A string with the utf8 flag reaches the system as UTF-8. */
export function systemBytes(value: Value, operation?: string): string {
  const string = toPerlString(value, operation);
  return typeof string === "string" ? string : encodeUtf8(string.text);
}

export function nodePath(bytes: string): NodePath {
  return isAscii(bytes) ? withSystemNumber(bytes) : pathFromBytes(withSystemNumber(bytes));
}

export function cPath(path: NodePath): Buffer {
  return cString(path.toString("latin1"));
}

/** `undefined`, with `$!` set, for a name that no file can have. */
export function pathOf(value: Value, operation: string): NodePath | undefined {
  const bytes = systemBytes(value, operation).replace(/\0$/, "");
  if (!bytes.includes("\0")) return nodePath(bytes);
  warnIf("syscalls", `Invalid \\0 character in pathname for ${operation}: ${bytes.replace("\0", "\\0")}`);
  return setErrno(ENOENT);
}

export function warnOfNewline(path: NodePath, operation: string): void {
  if (path.toString().endsWith("\n")) warnIf("newline", `Unsuccessful ${operation} on filename containing newline`);
}
