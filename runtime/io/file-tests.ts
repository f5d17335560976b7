/** `-e`, `-f` and the other file tests. */
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { AT_FDCWD, callC } from "../host/c-library.js";
import { Buffer, closeSync, constants, openSync, process, readSync, type Stats } from "../host/node.js";
import { mainGlob } from "../symbols/special-variables.js";
import { descriptorFor } from "../system/descriptor-table.js";
import { ENOTTY, failure, systemCall } from "../system/errno.js";
import { cPath, pathOf, type NodePath } from "../system/paths.js";
import { groupId, userId } from "../system/users.js";
import { isTrue, toFloat, toText } from "../values/coerce.js";
import { callOverloaded, NOT_OVERLOADED } from "../values/overload.js";
import { decodeUtf8, isAscii } from "../values/utf8.js";
import { SCALAR, toScalar, type Value } from "../values/value.js";
import { isTerminal } from "./file-device.js";
import { Handle } from "./handle.js";
import { explicitHandle, handleIn, holderOf, reportUnopened } from "./lookup.js";
import { descriptorOf, examine, lastStat, lastStatGlob, warnOfLinkTest } from "./stat.js";
import type { Stream } from "./stream.js";

const baseTime = mainGlob("^T");

/** `access` is 4 to read, 2 to write and 1 to run. */
function permits(stats: Stats, access: number, effective: boolean): boolean {
  const user = userId(effective);
  if (user === 0) return access !== 1 || stats.isDirectory() || (stats.mode & 0o111) !== 0;
  const inGroup = stats.gid === groupId(effective) || process.getgroups?.().includes(stats.gid);
  return (stats.mode & (access << (stats.uid === user ? 6 : inGroup ? 3 : 0))) !== 0;
}

function ageInDays(milliseconds: number): number {
  return (toFloat(baseTime().value) - Math.floor(milliseconds / 1000)) / 86_400;
}

const SAMPLE_SIZE = 512;

function sampleOf(path: NodePath): string | undefined {
  return systemCall(() => {
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      const buffer = Buffer.alloc(SAMPLE_SIZE);
      return buffer.toString("latin1", 0, readSync(descriptor, buffer));
    } finally {
      closeSync(descriptor);
    }
  });
}

function sampleIn(stream: Stream | undefined): string | undefined {
  return stream && (stream.readable ? stream.peek().slice(0, SAMPLE_SIZE) : "");
}

function looksLikeText(sample: string): boolean {
  // The sample may end in the middle of a character.
  const whole = sample.length < SAMPLE_SIZE ? sample : sample.replace(/[\xc0-\xff][\x80-\xbf]*$/, "");
  if (!isAscii(whole) && decodeUtf8(whole) !== undefined) return true;
  const odd = Array.from(sample).filter((byte) => !/[ -~\t\n\r\f\b]/.test(byte) && byte !== "\x1b").length;
  return !sample.includes("\0") && odd * 3 <= sample.length;
}

function hasContent(stats: Stats, text: boolean): Value {
  if (stats.isDirectory()) return !text;
  const { subject } = lastStat;
  const isPath = typeof subject === "string" || Buffer.isBuffer(subject);
  const sample = isPath ? sampleOf(subject) : sampleIn(handleIn(subject)?.stream);
  return sample === undefined ? undefined : sample === "" || looksLikeText(sample) === text;
}

