/** JavaScript names for Perl's. No name hides another that is in scope, or one of the runtime's. */
import * as runtime from "../../runtime/index.js";

const JAVASCRIPT_WORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof var void while with yield undefined NaN Infinity`;
const EMITTED_WORDS =
  "args want at on file runtime signal thrown load sites perl Load SiteTable Value Item Result Scalar PerlArray PerlHash Glob";

let reserved: Set<string> | undefined;

export function isJavaScriptWord(name: string): boolean {
  return JAVASCRIPT_WORDS.split(/\s+/).includes(name);
}

const PUNCTUATION_NAMES: Readonly<Record<string, string | undefined>> = {
  "@": "EVAL_ERROR",
  "!": "ERRNO",
  "/": "INPUT_RECORD_SEPARATOR",
  "\\": "OUTPUT_RECORD_SEPARATOR",
  ",": "OUTPUT_FIELD_SEPARATOR",
  '"': "LIST_SEPARATOR",
  ";": "SUBSCRIPT_SEPARATOR",
  ".": "INPUT_LINE_NUMBER",
  "|": "OUTPUT_AUTOFLUSH",
  "0": "PROGRAM_NAME",
  "?": "CHILD_ERROR",
  $: "PROCESS_ID",
  "&": "MATCH",
  "`": "PREMATCH",
  "'": "POSTMATCH",
  "+": "LAST_MATCH_END",
  "-": "LAST_MATCH_START",
  "]": "OLD_PERL_VERSION",
  "^V": "PERL_VERSION",
  "^W": "WARNING",
  "^H": "HINTS",
  "^O": "OSNAME",
  "^X": "EXECUTABLE_NAME",
  "^S": "EXCEPTIONS_BEING_CAUGHT",
  "^T": "BASETIME",
};

function identifierFor(name: string): string {
  const word = (Object.hasOwn(PUNCTUATION_NAMES, name) ? PUNCTUATION_NAMES[name]! : name)
    .replace(/^\^/, "")
    .replaceAll(/(?:[^\w\p{L}]|[^\0-\ud7ff]|\P{ID_Continue})+/gu, "_");
  return /^\d|^$/.test(word) ? `$${word}` : word;
}

const SUFFIXES: Readonly<Record<string, string | undefined>> = { "@": "Array", "%": "Hash", "&": "Sub" };

export class Identifiers {
  /** The first is the unit's own. */
  private readonly scopes: string[][] = [[]];
  private readonly taken = new Set<string>();

  within<Result>(emit: () => Result): Result {
    this.scopes.push([]);
    const result = emit();
    for (const name of this.scopes.pop()!) this.taken.delete(name);
    return result;
  }

  get depth(): number {
    return this.scopes.length - 1;
  }

  /** `sigil` chooses the way out of a clash; `alternative` is tried before numbers are. */
  allocate(perlName: string, sigil: string = "", depth: number = this.depth, alternative?: string): string {
    reserved ??= new Set([...`${JAVASCRIPT_WORDS} ${EMITTED_WORDS}`.split(/\s+/), ...Object.keys(runtime)]);
    const isFree = (name: string): boolean => !this.taken.has(name) && !reserved!.has(name);
    const word = identifierFor(perlName);
    const second =
      alternative === undefined
        ? sigil === "$"
          ? `$${word}`
          : word + (SUFFIXES[sigil] ?? "")
        : identifierFor(alternative);
    const marked = alternative !== undefined && sigil === "" && reserved.has(word) ? [`$${word}`] : [];
    let name = [word, ...marked, second].find(isFree);
    for (let count = 2; name === undefined; count++) if (isFree(word + count)) name = word + count;
    this.taken.add(name);
    this.scopes[depth].push(name);
    return name;
  }
}
