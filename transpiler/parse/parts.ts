/** Collects the parts of a string or a pattern, and wraps those under `\U`, `\l`, `\Q` and their like. */
import { builtin, string } from "./nodes.js";
import type { Expression, PatternCode } from "./syntax.js";

export type Part = Expression | PatternCode;

const FUNCTION_OF_ESCAPE: Readonly<Record<string, string>> = {
  U: "uc",
  L: "lc",
  F: "fc",
  Q: "quotemeta",
  u: "ucfirst",
  l: "lcfirst",
};

interface Group {
  readonly escape: string;
  readonly start: number;
  readonly parts: Expression[];
}

/** The parts as one string. */
export function joined(start: number, parts: readonly Expression[]): Expression {
  if (parts.length === 0) return string(start, "");
  return parts.length === 1 && parts[0].kind === "string"
    ? { ...parts[0], start }
    : { kind: "interpolation", start, parts };
}

export class Parts {
  private readonly parts: Part[] = [];
  private readonly open: Group[] = [];

  get depth(): number {
    return this.open.length;
  }

  /** Whether a `\E` would end anything. `\u` and `\l` end by themselves, with their first part. */
  get awaitsEnd(): boolean {
    return this.open.some(({ escape, parts }) => !"ul".includes(escape) || parts.length === 0);
  }

  add(part: Expression): void {
    const parts: Part[] = this.open.at(-1)?.parts ?? this.parts;
    const last = parts.at(-1);
    if (part.kind === "string" && last?.kind === "string")
      parts[parts.length - 1] = string(last.start, last.value + part.value, last.wide || part.wide);
    else parts.push(part);
  }

  /** Only where no case escape is open. */
  addCode(code: PatternCode): void {
    this.parts.push(code);
  }

  /** The letter after the backslash. `\E` ends the innermost of `\U`, `\L`, `\F` and `\Q`. */
  changeCase(escape: string, start: number): void {
    if (escape === "E") {
      while (/[ul]/.test(this.close() ?? ""));
      return;
    }
    if ("ULF".includes(escape)) while (this.open.some((group) => "ULF".includes(group.escape))) this.close();
    this.open.push({ escape, start, parts: [] });
  }

  finish(): readonly Part[] {
    while (this.close());
    return this.parts;
  }

  private close(): string | undefined {
    const group = this.open.pop();
    if (group?.parts.length) {
      const { start, escape, parts } = group;
      this.add(builtin(start, FUNCTION_OF_ESCAPE[escape], [parts.length === 1 ? parts[0] : joined(start, parts)]));
    }
    return group?.escape;
  }
}
