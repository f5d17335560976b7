/** `stat` and `lstat`, and the last result of them, which `_` stands for. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { fstatSync, lstatSync, statSync, type Stats } from "../host/node.js";
import { mainGlob } from "../symbols/special-variables.js";
import { EBADF, ENOENT, setErrno, systemCall } from "../system/errno.js";
import { pathOf, warnOfNewline, type NodePath } from "../system/paths.js";
import { asInteger } from "../values/numbers.js";
import type { Value } from "../values/value.js";
import { Handle } from "./handle.js";
import { explicitHandle, labelOf, reportUnopened, type Holder } from "./lookup.js";

export const lastStat: { stats: Stats | undefined; ofLink: boolean; subject: NodePath | Holder | undefined } = {
  stats: undefined,
  ofLink: false,
  subject: undefined,
};

/** The glob `_`. */
export const lastStatGlob = mainGlob("_");

/** That of an open file or directory. */
export function descriptorOf(holder: Holder): number | undefined {
  const handle = holder instanceof Handle ? holder : holder.io;
  return handle?.stream?.device.descriptor ?? handle?.directory?.descriptor;
}

function statHandle(holder: Holder, operation: string): Stats | undefined {
  const descriptor = descriptorOf(holder);
  if (descriptor === undefined) return reportUnopened(holder, operation);
  return descriptor < 0 ? setErrno(EBADF) : systemCall(() => fstatSync(descriptor));
}

function statPath(path: NodePath, ofLink: boolean): Stats | undefined {
  try {
    const stats = (ofLink ? lstatSync : statSync)(path, { throwIfNoEntry: false });
    // Without an error, Node does not tell a missing file from a file in the place of a directory.
    if (stats !== undefined) return stats;
    return path.includes("/") ? (ofLink ? lstatSync : statSync)(path) : setErrno(ENOENT);
  } catch (error) {
    return setErrno(error);
  }
}

export function warnOfLinkTest(holder: Holder, operation: string): void {
  const label = holder instanceof Handle ? "" : labelOf(holder);
  warnIf("io", `${operation === "-l" ? "Use of -l" : "lstat()"} on filehandle${label}`);
}

/** `operation` is `stat`, `lstat`, or a file test such as `-f`. */
export function examine(operand: Value, operation: string): Stats | undefined {
  const ofLink = operation === "lstat" || operation === "-l";
  const holder = explicitHandle(operand);
  if (holder === lastStatGlob()) {
    if (ofLink && !lastStat.ofLink)
      fail(`The stat preceding ${operation === "-l" ? "-l _" : "lstat()"} wasn't an lstat`);
    return lastStat.stats ?? setErrno(EBADF);
  }
  if (holder !== undefined) {
    lastStat.ofLink = false;
    lastStat.stats = undefined;
    if (ofLink) warnOfLinkTest(holder, operation);
    if (operation === "-l") return setErrno(EBADF);
    lastStat.subject = holder;
    return (lastStat.stats = statHandle(holder, operation));
  }
  const path = pathOf(operand, operation);
  lastStat.ofLink = ofLink;
  lastStat.subject = path;
  lastStat.stats = path === undefined ? undefined : statPath(path, ofLink);
  if (lastStat.stats === undefined && path !== undefined) warnOfNewline(path, ofLink ? "lstat" : "stat");
  return lastStat.stats;
}

/** The thirteen fields. */
export function statFields(stats: Stats | undefined, round: (seconds: number) => number = Math.floor): Value[] {
  if (stats === undefined) return [];
  const { dev, ino, mode, nlink, uid, gid, rdev, size, atimeMs, mtimeMs, ctimeMs, blksize, blocks } = stats;
  const times = [atimeMs, mtimeMs, ctimeMs].map((milliseconds) => round(milliseconds / 1000));
  return [dev, asInteger(ino), mode, nlink, uid, gid, rdev, size, ...times, blksize, blocks];
}

export function stat(file: Value): boolean {
  return examine(file, "stat") !== undefined;
}

export function statList(file: Value): Value[] {
  return statFields(examine(file, "stat"));
}

export function lstat(file: Value): boolean {
  return examine(file, "lstat") !== undefined;
}

export function lstatList(file: Value): Value[] {
  return statFields(examine(file, "lstat"));
}
