/** The tree as text: laid out TypeScript for people, or bare JavaScript to run at once. */
import type { Code, Line, Scope } from "./tree.js";

/** Stands for a newline inside a template literal, which indenting must leave alone. */
export const LITERAL_NEWLINE = "\0";

/** What is left of a line of 120 columns beside a statement's mark. */
const WIDTH = 110;
const LEAST_WIDTH = 70;
/** Deeper code is indented no further, which keeps the size of a long chain of calls linear. */
const MOST_INDENTS = 40;
const PRECEDENCE: Readonly<Record<string, number | undefined>> = {
  "=": 1,
  "??": 3,
  "||": 3,
  "&&": 4,
  "===": 8,
  "!==": 8,
  "<": 9,
  ">": 9,
  "<=": 9,
  ">=": 9,
  "+": 11,
  "-": 11,
};
const [ANYWHERE, CHOICE, PREFIX, MEMBER] = [0, 2, 14, 17];

function precedenceOf(code: Code): number {
  switch (code.form) {
    case "infix":
      return PRECEDENCE[code.operator] ?? ANYWHERE;
    case "choice":
      return CHOICE;
    case "arrow":
      return 1;
    case "prefix":
      return code.operator === "..." ? MEMBER : PREFIX;
    case "atom":
      return code.text.startsWith("-") ? PREFIX : MEMBER;
    default:
      return MEMBER;
  }
}

function openCount(scopes: readonly Scope[]): number {
  return scopes.filter((scope) => scope.isUsed && !scope.isImplied).length;
}

/** Perl's text must stay a comment: nothing in it may end a line, or speak to the compiler. */
export function commentText(line: string): string {
  return line
    .replaceAll(/[\0\r\n\u2028\u2029]/g, " ")
    .replaceAll("@ts-", "@ts\u2011")
    .trimEnd();
}

export class Printer {
  /** How many blocks and lists are open. */
  private blocks = 0;
  private lists = 0;

  constructor(private readonly language: "typescript" | "javascript") {}

  print(lines: readonly Line[]): string {
    return this.lines(lines).join("\n").replaceAll(LITERAL_NEWLINE, "\n");
  }

  private indent(text: string): string {
    const isFlat = this.language === "javascript" || this.blocks + this.lists > MOST_INDENTS;
    return isFlat ? text : text.replaceAll(/^(?=.)/gm, "  ");
  }

  private get width(): number {
    return Math.max(LEAST_WIDTH, WIDTH - 2 * this.blocks);
  }

  private code(code: Code, least: number = ANYWHERE): string {
    this.lists++;
    const text = this.bareCode(code);
    this.lists--;
    return precedenceOf(code) < least ? `(${text})` : text;
  }

  private bareCode(code: Code): string {
    switch (code.form) {
      case "atom":
        return code.text;
      case "call": {
        const callee = this.code(code.callee, MEMBER);
        const operands = code.operands.map((operand) => this.code(operand, 1));
        return callee + this.list("(", operands, ")", "", callee.length < 40 ? callee : "");
      }
      case "member":
        return `${this.code(code.object, MEMBER)}.${code.name}`;
      case "index":
        return `${this.code(code.object, MEMBER)}[${code.index}]`;
      case "prefix":
        return code.operator + this.code(code.operand, code.operator === "..." ? 1 : PREFIX);
      case "infix":
        return this.infix(code);
      case "choice":
        return this.choice(code);
      case "array":
        return this.list(
          "[",
          code.members.map((member) => this.code(member, 1)),
          "]",
        );
      case "object": {
        const entries = code.entries.map(([key, value]) => `${key}: ${this.code(value, 1)}`);
        return entries.length === 0 ? "{}" : this.list("{", entries, "}", " ");
      }
      case "arrow":
        return `(${code.parameters.join(", ")}) => ${this.arrowBody(code.body)}`;
      case "template": {
        const inside = code.values.map((value, index) => `\${${this.code(value)}}${code.pieces[index + 1]}`);
        return `${code.tag}\`${code.pieces[0]}${inside.join("")}\``;
      }
    }
  }

