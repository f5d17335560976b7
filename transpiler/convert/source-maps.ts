/**
 * Source maps to the Perl file. They are read off the marks `at(LINE)` and `on(LINE)`, so the same code serves the
 * TypeScript, what `tsc` makes of it, and either after an edit. A mark in a string maps a place where no code is.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { addSegment, GenMapping, toEncodedMap } from "@jridgewell/gen-mapping";
import { replaceFile } from "./output-folder.js";

const MARK = /(?<![\w.$])(?:at|on)\((\d+)(?:, \d+)?\)/g;

/** `mapPath` is where the map will be, and `perlPath` where the Perl file is. */
export function sourceMapFor(text: string, mapPath: string, perlPath: string): string {
  const map = new GenMapping({ file: basename(mapPath, ".map") });
  const path = isAbsolute(perlPath) ? perlPath : relative(dirname(mapPath), perlPath);
  const source = path.split(sep).map(encodeURIComponent).join("/");
  let current: number | undefined;
  for (const [index, line] of text.split("\n").entries()) {
    // What follows the unit, such as its exports, stands for no Perl line.
    if (/^const sites\b/.test(line)) {
      addSegment(map, index, 0);
      break;
    }
    const marks = [...line.matchAll(MARK)];
    if (marks.length === 0 && current !== undefined && line !== "") addSegment(map, index, 0, source, current, 0);
    for (const [count, mark] of marks.entries()) {
      current = Math.max(0, Number(mark[1]) - 1);
      addSegment(map, index, count === 0 ? 0 : mark.index, source, current, 0);
    }
  }
  return `${JSON.stringify(toEncodedMap(map))}\n`;
}

export function mapComment(name: string): string {
  return `//# sourceMappingURL=${encodeURIComponent(basename(name))}.map\n`;
}

/** Makes the JavaScript of a built project map to Perl, where `tsc` has it map to TypeScript. */
export function mapBuildToPerl(output: string): void {
  const built = join(output, "dist");
  for (const name of existsSync(built) ? readdirSync(built, { recursive: true, encoding: "utf8" }) : []) {
    const [script, original] = [join(built, name), join(output, name.replace(/\.js$/, ".ts.map"))];
    if (!name.endsWith(".js") || !existsSync(original)) continue;
    const source: string | undefined = JSON.parse(readFileSync(original, "utf8")).sources[0];
    if (source === undefined) continue;
    const text = readFileSync(script, "utf8").replaceAll(
      /^\/\/# sourceMappingURL=.*\n?(?=(?:\/\/#.*\n?)*$(?![^]))/gm,
      "",
    );
    const perlPath = relative(".", resolve(dirname(original), decodeURIComponent(source)));
    replaceFile(`${script}.map`, sourceMapFor(text, `${script}.map`, perlPath));
    replaceFile(script, `${text.trimEnd()}\n${mapComment(name)}`);
  }
}
