/** Where the installed perl keeps its modules. Asking for that is the only use of perl. */
import { bundles } from "../../runtime/host/bundles.js";
import { delimiter, isAbsolute, join, lateModule, process, statSync } from "../../runtime/host/node.js";

const ENTRY = "perl-library";
/** Set for the question, in case the `perl` on the path is a link to perl2ts. */
const ASKING = "PERL2TS_ASKING_PERL";

interface Perl {
  readonly path: string;
  readonly stamp: string;
}

function findPerl(): Perl | undefined {
  for (const folder of (process.env.PATH ?? "").split(delimiter).filter(isAbsolute)) {
    const path = join(folder, process.platform === "win32" ? "perl.exe" : "perl");
    try {
      const found = statSync(path, { throwIfNoEntry: false });
      if (found?.isFile()) return { path, stamp: `${path} ${found.size} ${found.mtimeMs}` };
    } catch {
      // A shell, too, passes over a folder that it may not search.
    }
  }
  return undefined;
}

/** The folders of perl's own `@INC`, as bytes; none on a machine without perl. */
export function perlLibrary(): string[] {
  const perl = process.env[ASKING] ? undefined : findPerl();
  if (perl === undefined) return [];
  const known = bundles.cache.read<{ stamp: string; folders: string[] }>(ENTRY)?.data;
  if (known?.stamp === perl.stamp) return known.folders;
  const { spawnSync } = lateModule("node:child_process");
  const { status, stdout } = spawnSync(perl.path, ["-e", 'print join "\\0", @INC'], {
    env: { PATH: process.env.PATH, HOME: process.env.HOME, [ASKING]: "1" },
    stdio: ["ignore", "pipe", "ignore"],
    encoding: "latin1",
    timeout: 20_000,
  });
  if (status !== 0) return [];
  const folders = stdout.split("\0").filter(isAbsolute);
  bundles.cache.write(ENTRY, { stamp: perl.stamp, folders });
  return folders;
}
