/** The C half of `Cwd`. File::Spec::Unix finds none of its own here, and uses its Perl code. */
import { errno } from "../host/c-library.js";
import { basename, dirname, join, realpathSync } from "../host/node.js";
import { readlink, workingDirectory } from "../io/files.js";
import { ENOENT, systemCall } from "../system/errno.js";
import { nodePath, systemBytes } from "../system/paths.js";
import type { PerlArray } from "../values/array.js";
import { toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

/** The last part of the path need not exist. */
function resolved(path: string): string | undefined {
  const real = (name: string): string | undefined => systemCall(() => realpathSync.native(nodePath(name), "latin1"));
  const whole = real(path);
  if (whole !== undefined || errno.number !== ENOENT) return whole;
  const parent = real(dirname(path));
  if (parent === undefined) return undefined;
  const target = toText(readlink(path));
  if (target === "") return join(parent, basename(path));
  return resolved(target.startsWith("/") ? target : `${parent}/${target}`);
}

function absolutePath(args: PerlArray): Value {
  return resolved(args.length === 0 ? "." : systemBytes(args.get(0)) || ".");
}

export function cwdModule(): ModuleDefinition {
  return {
    subs: { getcwd: workingDirectory, fastcwd: workingDirectory, abs_path: absolutePath, bsd_realpath: absolutePath },
  };
}
