/** One pattern in the program's text, and what it has given so far. */
import { HINT_UTF8 } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { admitText } from "../values/code-points.js";
import { isAscii } from "../values/utf8.js";
import { hasWideCharacter } from "../values/wide-string.js";
import type { Pattern } from "./pattern.js";
import { withDefaultFlags } from "./pragma.js";
import { Regexp } from "./qr.js";

const MOST_REMEMBERED = 500;

/** A tree with one level for each piece. */
class Outcome {
  pattern: Pattern | undefined = undefined;
  byPiece: Map<string | Pattern, Outcome> | undefined = undefined;
}

export class Template {
  readonly texts: readonly string[];
  readonly flags: string;
  readonly isWide: boolean;
  /** Whether it has no text of its own. */
  readonly isBare: boolean;
  /** The pattern, if it can never change. */
  fixed: Pattern | undefined = undefined;
  /** The pieces of the last use, and what they gave. */
  lastPieces: readonly unknown[] = [];
  last: Pattern | undefined = undefined;
  private outcomes: Outcome | undefined = undefined;
  private remembered = 0;

  constructor(strings: TemplateStringsArray) {
    const texts = [...strings.raw];
    const ending = texts.at(-1)!;
    const slash = ending.lastIndexOf("/");
    texts[texts.length - 1] = ending.slice(0, slash);
    texts[0] = texts[0].slice(1);
    const site = currentSite();
    const whole = admitText(texts.join(""));
    this.texts = texts;
    this.flags = withDefaultFlags(ending.slice(slash + 1), site);
    this.isWide = !isAscii(whole) && (hasWideCharacter(whole) || (site.hints & HINT_UTF8) !== 0);
    this.isBare = whole === "";
  }

  /** Where the pattern for these pieces is kept, if each is a byte string or a `qr` object. */
  outcomeOf(pieces: readonly unknown[]): Outcome | undefined {
    if (this.outcomes === undefined || this.remembered >= MOST_REMEMBERED) {
      this.outcomes = new Outcome();
      this.remembered = 0;
    }
    let outcome = this.outcomes;
    for (const piece of pieces) {
      const key = typeof piece === "string" ? piece : piece instanceof Regexp ? piece.pattern : undefined;
      if (key === undefined) return undefined;
      let next = (outcome.byPiece ??= new Map()).get(key);
      if (next === undefined) {
        outcome.byPiece.set(key, (next = new Outcome()));
        this.remembered++;
      }
      outcome = next;
    }
    return outcome;
  }
}

/** Its constructor makes a subclass put its fields on an object that exists already. */
// oxlint-disable-next-line typescript/no-extraneous-class
class Host {
  constructor(host: object) {
    return host;
  }
}

/** The strings of a template are frozen, but take a private field, which V8 reads five times as fast as a `WeakMap`. */
class Tagged extends Host {
  readonly #template: Template;

  constructor(strings: TemplateStringsArray, template: Template) {
    super(strings);
    this.#template = template;
  }

  static templateIn(strings: object): Template | undefined {
    return #template in strings ? strings.#template : undefined;
  }
}

/** For an engine that refuses the field. */
const untagged = new WeakMap<TemplateStringsArray, Template>();

function readTemplate(strings: TemplateStringsArray): Template {
  const known = untagged.get(strings);
  if (known !== undefined) return known;
  const template = new Template(strings);
  try {
    void new Tagged(strings, template);
  } catch {
    untagged.set(strings, template);
  }
  return template;
}

export function templateOf(strings: TemplateStringsArray): Template {
  return Tagged.templateIn(strings) ?? readTemplate(strings);
}
