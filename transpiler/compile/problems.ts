/** What goes wrong at compile time. */
import type { Problem } from "../diagnostic.js";

export function undeclaredVariable(name: string): Problem {
  return {
    code: "undeclared-variable",
    cause: `Global symbol "${name}" requires explicit package name (did you forget to declare "my ${name}"?)`,
    remedy: "Declare it with `my` or `our`, or mend its spelling.",
  };
}

/** For the message that a `use` or a `BEGIN` died with. */
export function compileTimeFailure(message: string): Problem {
  const cause = message.split("\n")[0].replace(/ \(@INC contains.*| at .* line \d+\.$/, "");
  if (message.startsWith("Can't locate loadable object") || /\bXS\b/.test(cause)) {
    return {
      code: "xs-module",
      cause,
      remedy: "Modules written in C cannot be converted: use a pure-Perl module in its place.",
    };
  }
  if (/^Can't locate \S+( in @INC| at )/.test(message)) {
    return { code: "missing-module", cause, remedy: "Name its folder with -I or in PERL5LIB, or install the module." };
  }
  return {
    code: "compile-time-failure",
    cause,
    remedy: "This ran at compile time, as it does under `perl -c`: mend the cause.",
  };
}
