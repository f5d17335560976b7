/** The system's timers, which send a signal when they run out. */
import { warnIf } from "../control/warnings.js";
import { toInteger } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { dispositionOf } from "./dispositions.js";
import { EINVAL, setErrno } from "./errno.js";
import { callC } from "../host/c-library.js";
import { SIGALRM } from "./signal-names.js";

export const ITIMER_REAL = 0;

/** In seconds. */
export type TimerSetting = [left: number, interval: number];

let isAlarmSet = false;

/** Whether the program counts on a handler to end whatever runs too long. */
export function expectsAlarm(): boolean {
  return isAlarmSet && dispositionOf(SIGALRM) === "handle";
}

function settingIn([intervalWhole, intervalPart, whole, part]: BigInt64Array): TimerSetting {
  return [Number(whole) + Number(part) / 1e6, Number(intervalWhole) + Number(intervalPart) / 1e6];
}

function timeValue(seconds: number): bigint[] {
  const microseconds = BigInt(Math.round(Math.min(seconds, 2 ** 31) * 1e6) || 0);
  return [microseconds / 1_000_000n, microseconds % 1_000_000n];
}

/** Gives the previous setting. */
export function setTimer(which: number, seconds: number, interval: number = 0): TimerSetting | undefined {
  const old = new BigInt64Array(4);
  if (which === ITIMER_REAL) isAlarmSet = seconds > 0;
  const setting = BigInt64Array.from([interval, seconds].flatMap(timeValue));
  return callC("setitimer", which, setting, old) < 0 ? undefined : settingIn(old);
}

export function readTimer(which: number): TimerSetting | undefined {
  const setting = new BigInt64Array(4);
  return callC("getitimer", which, setting) < 0 ? undefined : settingIn(setting);
}

export function alarm(seconds: Value): Value {
  const wanted = toInteger(seconds, "alarm");
  if (wanted >= 0) {
    const left = setTimer(ITIMER_REAL, wanted)?.[0] ?? 0;
    return left === 0 ? 0 : Math.max(1, Math.round(left));
  }
  warnIf("misc", "alarm() with negative argument");
  return setErrno(EINVAL);
}
