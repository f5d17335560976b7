/** `lib`. */
import { warn } from "../control/errors.js";
import { Buffer, statSync } from "../host/node.js";
import { glob } from "../symbols/glob.js";
import { libraryFolders } from "../system/library-folders.js";
import { systemBytes } from "../system/paths.js";
import type { PerlArray } from "../values/array.js";
import { toText } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

function isOtherThanDirectory(path: string): boolean {
  try {
    return !statSync(Buffer.from(path, "latin1")).isDirectory();
  } catch {
    return false;
  }
}

function checkEntry(entry: Value): void {
  if (entry instanceof Referent) return;
  const path = toText(entry);
  if (path === "") warn("Empty compile time value given to use lib");
  else if (!/\.par$/i.test(path) && isOtherThanDirectory(path))
    warn("Parameter to use lib must be directory, not file");
}

function foldersFor(args: PerlArray): Value[] {
  return args.values(1).flatMap((entry) => {
    if (entry instanceof Referent || toText(entry) === "") return [entry];
    return [...libraryFolders(systemBytes(entry), true).slice(0, -1), entry];
  });
}

export const libModule: ModuleDefinition = {
  version: "0.65",
  subs: {
    import: (args) => {
      const searched = glob("main::INC").array;
      args.values(1).forEach(checkEntry);
      const entries = new Map([...foldersFor(args), ...searched.values()].map((entry) => [toText(entry), entry]));
      searched.assign([...entries.values()]);
      return [];
    },
    unimport: (args) => {
      const searched = glob("main::INC").array;
      const unwanted = new Set(foldersFor(args).map((entry) => toText(entry)));
      searched.assign(searched.values().filter((entry) => !unwanted.has(toText(entry))));
      return [];
    },
  },
  setUp: () => void glob("lib::ORIG_INC").array.assign(glob("main::INC").array.values()),
};