  /** A long chain of them has a line for each case. */
  private choice(code: Code): string {
    const cases: [string, string][] = [];
    let rest = code;
    for (; rest.form === "choice"; rest = rest.whenFalse)
      cases.push([this.code(rest.condition, CHOICE + 1), `? ${this.code(rest.whenTrue, CHOICE + 1)}`]);
    const last = this.code(rest, CHOICE);
    const [first, ...more] =
      cases.length === 1 ? cases[0] : cases.map((parts, index) => (index > 0 ? ": " : "") + parts.join(" "));
    const parts = [first, ...more, `: ${last}`];
    return this.isLong(parts) ? `${first}\n${this.indent(parts.slice(1).join("\n"))}` : parts.join(" ");
  }

  private infix(code: Code & { form: "infix" }): string {
    const own = precedenceOf(code);
    // JavaScript does not let `??` stand beside `&&` or `||` without parentheses, and readers like them for both.
    const side = (operand: Code, least: number): string => {
      const mixes = operand.form === "infix" && own <= 4 && own > 1 && operand.operator !== code.operator;
      return this.code(operand, mixes && precedenceOf(operand) <= 4 ? MEMBER : least);
    };
    const isAssociative = own <= 4 && code.right.form === "infix" && code.right.operator === code.operator;
    const [left, right] = [side(code.left, own), side(code.right, isAssociative || own === 1 ? own : own + 1)];
    const breaks = own > 1 && own <= 4 && this.isLong([left.slice(left.lastIndexOf("\n") + 1), right]);
    return breaks ? `${left}\n${this.indent(`${code.operator} ${right}`)}` : `${left} ${code.operator} ${right}`;
  }

  private isLong(parts: readonly string[]): boolean {
    if (this.language === "javascript") return false;
    return parts.reduce((total, part) => total + (part.search(/[\n\0]/) + 1 || part.length) + 2, 0) > this.width;
  }

  /** A long list fills as many lines as it needs. */
  private list(
    open: string,
    members: readonly string[],
    close: string,
    padding: string = "",
    before: string = "",
  ): string {
    if (members.length < 2 || !this.isLong([before, ...members]))
      return open + padding + members.join(", ") + padding + close;
    const rows: string[] = [];
    for (const member of members) {
      const last = rows.at(-1);
      if (last !== undefined && !last.includes("\n") && last.length + member.length < this.width)
        rows[rows.length - 1] += ` ${member},`;
      else rows.push(`${member},`);
    }
    return `${open}\n${this.indent(rows.join("\n"))}\n${close}`;
  }

  private arrowBody(body: readonly Line[]): string {
    const inner = body.length === 1 && body[0].form === "group" && body[0].comment === undefined ? body[0].lines : body;
    if (inner.length === 1 && inner[0].form === "return" && inner[0].value !== undefined)
      return this.code(inner[0].value, 1);
    return this.block(body, true);
  }

