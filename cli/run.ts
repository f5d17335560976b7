/** `perl2ts run`. All strings are bytes. */
import { readFileSync } from "node:fs";
import { startProgram } from "../runtime/main-program.js";
import type { ProgramOptions } from "../runtime/units/program.js";
import { saveCompiledCode } from "../transpiler/cache/translations.js";
import { compileUnit, rememberModes } from "../transpiler/compile/compile-unit.js";
import { diagnosticBehind } from "../transpiler/compile/failures.js";
import { mainSource, withoutPrefix } from "../transpiler/compile/main-source.js";
import { MODES, turnOn } from "../transpiler/compile/modes.js";
import { perlLibrary } from "../transpiler/compile/perl-library.js";
import { Switches, unicodeBits, UsageError } from "../transpiler/compile/switches.js";
import { formatDiagnostic } from "../transpiler/diagnostic.js";
import { packageVersion, say } from "./messages.js";
import * as perl from "../runtime/internal.js";

const HELP = `Usage: perl2ts run [switches] [--] [FILE | -] [arguments]

Translates a Perl program and runs it. The switches are perl's:
  -e CODE, -E CODE   a line of the program; -E turns on all features
  -I DIR             look for modules in DIR
  -M[-]MOD, -m[-]MOD "use" or "no" a module first
  -w                 turn on warnings
  -W, -X             all warnings or none, whatever the pragmas say
  -c                 compile only (runs BEGIN and use)
  -n, -p             loop over the input's lines; -p prints each
  -a, -F PATTERN     split each line into @F (no space after -F)
  -l[OCTAL]          chomp the input, and end each print with a newline
  -0[OCTAL], -g      set the input's record separator; -g reads whole files
  -i[SUFFIX]         edit the input files in place
  -C[LIST]           take standard handles, files or arguments as UTF-8
  -s                 turn switches after FILE into variables
  -x                 skip the text before the #!perl line
  -T, -t             accepted, but taint checks are not made
These are found from the modules that a program loads, and can be forced:
  --resumable        let coroutines switch in any sub, as Coro needs
  --reflective       keep every block and the name of every variable, as PadWalker needs

Examples:
  perl2ts run -Ilib t/basic.t
  perl2ts run -lane 'print $F[0]' access.log
`;

function readProgram(file: string): string {
  try {
    return perl.sourceText(readFileSync(file === "-" ? 0 : Buffer.from(file, "latin1")));
  } catch (error) {
    perl.setErrno(error);
    throw new UsageError(`Can't open perl script "${file}": ${perl.toText(perl.glob("main::!").scalar.value)}`);
  }
}

function embeddedProgram(text: string): string {
  const start = text.search(/^#!.*perl/m);
  if (start < 0) throw new UsageError("No Perl script found in input");
  return text.slice(start);
}

function readEnvironment(switches: Switches): void {
  const { PERL_UNICODE } = process.env;
  if (PERL_UNICODE !== undefined) switches.unicode ||= unicodeBits(PERL_UNICODE);
  const words = (process.env.PERL5OPT ?? "").split(/\s+/).filter(Boolean);
  for (const word of words.map((each) => perl.encodeUtf8(each.replace(/^-?/, "-")))) {
    if (!/^-[CDIMTUWdmtw]/.test(word)) throw new UsageError(`Illegal switch in PERL5OPT: ${word.slice(0, 2)}.`);
    switches.read([word]);
  }
}

/** Shows the place, the source line and the remedy in place of perl's first line, where a translation knows them. */
function explain(message: perl.PerlString, file: string, prefix: string): perl.PerlString {
  const text = perl.textOf(message);
  const diagnostic = diagnosticBehind(text);
  // A `die` in a `BEGIN` block is the program's own, and so are its words.
  if (diagnostic === undefined || diagnostic.code === "compile-time-failure") return message;
  const shown = formatDiagnostic(diagnostic.file === file ? withoutPrefix(diagnostic, prefix) : diagnostic);
  const further = diagnostic.perlMessage.replace(/^.*\n?/, "");
  return perl.fromText(text.replace(diagnostic.perlMessage, () => shown + further));
}

/** For the parent of `$^X`, which may read the message. Perl reads on after these errors, and then sums up. */
function inPerlsWords(message: perl.PerlString, file: string): perl.PerlString {
  const text = perl.textOf(message);
  const found = diagnosticBehind(text);
  const isQueued = found?.near || ["undeclared-variable", "bareword-not-allowed"].includes(found?.code ?? "");
  if (!isQueued || found?.file !== file || !text.endsWith(found.perlMessage) || text.includes("BEGIN not safe"))
    return message;
  const summary = perl.program.checkOnly ? `${file} had` : `Execution of ${file} aborted due to`;
  return perl.fromText(`${text}${summary} compilation errors.\n`);
}

/** Ends the process, now or from the event loop. */
export function run(args: string[], isPerl: boolean): void {
  const words = perl.argumentBytes(args);
  const switches = new Switches();
  switches.read(words);
  const { flags, code } = switches;
  if (flags.has("h") || flags.has("v")) {
    say(
      1,
      flags.has("h") ? HELP : `This is perl2ts ${packageVersion()}, which runs the language of perl 5.36 (v5.36.0).\n`,
    );
    process.exit(0);
  }
  readEnvironment(switches);
  const file = code.length > 0 ? "-e" : (words.shift() ?? "-");
  const whole = code.length > 0 ? `${code.join("\n")}\n` : readProgram(file);
  const { text, prefix, settings } = mainSource(flags.has("x") ? embeddedProgram(whole) : whole, switches);
  if (flags.has("T") || flags.has("t")) say(2, "perl2ts: taint checks are not made\n");
  perl.program.checkOnly = flags.has("c");
  for (const mode of MODES) if (flags.has(mode)) turnOn(mode);
  const options: ProgramOptions = {
    ...settings,
    library: perlLibrary(),
    name: file,
    arguments: words,
    load: () => compileUnit({ kind: "main", file, text }),
    explain: (message) => (isPerl ? inPerlsWords(message, file) : explain(message, file, prefix)),
  };
  startProgram(options, () => {
    rememberModes();
    saveCompiledCode();
  });
}
