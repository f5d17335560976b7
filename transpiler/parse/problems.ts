/** Everything that the parser refuses. Causes are in perl's words where perl has them. */
import type { Problem } from "../diagnostic.js";

function problem(code: string, cause: string, remedy: string, near: boolean = false): Problem {
  return { code, cause, remedy, near };
}

export const syntaxError = (): Problem =>
  problem(
    "syntax-error",
    "syntax error",
    "Look for a missing operator, semicolon or bracket just before this place.",
    true,
  );

/** `line` is that of the brace which seems to lack its end. */
export const missingBracket = (line?: number): Problem =>
  problem(
    "missing-bracket",
    "Missing right curly or square bracket",
    line === undefined ? "Close each `{` and `[` that is still open." : `Close the block that starts on line ${line}.`,
  );

export const runawayRemedy = (line: number): string => `Close the quote that starts on line ${line}.`;

/** `line` is that of an earlier one which seems to be too many. */
export const unmatchedBracket = (bracket: string, line?: number): Problem =>
  problem(
    "unmatched-bracket",
    `Unmatched right ${bracket === "}" ? "curly" : "square"} bracket`,
    `Remove ${line === undefined ? "it" : `the one on line ${line}`}, or add the one that opens it.`,
  );

export const tooManyErrors = (): Problem =>
  problem("too-many-errors", "The file has too many errors to read on", "Mend those before this place first.");

export const nestedTooDeeply = (limit: number): Problem =>
  problem(
    "nested-too-deeply",
    `Code is nested more than ${limit} levels deep`,
    "Move inner parts into variables or subs.",
  );

export function unrecognizedCharacter(text: string, before: string): Problem {
  const code = text.codePointAt(0) ?? 0;
  const escape = code > 255 ? `{${code.toString(16)}}` : code.toString(16).toUpperCase().padStart(2, "0");
  return problem(
    "unrecognized-character",
    `Unrecognized character \\x${escape}; marked by <-- HERE after ${before.slice(-10)}<-- HERE near column ${before.length + 1}`,
    "Remove it, or add `use utf8` if it is a letter of a name.",
  );
}

export const malformedUtf8 = (): Problem =>
  problem("malformed-utf8", "Malformed UTF-8 character (fatal)", "Save the file as UTF-8, or remove `use utf8`.");

export function unterminatedString(terminator: string): Problem {
  const quoted = terminator.includes('"') ? `'${terminator}'` : `"${terminator}"`;
  return problem(
    "unterminated-string",
    `Can't find string terminator ${quoted} anywhere before EOF`,
    "Add the terminator.",
  );
}

export const unterminated = (what: string): Problem =>
  problem("unterminated-construct", `${what} not terminated`, "Add the closing delimiter.");

export const unterminatedOpening = (what: string): Problem =>
  problem("unterminated-construct", `Unterminated ${what}`, "Add the closing delimiter.");

export const bareHeredoc = (): Problem =>
  problem("bare-heredoc", 'Use of bare << to mean <<"" is forbidden', "Name the terminator directly after `<<`.");

export const heredocIndentation = (line: number): Problem =>
  problem(
    "heredoc-indentation",
    `Indentation on line ${line} of here-doc doesn't match delimiter`,
    "Start each line with the terminator's indentation.",
  );

export const unknownModifier = (letter: string): Problem =>
  problem("bad-modifier", `Unknown regexp modifier "/${letter}"`, "Remove the letter, or put a space before it.", true);

export const exclusiveModifiers = (first: string, second: string): Problem =>
  problem(
    "bad-modifier",
    first !== second
      ? `Regexp modifiers "/${first}" and "/${second}" are mutually exclusive`
      : `Regexp modifier "/${first}" may ${first === "a" ? "appear a maximum of" : "not appear"} twice`,
    "Keep one of /a, /aa, /d, /l and /u.",
    true,
  );

export const negatedCopy = (operator: string): Problem =>
  problem("negated-copy", `Using !~ with ${operator}///r doesn't make sense`, "Use `=~`.", true);

export const finalDollar = (): Problem =>
  problem("final-dollar", "Final $ should be \\$ or $name", "Put a backslash before the `$`.");

export const missingBraces = (escape: string): Problem =>
  problem("bad-escape", `Missing braces on \\${escape}{}`, "Put the character's name or number in braces.");

export const missingRightBrace = (escape: string): Problem =>
  problem("bad-escape", `Missing right brace on \\${escape}{}`, "Add the `}`.");

