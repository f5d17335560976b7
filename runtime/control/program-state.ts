import type { Code } from "../values/code.js";

export type Phase = "START" | "CHECK" | "INIT" | "RUN" | "END" | "DESTRUCT";

interface ProgramState {
  /** `${^GLOBAL_PHASE}`. */
  phase: Phase;
  /** `$^W`. */
  warnings: boolean;
  /** `$?`. */
  childStatus: number;
  /** `$^X`. */
  executable: string;
  /** `$^C`: the program is compiled but not run. */
  checkOnly: boolean;
  /** Code that is translated now keeps its blocks at run time, or the names of its lexicals too. */
  reflective: false | "contexts" | "names";
  /** The jumps that leave a sub, in all the code that is loaded: `next`, `next LABEL` or `goto LABEL`. */
  readonly strayJumps: Set<string>;
  /** The blocks that wait for their phase, in source order. */
  readonly blocks: Record<"UNITCHECK" | "CHECK" | "INIT" | "END", Code[]>;
}

export const program: ProgramState = {
  phase: "START",
  warnings: false,
  childStatus: 0,
  executable: "perl2ts",
  checkOnly: false,
  reflective: false,
  strayJumps: new Set(),
  blocks: { UNITCHECK: [], CHECK: [], INIT: [], END: [] },
};

/** Once it is on, all code that is compiled is made resumable. */
export const resumableMode = { isOn: false, hasScheduler: false };

/** Whether the process is a Perl program, rather than a host that calls Perl. */
export const launching = { isProgram: false };
