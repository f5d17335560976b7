/** The signals of Linux. */

/** By number. */
export const SIGNAL_NAMES: readonly string[] = [
  ..."ZERO HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP".split(" "),
  ..."TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS NUM32 NUM33 RTMIN".split(" "),
  ...Array.from({ length: 29 }, (_, index) => `NUM${35 + index}`),
  "RTMAX",
];
export const SYNONYMS: Readonly<Record<string, string | undefined>> = { IOT: "ABRT", CLD: "CHLD", POLL: "IO" };

export const SIGINT = 2;
export const SIGQUIT = 3;
export const SIGKILL = 9;
export const SIGPIPE = 13;
export const SIGALRM = 14;
export const SIGCHLD = 17;
export const SIGSTOP = 19;
export const SIGXFSZ = 25;
export const SIGVTALRM = 26;
export const SIGPROF = 27;
export const SIGRTMIN = 34;

/** -1 for a name that no signal has. */
export function signalNumber(name: string): number {
  return SIGNAL_NAMES.indexOf(SYNONYMS[name] ?? name);
}

/** C's `sigset_t`. */
export function signalSet(signals: Iterable<number>): BigUint64Array {
  const set = new BigUint64Array(16);
  for (const signal of signals) set[0] |= 1n << BigInt(signal - 1);
  return set;
}