export const emptyOctalEscape = (): Problem => problem("bad-escape", "Empty \\o{}", "Put octal digits in the braces.");

export const badCodePoint = (): Problem =>
  problem("bad-escape", "Invalid hexadecimal number in \\N{U+...}", "Write only hexadecimal digits after `U+`.");

export const badControlCharacter = (character: string): Problem =>
  problem(
    "bad-escape",
    character === ""
      ? "Missing control char name"
      : character === "{"
        ? 'Use ";" instead of "\\c{"'
        : 'Character following "\\c" must be printable ASCII',
    "Write the character as `\\x{...}`.",
  );

export const unknownCharacterName = (name: string): Problem =>
  problem("unknown-character-name", `Unknown charname '${name}'`, "Check the name, or write `\\N{U+...}`.");

export const beyondUnicode = (code: number | bigint): Problem =>
  problem(
    "beyond-unicode",
    `Code point 0x${code.toString(16).toUpperCase()} is beyond Unicode, which is not supported`,
    "Use code points up to 0x10FFFF.",
  );

export const illegalDigit = (base: string, digit: string): Problem =>
  problem("illegal-digit", `Illegal ${base} digit '${digit}'`, "Correct the digit, or remove the number's prefix.");

export const leadingZero = (): Problem =>
  problem("bad-variable-name", "Numeric variables with more than one digit may not start with '0'", "Remove the zero.");

export const tooManyArguments = (name: string): Problem =>
  problem(
    "too-many-arguments",
    `Too many arguments for ${name}`,
    "Remove arguments, or add parentheses to show where they end.",
    true,
  );

export const notEnoughArguments = (name: string): Problem =>
  problem("not-enough-arguments", `Not enough arguments for ${name}`, "Add the missing arguments.", true);

export const argumentType = (position: number, name: string, wanted: string, found: string): Problem =>
  problem(
    "argument-type",
    `Type of arg ${position} to ${name} must be ${wanted} (not ${found})`,
    "Pass what the prototype asks for.",
    true,
  );

export const malformedPrototype = (name: string, prototype: string): Problem =>
  problem(
    "malformed-prototype",
    `Malformed prototype for ${name}: ${prototype}`,
    "Correct the prototype, or turn on the `signatures` feature.",
  );

export const commaAfter = (what: string): Problem =>
  problem("comma-not-allowed", `No comma allowed after ${what}`, "Remove the comma, or add `()` to call a sub.");

export const notAKeyword = (name: string): Problem =>
  problem("not-a-keyword", `${name} is not a keyword`, "Check the spelling, or remove `CORE::`.");

export const cannotDeclare = (what: string, declarator: string): Problem =>
  problem("cannot-declare", `Can't declare ${what} in "${declarator}"`, "Declare plain variables only.", true);

export const globalDeclared = (variable: string, declarator: string): Problem =>
  problem(
    "cannot-declare",
    `Can't use global ${variable} in "${declarator}"`,
    "Use `local`, or choose another name.",
    true,
  );

export const qualifiedDeclared = (variable: string, declarator: string): Problem => {
  const subject = `${variable[0] === "&" ? "subroutine" : "variable"} ${variable}`;
  return problem(
    "cannot-declare",
    declarator === "our"
      ? `No package name allowed for ${subject} in "our"`
      : `"${declarator}" ${subject} can't be in a package`,
    "Remove the package from the name.",
    true,
  );
};

export const noSuchClass = (name: string): Problem =>
  problem("no-such-class", `No such class ${name}`, "Load the class first, or remove its name.", true);

export const featureOff = (what: string, feature: string): Problem =>
  problem("feature-off", `The experimental ${what} feature is not enabled`, `Add \`use feature "${feature}"\`.`);

export const multidimensionalKey = (): Problem =>
  problem(
    "feature-off",
    "Multi-dimensional hash lookup is disabled",
    "Join the keys with `join($;, ...)`, or take a slice with `@`.",
    true,
  );

export const aliasingOff = (): Problem =>
  problem("feature-off", "Experimental aliasing via reference not enabled", 'Add `use feature "refaliasing"`.');

export const continueAfterAliasing = (): Problem =>
  problem(
    "outside-subset",
    "A continue block is not supported where the loop variable is a reference",
    "Move its statements into the loop.",
  );

export const missingLoopSigil = (): Problem =>
  problem("missing-loop-sigil", "Missing $ on loop variable", "Name a scalar variable.");

