/** The main program as its switches make it. */
import type { ProgramSettings } from "../../runtime/internal.js";
import type { Diagnostic } from "../diagnostic.js";
import { singleQuoted, unicodeStatements, type Switches } from "./switches.js";

export interface MainSource {
  readonly text: string;
  /** What was put before the user's text. */
  readonly prefix: string;
  readonly settings: ProgramSettings;
}

/** `-s`: switches among the program's arguments set variables. */
const ARGUMENT_SWITCHES =
  "BEGIN { while (@ARGV && $ARGV[0] =~ /^-./s) { my $switch = substr shift(@ARGV), 1; last if $switch eq '-'; " +
  'my ($name, $value) = split /=/, $switch, 2; $name =~ s/(?<=.)-/_/g; *{"main::$name"} = \\($value //= 1) } }';

function splitStatement(separator: string | undefined): string {
  if (separator === undefined) return "our @F = split(' ');";
  return `our @F = split(${/^([/"']).*\1/s.test(separator) ? separator : singleQuoted(separator)});`;
}

/** Closes the loop of `-n` or `-p` where the code ends. */
function closeLoop(text: string, prints: boolean): string {
  const marker = text.search(/^__(?:END|DATA)__\b/m);
  const end = marker < 0 ? text.length : marker;
  const code = text.slice(0, end);
  const isInPod = (code.match(/^=[a-z]\w*/gm)?.at(-1) ?? "=cut") !== "=cut";
  const closing = prints ? ';} continue { print or die "-p destination: $!\\n" }' : ";}";
  return `${code}${code.endsWith("\n") ? "" : "\n"}${isInPod ? "=cut\n" : ""}${closing}${marker < 0 ? "" : "\n"}${text.slice(end)}`;
}

/** Reads the `#!` line into the switches too. */
export function mainSource(original: string, switches: Switches): MainSource {
  switches.readFirstLine(original);
  const { flags, include, modules, unicode } = switches;
  const variables = { ...switches.variables, ...(unicode > 0 && { "^UNICODE": String(unicode) }) };
  const loops = flags.has("n") || flags.has("p") || flags.has("a");
  const statements = [
    ...(flags.has("s") ? [ARGUMENT_SWITCHES] : []),
    ...unicodeStatements(unicode),
    ...modules,
    ...(flags.has("E") ? ["use feature ':5.36';"] : []),
    ...(loops ? ["LINE: while (defined($_ = readline ARGV)) {"] : []),
    ...(loops && flags.has("l") ? ["chomp;"] : []),
    ...(flags.has("a") ? [splitStatement(switches.separator)] : []),
  ];
  const forced = flags.has("W") || flags.has("X") ? { forcedWarnings: flags.has("W") } : {};
  const settings = { warnings: flags.has("w") || flags.has("W"), include, variables, ...forced };
  if (statements.length === 0) return { text: original, prefix: "", settings };
  const text = original.replace(/^\xef\xbb\xbf/, "");
  // The first line is shared where it can be, so that every line keeps its number.
  const isOnLineZero = modules.length > 0 || loops;
  const needsOwnLine =
    isOnLineZero || /^(?:=|#\s*line\b|__)/.test(text) || statements.some((statement) => statement.includes("\n"));
  const prefix = (isOnLineZero ? "#line 0\n" : "") + statements.join(" ") + (needsOwnLine ? "\n#line 1\n" : " ");
  return { text: prefix + (loops ? closeLoop(text, flags.has("p")) : text), prefix, settings };
}

/** A diagnostic of the main file, at its place in the text that the user wrote. */
export function withoutPrefix(diagnostic: Diagnostic, prefix: string): Diagnostic {
  const { line, column, sourceLine } = diagnostic;
  const lines = prefix.split("\n").length - 1;
  if (lines > 0) return { ...diagnostic, line: Math.max(1, line - lines) };
  if (line > 1 || column <= prefix.length) return diagnostic;
  return { ...diagnostic, column: column - prefix.length, sourceLine: sourceLine.slice(prefix.length) };
}
