/** Declarations that hide others, variables that a named sub cannot share, and globals that are named once. */
import type { Lexical, SubKind, Variable } from "../environment.js";

interface OpenSub {
  readonly kind: SubKind;
  /** How many scopes were open before it. */
  readonly depth: number;
  /** The outer variables that it has already taken hold of. */
  readonly captured: Set<Lexical>;
}

interface Declared {
  readonly variable: Variable;
  /** How many statements had ended before it. */
  readonly statement: number;
}

/** These have a meaning to perl itself. */
const NEVER_ALONE =
  /::(?:[^A-Za-z\x80-\uffff][^:]*|[ab]|ARGV|ARGVOUT|DATA|ENV|EXPORT\w*|INC|ISA|SIG|STD(?:IN|OUT|ERR)|VERSION|)$/;

export class NameWarnings<Mention> {
  private readonly scopes = [new Map<string, Declared>()];
  private readonly subs: OpenSub[] = [];
  private readonly owners = new Map<Lexical, OpenSub>();
  private statement = 0;
  /** By full name: the only mention so far, or nothing if there were several. */
  private readonly mentions = new Map<string, Mention | undefined>();

  constructor(private readonly warn: (category: string, message: string, start: number) => void) {}

  /** A sub's body shares the scope of its signature. */
  enterScope(): void {
    const sub = this.subs.at(-1);
    const isBody = sub !== undefined && this.scopes.length === sub.depth + 1;
    this.scopes.push(new Map(isBody ? this.scopes.at(-1) : undefined));
  }

  leaveScope(): void {
    this.scopes.pop();
  }

  enterSub(kind: SubKind): void {
    this.subs.push({ kind, depth: this.scopes.length, captured: new Set() });
  }

  leaveSub(): void {
    this.subs.pop();
  }

  endStatement(): void {
    this.statement++;
  }

  declare(declarator: string, key: string, variable: Variable, start: number): void {
    const sub = this.subs.at(-1);
    const here = this.scopes.at(-1)!;
    const earlier = here.get(key);
    if (earlier !== undefined && (variable.kind === "lexical" || earlier.variable.kind === "lexical")) {
      const what = `"${declarator}" ${key[0] === "&" ? "subroutine" : "variable"} ${key}`;
      const where = earlier.statement === this.statement ? "statement" : "scope";
      this.warn("shadow", `${what} masks earlier declaration in same ${where}`, start);
    } else if (this.scopes.slice(sub?.depth).some((scope) => scope.get(key)?.variable === variable)) {
      this.warn("shadow", `"our" variable ${key} redeclared`, start);
      if (earlier?.variable !== variable) this.warn("shadow", '\t(Did you mean "local" instead of "our"?)\n', start);
    }
    here.set(key, { variable, statement: this.statement });
    if (variable.kind === "global") this.mention(variable.name, undefined);
    else if (sub !== undefined) this.owners.set(variable, sub);
  }

  /** A sub that is compiled once takes hold of outer variables then, before the sub that owns them has run. */
  use(variable: Lexical, start: number): void {
    const owner = this.owners.get(variable);
    if (owner === undefined || owner === this.subs.at(-1) || owner.kind === "once") return;
    const holder = this.subs
      .slice(this.subs.indexOf(owner) + 1)
      .find(({ kind }) => kind === "named" || kind === "once");
    if (holder === undefined || holder.captured.has(variable)) return;
    holder.captured.add(variable);
    const subject = `${variable.sigil === "&" ? "Subroutine" : "Variable"} "${variable.sigil}${variable.name}"`;
    if (owner.kind === "closure") this.warn("closure", `${subject} is not available`, start);
    else if (variable.declarator === "my") this.warn("closure", `${subject} will not stay shared`, start);
  }

  /** Without a `mention`, the name is cleared of suspicion. */
  mention(name: string, mention: Mention | undefined): void {
    this.mentions.set(name, this.mentions.has(name) ? undefined : mention);
  }

  *usedOnce(): Generator<[string, Mention]> {
    for (const [name, mention] of this.mentions)
      if (mention !== undefined && !NEVER_ALONE.test(name)) yield [name, mention];
  }
}