const TESTS: Readonly<Record<string, ((stats: Stats) => Value) | undefined>> = {
  r: (stats) => permits(stats, 4, true),
  w: (stats) => permits(stats, 2, true),
  x: (stats) => permits(stats, 1, true),
  o: (stats) => stats.uid === userId(true),
  R: (stats) => permits(stats, 4, false),
  W: (stats) => permits(stats, 2, false),
  X: (stats) => permits(stats, 1, false),
  O: (stats) => stats.uid === userId(false),
  e: () => true,
  z: (stats) => stats.size === 0,
  s: (stats) => stats.size,
  f: (stats) => stats.isFile(),
  d: (stats) => stats.isDirectory(),
  l: (stats) => stats.isSymbolicLink(),
  p: (stats) => stats.isFIFO(),
  S: (stats) => stats.isSocket(),
  b: (stats) => stats.isBlockDevice(),
  c: (stats) => stats.isCharacterDevice(),
  u: (stats) => (stats.mode & 0o4000) !== 0,
  g: (stats) => (stats.mode & 0o2000) !== 0,
  k: (stats) => (stats.mode & 0o1000) !== 0,
  T: (stats) => hasContent(stats, true),
  B: (stats) => hasContent(stats, false),
  M: (stats) => ageInDays(stats.mtimeMs),
  A: (stats) => ageInDays(stats.atimeMs),
  C: (stats) => ageInDays(stats.ctimeMs),
};

function testTerminal(operand: Value): Value {
  const explicit = operand instanceof Handle ? undefined : explicitHandle(operand);
  const name = explicit === undefined ? toText(operand) : "";
  const holder = explicit ?? holderOf(name);
  const descriptor = /^\d{1,9}$/.test(name) ? descriptorFor(Number(name)) : holder && descriptorOf(holder);
  if (descriptor === undefined || descriptor < 0) return reportUnopened(holder, undefined);
  return isTerminal(descriptor) || failure(ENOTTY);
}

const HINT_FILETEST_ACCESS = 0x400000;
const AT_EACCESS = 0x200;

/** Under `use filetest "access"` the system is asked, which knows of access lists and of read-only mounts. */
function testAccess(letter: string, operand: Value): Value {
  const path = pathOf((stackedOperand = operand), `-${letter}`);
  const access = 1 << "xwr".indexOf(letter.toLowerCase());
  const flags = letter === letter.toLowerCase() ? AT_EACCESS : 0;
  return (path !== undefined && callC("faccessat", AT_FDCWD, cPath(path), access, flags) === 0) || undefined;
}

/** What a test that is stacked on the last one looks at. */
let stackedOperand: Value;

/** `-T` and `-B` look at the file of `_` anew, and take a reference to an IO object for a name. */
function subjectToRead(operand: Value): Value {
  if (operand instanceof Handle) return toText(operand);
  if (explicitHandle(operand) !== lastStatGlob()) return operand;
  const { subject = "" } = lastStat;
  return Buffer.isBuffer(subject) ? subject.toString("latin1") : subject;
}

/** `-l` takes any handle but a bareword for a name. */
function linkName(operand: Value): Value {
  const holder = explicitHandle(operand);
  if (holder === undefined || holder === lastStatGlob()) return operand;
  warnOfLinkTest(holder, "-l");
  return toText(operand);
}

export function fileTest(letter: string, operand: Value, isBareword: boolean = false): Value {
  const overloaded = callOverloaded(operand, "-X", SCALAR, letter);
  stackedOperand = overloaded === NOT_OVERLOADED && letter !== "t" ? lastStatGlob() : operand;
  if (overloaded !== NOT_OVERLOADED) return toScalar(overloaded);
  if (letter === "t") return testTerminal(operand);
  const test = TESTS[letter] ?? fail(`Unknown file test -${letter}`);
  if (currentSite().hints & HINT_FILETEST_ACCESS && /[rwx]/i.test(letter) && explicitHandle(operand) === undefined)
    return testAccess(letter, operand);
  const reads = letter === "T" || letter === "B";
  const subject = reads ? subjectToRead(operand) : letter === "l" && !isBareword ? linkName(operand) : operand;
  const stats = examine(subject, `-${letter}`);
  return stats && test(stats);
}

/** The `-f` of `-f -w $file`, given what the test to its right gave. */
export function stackedFileTest(letter: string, previous: Value): Value {
  return isTrue(previous) ? fileTest(letter, stackedOperand) : previous;
}
