/** `Time::HiRes`. */
import { fail } from "../control/errors.js";
import { callC } from "../host/c-library.js";
import { process } from "../host/node.js";
import { setFileTimes } from "../io/files.js";
import { examine, statFields } from "../io/stat.js";
import { mainGlob } from "../symbols/special-variables.js";
import { ITIMER_REAL, readTimer, setTimer, type TimerSetting } from "../system/timers.js";
import { pause } from "../system/waits.js";
import type { PerlArray } from "../values/array.js";
import type { Body } from "../values/code.js";
import { toFloat, toInteger } from "../values/coerce.js";
import { arrayOf } from "../values/dereference.js";
import { LIST, type Result, type Value, type Want } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

const topic = mainGlob("_");

/** Since the epoch. The fine clock only counts from the start, so it yields to a system clock that was set since. */
function microseconds(): number {
  const fine = performance.timeOrigin + performance.now();
  return Math.floor((Math.abs(fine - Date.now()) < 10 ? fine : Date.now()) * 1000);
}

function now(): number {
  return microseconds() / 1e6;
}

function duration(name: string, value: Value): number {
  const amount = toFloat(value);
  return amount < 0 ? fail(`Time::HiRes::${name}(${amount}): negative time not invented yet`) : amount;
}

function sleeping(name: string, perSecond: number): Body {
  return (args) => pause(args.length === 0 ? Infinity : duration(name, args.get(0)) / perSecond) * perSecond;
}

function alarming(name: string, perSecond: number): Body {
  return (args) => {
    const [seconds, every] = [0, 1].map((index) => duration(name, args.get(index)) / perSecond);
    return (setTimer(ITIMER_REAL, seconds, every)?.[0] ?? 0) * perSecond;
  };
}

function timerResult(setting: TimerSetting | undefined, want: Want): Result {
  return want === LIST ? (setting ?? []) : setting?.[0];
}

const setitimer: Body = (args, want) => {
  const [seconds, every] = [1, 2].map((index) => duration("setitimer", args.get(index)));
  return timerResult(setTimer(toInteger(args.get(0)), seconds, every), want);
};

function examining(operation: string): Body {
  return (args, want) => {
    const stats = examine(args.length === 0 ? topic().value : args.get(0), operation);
    return want === LIST ? statFields(stats, (seconds) => seconds) : stats !== undefined;
  };
}

function interval(args: PerlArray): number {
  const [start, end] = [args.get(0), args.get(1)].map((moment) => {
    if (moment === undefined) return microseconds();
    return toFloat(arrayOf(moment).get(0)) * 1e6 + toFloat(arrayOf(moment).get(1));
  });
  return (end - start) / 1e6;
}

const CLOCK_NAMES = `REALTIME MONOTONIC PROCESS_CPUTIME_ID THREAD_CPUTIME_ID MONOTONIC_RAW REALTIME_COARSE
  MONOTONIC_COARSE BOOTTIME`.split(/\s+/);
const TIMER_ABSTIME = 1;

export function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function askClock(call: "clock_gettime" | "clock_getres", clock: Value): number {
  const moment = new BigInt64Array(2);
  return callC(call, toInteger(clock), moment) < 0 ? -1 : Number(moment[0]) + Number(moment[1]) / 1e9;
}

function readClock(args: PerlArray): number {
  const readers = [now, (): number => Number(process.hrtime.bigint()) / 1e9];
  return readers[toInteger(args.get(0))]?.() ?? askClock("clock_gettime", args.get(0));
}

function sleepOnClock(args: PerlArray): number {
  const seconds = duration("clock_nanosleep", args.get(1)) / 1e9;
  const wanted = toInteger(args.get(2)) & TIMER_ABSTIME ? Math.max(0, seconds - readClock(args)) : seconds;
  return Math.min(wanted, pause(wanted)) * 1e9;
}

export function timeHiResModule(): ModuleDefinition {
  const present = `usleep ualarm gettimeofday nanosleep clock_gettime clock_getres clock_nanosleep clock hires_stat
    hires_utime getitimer setitimer`.split(/\s+/);
  const constants = {
    ...Object.fromEntries(CLOCK_NAMES.map((name, number) => [`CLOCK_${name}`, number])),
    TIMER_ABSTIME,
    ITIMER_REAL,
    ITIMER_VIRTUAL: 1,
    ITIMER_PROF: 2,
    CLOCKS_PER_SEC: 1e6,
    ...Object.fromEntries(present.map((name) => [`d_${name}`, 1])),
  };
  const subs: ModuleDefinition["subs"] = {
    time: ["", now],
    gettimeofday: [
      "",
      (_, want) => {
        const moment = microseconds();
        return want === LIST ? [Math.floor(moment / 1e6), moment % 1e6] : moment / 1e6;
      },
    ],
    tv_interval: interval,
    sleep: [";@", sleeping("sleep", 1)],
    usleep: ["$", sleeping("usleep", 1e6)],
    nanosleep: ["$", sleeping("nanosleep", 1e9)],
    alarm: ["$;$", alarming("alarm", 1)],
    ualarm: ["$;$", alarming("ualarm", 1e6)],
    setitimer: ["$$;$", setitimer],
    getitimer: ["$", (args, want) => timerResult(readTimer(toInteger(args.get(0))), want)],
    clock_gettime: [";$", readClock],
    clock_getres: [";$", (args) => askClock("clock_getres", args.get(0))],
    clock_nanosleep: ["$$;$", sleepOnClock],
    clock: ["", processorSeconds],
    stat: [";$", examining("stat")],
    lstat: [";$", examining("lstat")],
    utime: ["$$@", (args) => setFileTimes(args.values(), (seconds) => seconds)],
  };
  return { version: "1.977", constants, subs, optionalExports: Object.keys({ ...constants, ...subs }) };
}
