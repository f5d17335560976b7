/** What a module's POD and comments say about it and its subs, as Markdown. */
import { decodeUtf8 } from "../../runtime/values/utf8.js";
import type { Source } from "../source.js";

const ENTITIES = new Map(Object.entries({ lt: "<", gt: ">", sol: "/", verbar: "|", quot: '"', amp: "&" }));
const INNERMOST_CODE = /([A-Z])(?:<{2,}\s+(.*?)\s+>{2,}|<((?:[^<>]|(?<![A-Z])<)*)>)/gs;
/** Keep the brackets that a code gives from being read as those of the code around it. */
const [LESS, GREATER] = ["\ue000", "\ue001"];

function readable(bytes: string): string {
  return (decodeUtf8(bytes) ?? bytes).replaceAll("\r", "");
}

function formatted(letter: string, text: string): string {
  if (letter === "C" || letter === "F") return `\`${text.replaceAll("`", "")}\``;
  if (letter === "L") return text.replace(/\|.*/s, "").replace(/^\//, "");
  if (letter === "E") return ENTITIES.get(text) ?? (Number(text) < 0xd800 ? String.fromCharCode(Number(text)) : text);
  return letter === "X" || letter === "Z" ? "" : text;
}

function withoutCodes(paragraph: string): string {
  const replace = (_: string, letter: string, spaced?: string, plain?: string): string =>
    formatted(letter, spaced ?? plain ?? "")
      .replaceAll("<", LESS)
      .replaceAll(">", GREATER);
  let text = paragraph;
  for (let before = ""; text !== before;) [before, text] = [text, text.replaceAll(INNERMOST_CODE, replace)];
  return text.replaceAll(LESS, "<").replaceAll(GREATER, ">");
}

/** `add`, `$cart->add($name)`, `Cart::add()` and `$sum = add(...)` are all about `add`. */
function namesIn(heading: string): string[] {
  const plain = withoutCodes(heading)
    .replaceAll("`", "")
    .replace(/^[*\s]+/, "");
  const parts = plain.replaceAll(/\([^)]*\)/g, "").split(/,|\//);
  const name = /^\s*(?:[^=]*=\s*)?(?:[$\w:]+(?:->|::))?&?([\p{L}_][\p{L}\w]*)\s*(?:$|[;$@%[{\\-]|[A-Z]{2})/u;
  return parts.flatMap((part) => name.exec(part)?.[1] ?? []);
}

export class Documentation {
  /** By the names in a heading: its paragraphs, up to the first that is prose. */
  private readonly sections = new Map<string, string[]>();

  constructor(private readonly source: Source) {
    let open: string[] | undefined;
    for (const [pod] of source.text.matchAll(/^=(?!cut)[a-z].*?(?:(?=^=cut\b)|$(?![^]))/gms)) {
      for (const paragraph of readable(pod).split(/\n(?:[ \t]*\n)+/)) open = this.read(paragraph.trimEnd(), open);
      open = undefined;
    }
  }

  /** Returns the section that is open after the paragraph. */
  private read(paragraph: string, open: string[] | undefined): string[] | undefined {
    const heading = /^=(?:head\d|item|method|func)\s+(.*)\n?([^]*)/.exec(paragraph);
    if (heading !== null) {
      // Headings that follow each other share their text.
      const section = open?.length === 0 && paragraph.startsWith("=item") ? open : [];
      for (const name of namesIn(heading[1])) if (!this.sections.get(name)?.length) this.sections.set(name, section);
      return heading[2] === "" ? section : this.read(heading[2], section);
    }
    if (open === undefined || paragraph === "" || paragraph.startsWith("=")) return open;
    if (/^\s/.test(paragraph)) {
      const indent = /^[ \t]*/.exec(paragraph)![0];
      if (open.length === 0)
        open.push(`\`\`\`perl\n${paragraph.replaceAll(new RegExp(`^${indent}`, "gm"), "")}\n\`\`\``);
      return open;
    }
    open.unshift(withoutCodes(paragraph));
    return undefined;
  }

  private commentAbove(offset: number): string {
    const lines: string[] = [];
    let line = this.source.lineAt(offset);
    if (/\S/.test(this.source.lineText(line).slice(0, this.source.columnAt(offset) - 1))) return "";
    while (--line > 0 && /^\s*#(?!!)/.test(this.source.lineText(line))) lines.unshift(this.source.lineText(line));
    const words = lines
      .map((each) => readable(each).replace(/^\s*#+ ?/, ""))
      .filter((each) => !/^[-=#*\s]+$/.test(each));
    return words.join("\n").trim();
  }

  /** `offset` is where the sub is defined, if the source shows that. */
  ofSub(name: string, offset?: number): string {
    const comment = offset === undefined ? "" : this.commentAbove(offset);
    return [...(this.sections.get(name) ?? []), comment].filter(Boolean).join("\n\n");
  }

  ofModule(): string {
    return ["NAME", "DESCRIPTION"].flatMap((heading) => this.sections.get(heading)?.slice(0, 1) ?? []).join("\n\n");
  }
}
