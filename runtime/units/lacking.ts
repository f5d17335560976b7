/**
 * What happens when a bundle lacks a part. Perl code takes a `die` in `require` for a module that is not installed, and
 * goes on another way. So this ends the program instead, as `exit` does, which no `eval` catches.
 */
import { placeSuffix } from "../control/errors.js";
import { writeDiagnostic } from "../io/diagnostics.js";
import { fromText } from "../values/wide-string.js";
import { partName } from "./parts.js";
import { exit } from "./program.js";

/** The names of the registry, which a bundle does not hold. */
export const WHOLE_MODULES =
  "attributes B B::Deparse B::Hooks::EndOfScope base builtin bytes Carp Carp::Heavy charnames Config constant Coro " +
  "Coro::AnyEvent Coro::Channel Coro::RWLock Coro::Semaphore Coro::SemaphoreSet Coro::Signal Coro::Specific " +
  "Coro::State Coro::Timer Devel::Hints Devel::Pragma DynaLoader Encode Encode::Alias Encode::Byte Encode::CN " +
  "Encode::JP Encode::KR Encode::TW Encode::Unicode Errno Exporter Exporter::Heavy Fcntl feature Guard Hash::Util " +
  "integer IPC::Open2 IPC::Open3 lib List::Util locale mro overload overloading PadWalker parent PerlIO::encoding " +
  "PerlIO::scalar POSIX re Scalar::Util Scope::Context Scope::Upper Storable strict Sub::Util subs Sys::Hostname " +
  "Time::HiRes UNIVERSAL utf8 vars version warnings warnings::register XSLoader";
export const NATIVE_HALVES =
  "Class::XSAccessor Compress::Raw::Zlib Cwd Data::Dumper Digest::MD5 Digest::SHA File::Glob Filter::Util::Call " +
  "Hash::Util::FieldHash IO MIME::Base64 Socket Time::Piece Unicode::Collate Unicode::Normalize";

export function lack(what: string, remedy: string): never {
  writeDiagnostic(fromText(`This bundle was made without ${what}${placeSuffix()}${remedy}\n`));
  return exit(255);
}

/** `name` is what `entry` exports the part as. */
export function lackPart(what: string, name: string, entry: string = "perl2ts/modules"): never {
  return lack(
    what,
    `Import \`${name}\` from "${entry}", add it to the \`needs\` in a converted file's \`perlFile\`, and bundle again.`,
  );
}

/** For a module that has not been provided. `names` is one of the two lists. */
export function lackIfAmong(names: string, packageName: string): void {
  if (names.split(" ").includes(packageName)) lackPart(`the built-in module ${packageName}`, partName(packageName));
}
