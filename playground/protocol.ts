/** What the page and a worker say to each other. A worker does one job, since a program leaves its mark on the runtime. */

export interface Job {
  readonly source: string;
  /** Otherwise only its compile time runs, as under `perl -c`. */
  readonly runs: boolean;
}

export interface Problem {
  /** From 1. */
  readonly line: number;
  /** In UTF-16 units from the start of the line. Absent if the whole line is meant. */
  readonly offset?: number;
  readonly cause: string;
  readonly remedy?: string;
}

export type Report =
  | { readonly kind: "translated"; readonly typeScript: string }
  | { readonly kind: "problems"; readonly problems: readonly Problem[] }
  | { readonly kind: "output"; readonly isError: boolean; readonly text: string }
  /** The program goes on, but no more of its output is sent. */
  | { readonly kind: "flooded" }
  | { readonly kind: "ended"; readonly status: number }
  /** A fault of the playground, not of the program. */
  | { readonly kind: "failed"; readonly message: string };
