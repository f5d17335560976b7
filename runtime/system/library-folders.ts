/** The folders that perl searches for each one that `-I`, `PERL5LIB` or `use lib` names. */
import { existsSync, machine, readdirSync } from "../host/node.js";
import { nodePath } from "./paths.js";

const VERSION = "5.36.0";

/** Each build of perl has its own name for the machine, such as `x86_64-linux-gnu-thread-multi`. */
function machineFolders(folder: string): string[] {
  try {
    const names = readdirSync(nodePath(folder), "latin1");
    return names.filter((name) => name.startsWith(`${machine()}-`)).map((name) => `${folder}/${name}`);
  } catch {
    return [];
  }
}

/**
 * An installer puts all of a distribution that has any C below the machine's name, its Perl too. `use lib` takes such
 * a folder only if it has `auto` in it.
 */
export function libraryFolders(folder: string, needsAuto: boolean = false): string[] {
  const versioned = `${folder}/${VERSION}`;
  return [
    ...(existsSync(nodePath(versioned)) ? [...machineFolders(versioned), versioned] : []),
    ...machineFolders(folder).filter((path) => !needsAuto || existsSync(nodePath(`${path}/auto`))),
    folder,
  ];
}
