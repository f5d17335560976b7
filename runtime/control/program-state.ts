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
  /** The blocks that wait for their phase, in source order. */
  readonly blocks: Record<"CHECK" | "INIT" | "END", Code[]>;
}

export const program: ProgramState = {
  phase: "START",
  warnings: false,
  childStatus: 0,
  executable: "perl2ts",
  checkOnly: false,
  reflective: false,
  blocks: { CHECK: [], INIT: [], END: [] },
};
