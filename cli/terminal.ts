/** How the commands show problems and progress. Colour and progress are for terminals only. */
import picocolors from "picocolors";
import { formatDiagnostic } from "../transpiler/diagnostic.js";
import type { ConvertProblem, ConvertProgress } from "../transpiler/index.js";

const CLEAR_LINE = "\r\x1b[K";

export function coloursFor(stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> {
  return picocolors.createColors(stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb");
}

function describe({ severity, code, file, place, cause, remedy }: ConvertProblem): string {
  if (place === undefined) return `${file}: ${severity}: ${cause} [${code}]\n  ${remedy}\n`;
  const text = formatDiagnostic({ ...place, file, code, cause, remedy, perlMessage: "" });
  return text.replace(`${place.column}: error: `, `${place.column}: ${severity}: `);
}

export function showProblems(stream: NodeJS.WriteStream, problems: readonly ConvertProblem[]): void {
  const { red, yellow } = coloursFor(stream);
  const coloured = (problem: ConvertProblem): string =>
    describe(problem).replace(` ${problem.severity}:`, problem.severity === "error" ? red : yellow);
  stream.write(problems.map(coloured).join(""));
}

/** Shows one line on stderr, which is gone when the work is done. */
export async function withProgress<Result>(
  work: (onProgress?: (progress: ConvertProgress) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  if (!stderr.isTTY) return work();
  try {
    return await work(({ file, done, total }) => {
      stderr.write(CLEAR_LINE + `${done + 1}/${total} ${file}`.slice(0, (stderr.columns || 80) - 1));
    });
  } finally {
    stderr.write(CLEAR_LINE);
  }
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

export function shellWord(word: string): string {
  return /^[\w./@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function showJson(result: object): void {
  process.stdout.write(`${JSON.stringify({ format: 1, ...result }, undefined, 2)}\n`);
}