export const elseif = (): Problem => problem("syntax-error", "elseif should be elsif", "Write `elsif`.");

export const missingSubName = (declarator: string): Problem =>
  problem("bad-sub", `Missing name in "${declarator} sub"`, "Name the sub.");

export const illegalSub = (name: string | undefined): Problem =>
  problem(
    "bad-sub",
    `Illegal declaration of ${name ? `subroutine ${name}` : "anonymous subroutine"}`,
    "Follow it with a block.",
  );

export const badSignature = (cause: string): Problem =>
  problem(
    "bad-signature",
    cause,
    "List mandatory parameters, then optional ones, then at most one array or hash.",
    true,
  );

export const useInExpression = (keyword: string): Problem =>
  problem(
    "use-in-expression",
    `"${keyword}" not allowed in expression`,
    "End the statement before it with a semicolon.",
  );

export const fileTooLarge = (megabytes: number): Problem =>
  problem(
    "file-too-large",
    `The file has more than ${megabytes} MB of code`,
    "Split it, or move its data after `__DATA__` or into a file that it reads.",
  );

export const nameTooLong = (): Problem => problem("name-too-long", "Identifier too long", "Shorten the name.");

export const badNameAfter = (start: string): Problem =>
  problem("syntax-error", `Bad name after ${start}`, "Complete the name, or put an operator after it.");

export const invalidVersion = (fault: string): Problem =>
  problem("invalid-version", `Invalid version format (${fault})`, "Write a version such as `1.02` or `v1.2.3`.", true);

export const missingCommaAfterFirst = (name: string): Problem =>
  problem(
    "syntax-error",
    `Missing comma after first argument to ${name} function`,
    "Add the comma, or use a block.",
    true,
  );

export const notModifiable = (what: string): Problem =>
  problem("not-assignable", `Can't modify ${what}`, "Only variables, elements and slices can be changed.", true);

export const listAndScalarAssigned = (): Problem =>
  problem("not-assignable", "Assignment to both a list and a scalar", "Put parentheses around the scalar.", true);

export const notAReference = (sigil: string): Problem =>
  problem(
    "not-a-reference",
    `Can't use ${sigil === "@" ? "an array" : "a hash"} as a reference`,
    "Write `$` for the sigil, and an arrow only after a reference.",
  );

export const declaredInFalseCondition = (): Problem =>
  problem("cannot-declare", "This use of my() in false conditional is no longer allowed", "Use a `state` variable.");

export const unsafeAfterErrors = (): Problem =>
  problem("unsafe-after-errors", "BEGIN not safe after errors--compilation aborted", "Mend the errors before it.");

export const requiredWithColons = (name: string): Problem =>
  problem("syntax-error", `Bareword in require must not start with a double-colon: "${name}"`, "Remove the colons.");

export const requiredInAngles = (): Problem =>
  problem("syntax-error", "<> at require-statement should be quotes", "Put the file's name in quotes.");

export const attributeSeparator = (character: string): Problem =>
  problem(
    "syntax-error",
    `Invalid separator character ${character === "'" ? `"'"` : `'${character}'`} in attribute list`,
    "Separate attributes by a space or a colon.",
    true,
  );

export const emptyAttributeList = (): Problem =>
  problem("syntax-error", "Use of := for an empty attribute list is not allowed", "Write `=` alone.");

export const namedConst = (): Problem =>
  problem("bad-sub", ":const is not permitted on named subroutines", "Use an anonymous sub, or `use constant`.", true);

export const noDigits = (base: string): Problem =>
  problem("illegal-digit", `No digits found for ${base} literal`, "Add digits after the prefix.", true);

export const sequenceInList = (escape: string): Problem =>
  problem("bad-escape", `${escape} must not be a named sequence in transliteration operator`, "Use `s///` for it.");

export const scalarForAggregate = (name: string): Problem =>
  problem("argument-type", `Experimental ${name} on scalar is now forbidden`, "Dereference it with `@` or `%`.");

export const conflictMarker = (marker: string): Problem => ({
  ...problem("syntax-error", "Version control conflict marker", "Finish the merge."),
  where: `near "${marker}"`,
});

export const removedVariable = (name: string): Problem =>
  problem(
    "bad-variable-name",
    `$${name} is no longer supported as of Perl 5.30`,
    name === "*" ? "Use the /m modifier." : "Format numbers with `sprintf`.",
  );
