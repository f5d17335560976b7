/**
 * Perl searches an operator's operands from the left for the undefined variable. If it first meets an element whose key
 * is a variable, and that is missing, it blames that: `$h{$k} . $x` says `$h{"k"}` for `$x`.
 */
import { declares, operandsOf } from "../../parse/children.js";
import { expressionsOf } from "../../parse/statement-parts.js";
import type { Element, Expression } from "../../parse/syntax.js";
import type { Source, Sources } from "./sources.js";

const MOST_SUSPECTS = 4;

export class Search {
  /** Whether each has surely been read, and so has left its miss. */
  readonly suspects = new Map<Element, boolean>();
  /** By name: how many suspects come before a variable or an element. */
  private readonly met = new Map<string, number>();

  constructor(private readonly sources: Sources) {}

  private meet(name: string): void {
    if (!this.met.has(name)) this.met.set(name, this.suspects.size);
  }

  pass(written: Expression, isRead: boolean = true, isMade: boolean = false): void {
    const node = this.sources.survivorOf(written);
    if (node.kind === "call" || node.kind === "methodCall" || node.kind === "reference") return;
    if (node.kind === "dereference" && node.sigil !== "$") return;
    if (node.kind === "variable") return this.meet(this.sources.variableName(node));
    if (node.kind === "element") {
      if (node.container.kind !== "variable") return;
      const subscript = this.sources.subscriptOf(node);
      this.meet(/^[?*]$/.test(subscript) ? this.sources.variableName(node.container) : this.sources.nameOf(node));
      if (subscript === "?" && !isMade && this.suspects.size < MOST_SUSPECTS) this.suspects.set(node, isRead);
      return;
    }
    const made = node.kind === "assignment" || node.kind === "increment" || node.kind === "local" ? node.target : node;
    const isChoice =
      node.kind === "conditional" || ("operator" in node && /^(&&|\|\||\/\/)$/.test(node.operator ?? ""));
    const isUnread = node.kind === "builtin" && (node.name === "exists" || node.name === "delete");
    const operands = node.kind === "assignment" && node.operator ? [node.target, node.value] : operandsOf(node);
    const block = "block" in node ? node.block : "body" in node && node.body.kind === "block" ? node.body : undefined;
    for (const inner of block?.statements.flatMap(expressionsOf) ?? []) {
      // What it declares cannot be reached from outside.
      if (inner === undefined || declares(inner)) break;
      this.pass(inner, false);
    }
    for (const [index, operand] of operands.entries()) {
      if (node.kind === "substitution" && operand === node.replacement) continue;
      const isBody = "body" in node && operand === node.body;
      this.pass(operand, isRead && !isBody && !isUnread && (!isChoice || index === 0), operand === made);
      if (isUnread && operand.kind === "element" && operand.key.kind !== "variable") this.pass(operand.key, isRead);
    }
  }

  /** Those that perl meets before it finds the source. */
  before({ name, read, isSought }: Source): Element[] {
    if (!isSought || name === "-") return [];
    const [, container, bracket] = /^\$(.+?)([[{])/.exec(name) ?? [];
    const places = [name, `${bracket === "{" ? "%" : "@"}${container}`].map((each) => this.met.get(each) ?? Infinity);
    return [...this.suspects.keys()].slice(0, Math.min(...places)).filter((suspect) => suspect !== read);
  }
}
