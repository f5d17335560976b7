/** The functions of POSIX that only call one of perl's own, such as `POSIX::sleep`. They are exported on request. */
import { callCode } from "../../control/call.js";
import { evalString } from "../../units/eval-string.js";
import type { Body, Code } from "../../values/code.js";
import { codeOf } from "../../values/dereference.js";

/** By their number of arguments. */
const WRAPPED = [
  "fork getlogin getpgrp getppid time wait",
  "abs alarm chdir cos exit exp getgrgid getgrnam getpwnam getpwuid gmtime localtime log rmdir sin sqrt stat system umask unlink",
  "atan2 chmod link mkdir rename waitpid",
  "chown fcntl",
];

const OTHERS = {
  kill: "CORE::kill($_[1], $_[0])",
  printf: "CORE::printf(STDOUT @_)",
  remove: "-d $_[0] ? CORE::rmdir($_[0]) : CORE::unlink($_[0])",
  sleep: "$_[0] - CORE::sleep($_[0])",
  sprintf: "CORE::sprintf(shift, @_)",
  utime: "CORE::utime($_[1], $_[2], $_[0])",
};

/** Perl's functions have no form that can be called by name, so each is compiled on its first call. */
function compiled(source: string): Body {
  let code: Code | undefined;
  return (args, want) => {
    if (code === undefined) (code = codeOf(evalString(`sub { ${source} }`, {}))).count++;
    return callCode(code, args.values(), want);
  };
}

export function builtinWrappers(): Record<string, Body> {
  const sources = WRAPPED.flatMap((names, count) => {
    const list = Array.from({ length: count }, (_, index) => `$_[${index}]`).join(", ");
    return names.split(" ").map((name) => [name, `CORE::${name}(${list})`]);
  });
  return Object.fromEntries([...sources, ...Object.entries(OTHERS)].map(([name, source]) => [name, compiled(source)]));
}
