/** The files that a Perl file may look for from its own place. This is a guess from its text. Paths are real ones. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { isPassedOver } from "./inputs.js";
import { textOfBytes } from "./jobs.js";
import { withoutDocumentation } from "../compile/modes.js";

export const ASKS_FOR_ITS_PLACE =
  /FindBin|__FILE__|\$INC\{|lib::relative|\b(?:dirname|abs_path|realpath|rel2abs|path)\b.*\$0|\$0\s*\)?\s*=~/;
const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\bq[qw]?\s*(?:\([^)]*\)|\{[^}]*\}|\[[^\]]*\]|\/[^/]*\/)/g;
const VARIABLE = /[$@]\{?[\w:]+\}?/g;
/** What `require` or a reader of manuals would look for, not the program itself. */
const NO_DATA = /^\.|\.(?:pm|so)$/;

export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The words of its strings that could be relative paths, without the steps up that they start with. */
function pathsNamedIn(code: string): Set<string> {
  const strings = Array.from(code.matchAll(STRING), ([string]) => textOfBytes(string.replace(/^q[qw]?\s*/, "")));
  const words = strings.flatMap((string) => {
    const inside = string.slice(1, -1).replaceAll(VARIABLE, "\0");
    return /^["']/.test(string) ? inside.split("\0") : inside.split(/[\s\0]/);
  });
  const paths = words.map((word) => word.replace(/^(?:\.{0,2}\/)+/, ""));
  // Hidden files and folders tend to hold secrets, and to be named from the home folder.
  return new Set(paths.filter((path) => /^[\p{L}\w]/u.test(path) && !path.includes("/.") && path.length < 200));
}

/** Its own folder, and those above: as far as its code can be seen to go up, or to the top of its distribution. */
function foldersSeenFrom(file: string, code: string): string[] {
  const steps = (line: string): number =>
    line.match(/(?<![.\w] ?)\.\.(?=[/'"\s)])|\b(?:updir|parent|dirname)\b/g)?.length ?? 0;
  const below = isWithin(realpathSync("."), file) ? relative(realpathSync("."), file).split(sep).toReversed() : [];
  const top = below.findIndex((name, index) => index > 0 && /^(?:lib|bin|scripts?|t)$/.test(name));
  const height = code.split(";").reduce((most, statement) => Math.max(most, steps(statement)), top);
  const folders = [dirname(file)];
  for (let last = dirname(folders[0]); folders.length <= height && last !== dirname(last); last = dirname(last))
    folders.push(last);
  return folders;
}

/**
 * Files and folders: those that its strings name, and for a module the folder of its name. `takesNeighbours` adds the
 * files beside it, whose names it may compute.
 */
export function dataOf(file: string, text: string, takesNeighbours: boolean): string[] {
  const code = withoutDocumentation(text);
  if (!ASKS_FOR_ITS_PLACE.test(code)) return [];
  const [paths, home] = [[...pathsNamedIn(code)], dirname(file)];
  const named = foldersSeenFrom(file, code).flatMap((folder) =>
    // The rest of a path may be computed, as in `templates/page-$name.html`.
    paths.map((path) => join(folder, existsSync(join(folder, path)) ? path : path.replace(/\/[^/]*$/, ""))),
  );
  const beside = takesNeighbours ? readdirSync(home, { withFileTypes: true }) : [];
  const neighbours = beside.filter((entry) => entry.isFile() && !NO_DATA.test(entry.name));
  const namesakes = file.endsWith(".pm") ? [file.slice(0, -3), `${file.slice(0, -2)}pod`] : [];
  return [...named, ...neighbours.map(({ name }) => join(home, name)), ...namesakes].filter(existsSync);
}

const MOST_FILES = 2000;
const MOST_MEGABYTES = 50;

/** The file itself, or what the folder holds. Nothing if that is too much to copy. */
export function contentsOf(path: string, output: string): string[] | undefined {
  const [pending, found] = [[path], new Array<string>()];
  let bytes = 0;
  for (const next of pending) {
    const status = statSync(next, { throwIfNoEntry: false });
    if (status?.isFile()) {
      found.push(next);
      bytes += status.size;
    } else if (status?.isDirectory() && !isPassedOver(next, output)) {
      found.push(next);
      for (const name of readdirSync(next)) if (!name.startsWith(".")) pending.push(join(next, name));
    }
    if (pending.length > MOST_FILES || bytes > MOST_MEGABYTES * 2 ** 20) return undefined;
  }
  return found;
}
