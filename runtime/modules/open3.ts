/** `IPC::Open2` and `IPC::Open3`. The installed ones are Perl, but they need `fork`. */
import { fail, failUnsupported } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { errno } from "../host/c-library.js";
import { fileno } from "../io/descriptors.js";
import { shareDescriptor } from "../io/file-device.js";
import { ensureHandle, holderToOpen } from "../io/lookup.js";
import { close, pipe } from "../io/open.js";
import { Glob } from "../symbols/glob.js";
import { descriptorFor, type Redirection } from "../system/descriptor-table.js";
import { errorText } from "../system/errno.js";
import { systemBytes } from "../system/paths.js";
import { commandFrom, spawn } from "../system/spawn.js";
import type { PerlArray } from "../values/array.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import { temporary } from "../values/lifetime.js";
import { newScalar, type Scalar } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

/** What the child gets as one of its standard descriptors. */
interface ChildEnd {
  /** A handle, or the number of a descriptor. */
  readonly file: Value;
  /** Whether the parent closes it once the child has it. */
  readonly isHandedOver: boolean;
}

function complain(name: string, message: string): never {
  const { file, line } = currentSite();
  return fail(`${name}: ${message} at ${file} line ${line}.\n`);
}

/** An argument such as `>&STDERR` names what the child gets. Any other becomes our end of a new pipe. */
function connect(name: string, argument: Scalar, isInput: boolean): ChildEnd {
  const named = /^[<>]&(.+)/s.exec(toText(argument.value))?.[1];
  if (named !== undefined) return { file: /^\d+$/.test(named) ? Number(named) : named, isHandedOver: isInput };
  const ours = holderToOpen(isTrue(argument.value) ? argument.value : argument.set(undefined).handle("GEN"));
  const theirs = temporary(Glob.anonymous("GEN"));
  if (!isTrue(isInput ? pipe(theirs, ours) : pipe(ours, theirs)))
    complain(name, `pipe failed: ${errorText(errno.number)}`);
  ensureHandle(ours).autoflush ||= isInput;
  return { file: theirs, isHandedOver: true };
}

function start(name: string, [input, output, errors]: readonly Scalar[], words: readonly Value[]): Value {
  if (words.length === 0) complain(`${name}(...)`, "not enough arguments");
  if (words.length === 1 && toText(words[0]) === "-") failUnsupported(`${name} of "-", which forks,`);
  const ends = [connect(name, input, true), connect(name, output, false)];
  const isMerged = !isTrue(errors.value) || toText(errors.value) === toText(output.value);
  ends.push(isMerged ? { ...ends[1], isHandedOver: false } : connect(name, errors, false));
  const redirections = ends.map(({ file }, number): Redirection => {
    const own = typeof file === "number" ? file : toInteger(fileno(file) ?? -1);
    return [own < 0 ? -1 : shareDescriptor(descriptorFor(own)), number];
  });
  const isConnected = redirections.every(([ours]) => ours >= 0);
  const child = isConnected
    ? spawn(commandFrom(words.map((word) => systemBytes(word))), redirections, { warns: false })
    : undefined;
  const cause = isConnected ? errorText(errno.number) : "Bad file descriptor";
  for (const { file, isHandedOver } of ends) if (isHandedOver && typeof file !== "number") close(file);
  return child ?? complain(name, `exec of ${words.map((word) => toText(word)).join(" ")} failed: ${cause}`);
}

function handles(args: PerlArray, ...indexes: number[]): Scalar[] {
  return indexes.map((index) => args.argument(index));
}

export const open3Module: ModuleDefinition = {
  version: "1.22",
  subs: { open3: (args) => start("open3", handles(args, 0, 1, 2), args.values(3)) },
  exports: ["open3"],
};

export const open2Module: ModuleDefinition = {
  version: "1.06",
  subs: { open2: (args) => start("open2", [...handles(args, 1, 0), newScalar(">&STDERR")], args.values(2)) },
  exports: ["open2"],
};