  private block(body: readonly Line[], mayInline: boolean = false): string {
    const { lists } = this;
    [this.blocks, this.lists] = [this.blocks + 1, 0];
    const lines = this.lines(body);
    [this.blocks, this.lists] = [this.blocks - 1, lists];
    const opens = body[0]?.form === "enter" && openCount([body[0].scope]) > 0 ? ` ${lines.shift()}` : "";
    if (lines[0] === "") lines.shift();
    if (lines.length === 0) return opens === "" ? "{}" : `{${opens} }`;
    const closes = opens !== "" && lines.at(-1) === "leave();" ? `${lines.pop()} ` : "";
    const text = lines.join("\n");
    if (mayInline && opens === "" && text.length < this.width - 35 && !/\n|\/\//.test(text)) return `{ ${text} }`;
    return `{${opens}\n${this.indent(text)}\n${closes}}`;
  }

  private lines(lines: readonly Line[]): string[] {
    const printed: string[] = [];
    for (const line of lines) {
      const text = this.line(line);
      if (
        text !== "" ||
        (line.form === "blank" && this.language === "typescript" && printed.length > 0 && printed.at(-1) !== "")
      )
        printed.push(text);
    }
    return printed;
  }

  private declaration(line: Line & { form: "declare" }): string {
    const annotation = this.language === "typescript" && line.annotation !== undefined ? `: ${line.annotation}` : "";
    return `${line.name}${annotation}${line.value === undefined ? "" : ` = ${this.code(line.value, 1)}`}`;
  }

  /** Declarations that follow each other share their keyword. */
  private together(lines: readonly Line[]): string {
    let text = "";
    let previous: Line | undefined;
    for (const line of lines) {
      const joins = line.form === "declare" && previous?.form === "declare" && previous.keyword === line.keyword;
      const next = joins ? this.declaration(line) : this.line(line);
      if (next === "") continue;
      const room = previous?.form === "do" && text.length < 16;
      const lastLine = text.slice(text.lastIndexOf("\n") + 1);
      // A statement of several lines shares them with nothing but its mark.
      const isApart = !joins && (next.includes("\n") || /^[})\]]/.test(lastLine));
      const breaks = !room && (isApart || this.isLong([lastLine, next]));
      const gap = text === "" ? "" : breaks ? (joins ? "\n  " : "\n") : " ";
      text = joins ? `${text.slice(0, -1)},${gap}${next};` : text + gap + next;
      previous = line;
    }
    return text;
  }

  private line(line: Line): string {
    switch (line.form) {
      case "do":
        return `${this.code(line.code)};`;
      case "declare":
        return `${line.keyword} ${this.declaration(line)};`;
      case "if":
        return this.conditional(line);
      case "for": {
        const condition = line.condition === undefined ? "" : this.code(line.condition);
        if (line.start.length === 0 && line.steps.length === 0)
          return `${condition === "" ? "for (;;)" : `while (${condition})`} ${this.block(line.body)}`;
        const steps = line.steps.map((step) => this.code(step)).join(", ");
        return `for (${this.together(line.start) || ";"} ${condition};${steps && ` ${steps}`}) ${this.block(line.body)}`;
      }
      case "forOf":
        return `for (const ${line.name} of ${this.code(line.list)}) ${this.block(line.body, true)}`;
      case "doWhile":
        return `do ${this.block(line.body)} while (${this.code(line.condition)});`;
      case "block":
        return this.block(line.body);
      case "label":
        return `${line.label}: ${this.line(line.line)}`;
      case "jump":
        return `${line.keyword}${line.label === undefined ? "" : ` ${line.label}`};`;
      case "return":
        return line.value === undefined ? "return;" : `return ${this.code(line.value)};`;
      case "try":
        return `try ${this.block(line.body)} catch (${line.name}) ${this.block(line.handler)}`;
      case "switch": {
        const cases = line.cases.map(([label, body]) => `case ${label}:\n${this.indent(this.lines(body).join("\n"))}`);
        return `switch (${this.code(line.subject)}) {\n${this.indent(cases.join("\n"))}\n}`;
      }
      case "enter":
        return openCount([line.scope]) > 0 ? `${line.name}();` : "";
      case "leave": {
        const count = openCount(line.scopes);
        return count === 0 ? "" : `leave(${count === 1 ? "" : count});`;
      }
      case "group": {
        const comment = line.comment === undefined ? "" : this.comment([line.comment], false);
        return [this.together(line.lines), comment].filter((text) => text !== "").join(" ");
      }
      case "comment":
        return this.comment(line.lines, line.isDocumentation);
      case "blank":
        return "";
    }
  }

  private conditional(line: Line & { form: "if" }): string {
    const head = `if (${this.code(line.condition)})`;
    const [only] = line.then;
    const isShort = line.braces !== true && line.otherwise.length === 0;
    if (isShort && line.then.length === 1 && ["do", "return", "jump"].includes(only.form)) {
      const action = this.line(only);
      const fits = only.form === "jump" || !((head + action).includes("\n") || this.isLong([head, action]));
      return fits ? `${head} ${action}` : `${head} {\n${this.indent(action)}\n}`;
    }
    const then = isShort ? this.shortBlock(line.then) : this.block(line.then);
    if (line.otherwise.length === 0) return `${head} ${then}`;
    const isChain = line.otherwise.length === 1 && line.otherwise[0].form === "if";
    return `${head} ${then} else ${isChain ? this.line(line.otherwise[0]) : this.block(line.otherwise)}`;
  }

  private shortBlock(body: readonly Line[]): string {
    const shown = body.filter((line) => line.form !== "leave" || openCount(line.scopes) > 0);
    if (shown.length === 1 && shown[0].form === "jump") return this.line(shown[0]);
    return this.block([{ form: "group", lines: body }], true);
  }

  private comment(lines: readonly string[], isDocumentation: boolean): string {
    if (this.language === "javascript" || lines.length === 0) return "";
    const safe = lines.map(commentText);
    if (!isDocumentation) return safe.map((line) => `//${/^[^ ]/.test(line) ? " " : ""}${line}`).join("\n");
    const inner = safe.map((line) => line.replace(/^ /, "").replaceAll("*/", "*\\/"));
    return inner.length === 1
      ? `/** ${inner[0]} */`
      : `/**\n${inner.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */`;
  }
}
