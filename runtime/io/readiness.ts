/** `select` with four arguments. */
import { fail } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { Buffer } from "../host/node.js";
import { descriptorFor } from "../system/descriptor-table.js";
import { EBADF, setErrno } from "../system/errno.js";
import {
  awaitEvents,
  doze,
  POLLERR,
  POLLHUP,
  POLLIN,
  POLLNVAL,
  POLLOUT,
  POLLPRI,
  type Interest,
} from "../system/waits.js";
import { isNumber, toFloat, toText } from "../values/coerce.js";
import { asCreated } from "../values/remembered.js";
import { failReadOnly, type Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";

/** For each of the three sets: the events that put a descriptor in it. */
const EVENTS = [POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI];

interface Bit extends Interest {
  readonly set: number;
  readonly number: number;
}

function maskIn(scalar: Scalar): Buffer {
  const { value } = scalar;
  const text = toText(value);
  if (text !== "" && scalar.traits?.readOnly) failReadOnly();
  if (isNumber(asCreated(value))) warnIf("misc", "Non-string passed as bitmask");
  if (hasWideCharacter(text)) fail("Use of wide characters in select is not allowed");
  return Buffer.from(text, "latin1");
}

function bitsOf(mask: Buffer, set: number): Bit[] {
  const bits: Bit[] = [];
  for (let number = 0; number < mask.length * 8; number++)
    if (mask[number >> 3] & (1 << (number & 7)))
      bits.push({ set, number, descriptor: descriptorFor(number), events: EVENTS[set] });
  return bits;
}

/** `undefined` after a failure. */
function awaitBits(bits: Bit[], secondsLeft: () => number): Bit[] | undefined {
  if (bits.length === 0) return doze(secondsLeft()) ? [] : undefined;
  const count = awaitEvents(bits, secondsLeft());
  if (count < 0) return undefined;
  if (bits.some(({ happened = 0 }) => happened & POLLNVAL)) return setErrno(EBADF);
  const ready = bits.filter(({ events, happened = 0 }) => happened & events);
  if (ready.length > 0 || count === 0) return ready;
  // `poll` reports a hang-up whether it is asked to or not.
  const quiet = bits.filter(({ happened }) => !happened);
  return awaitBits(quiet, secondsLeft);
}

/** In list context: how many descriptors are ready, and the time that is left. */
export function selectReadyList(readers: Scalar, writers: Scalar, troubled: Scalar, timeout: Value): Value[] {
  const scalars = [readers, writers, troubled];
  const masks = scalars.map(maskIn);
  const seconds = timeout === undefined ? Infinity : toFloat(timeout, "select system call") || 0;
  const end = performance.now() / 1000 + seconds;
  const secondsLeft = (): number => Math.max(0, end - performance.now() / 1000);
  const ready = awaitBits(masks.flatMap(bitsOf), secondsLeft);
  for (const [set, mask] of masks.entries()) {
    if (ready === undefined || mask.length === 0) continue;
    mask.fill(0);
    for (const bit of ready) if (bit.set === set) mask[bit.number >> 3] |= 1 << (bit.number & 7);
    scalars[set].set(mask.toString("latin1"));
  }
  const count = ready?.length ?? -1;
  return timeout === undefined ? [count] : [count, count === 0 ? 0 : secondsLeft()];
}

export function selectReady(readers: Scalar, writers: Scalar, troubled: Scalar, timeout: Value): Value {
  return selectReadyList(readers, writers, troubled, timeout)[0];
}
