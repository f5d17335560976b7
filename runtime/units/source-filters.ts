/**
 * Source filters. Perl reads each line through them as it parses. Here a filter runs over all the text after the line
 * that adds it, and the translation starts again on the result; where it is taken off, the rest is put back as it was.
 */
import { call } from "../control/call.js";
import { fail } from "../control/errors.js";
import { local } from "../control/local.js";
import { method } from "../control/method-call.js";
import { enter, leave } from "../control/scope.js";
import { mainGlob } from "../symbols/special-variables.js";
import { systemBytes } from "../system/paths.js";
import { toInteger } from "../values/coerce.js";
import { retain } from "../values/lifetime.js";
import type { Value } from "../values/value.js";

const topic = mainGlob("_");

/** Takes the latest filter off, if it is none. */
export type FilterChange = SourceFilter | undefined;

/** What the running step has asked for. */
export const filterChanges: { ofStep: FilterChange[] | undefined } = { ofStep: undefined };

let running: SourceFilter | undefined;

export class SourceFilter {
  private input = "";
  private position = 0;
  private isOn = true;
  /** After each call: how long the whole text was, and how much of the input had been read. */
  private readonly marks: [end: number, position: number][] = [];

  /** A sub, or an object with the method `filter`. */
  constructor(
    private readonly callee: Value,
    private readonly isSub: boolean,
  ) {
    retain(callee);
  }

  /** A line, or a block of at most this size. */
  read(size: number): string {
    const lineEnd = size > 0 ? this.position + size : this.input.indexOf("\n", this.position) + 1;
    return this.input.slice(this.position, (this.position = Math.min(lineEnd || Infinity, this.input.length)));
  }

  stop(): void {
    this.isOn = false;
  }

  /** Nothing at the end. */
  private next(): string | undefined {
    enter();
    const variable = local(topic(), "");
    const status = toInteger((this.isSub ? call(this.callee) : method(this.callee, "filter")) ?? 0);
    const text = systemBytes(variable.value ?? "");
    leave();
    return status > 0 || (status === 0 && text !== "") ? text : undefined;
  }

  /** The whole text, filtered from an offset up to its data. */
  apply(text: string, from: number): string {
    const outer = running;
    let result = text.slice(0, from);
    [this.input, running] = [text.slice(from), this];
    try {
      while (this.isOn) {
        const piece = this.next();
        if (piece === undefined) return result;
        result += piece;
        this.marks.push([result.length, this.position]);
        if (/^__(?:END|DATA)__\b/m.test(piece)) break;
      }
      return result + this.input.slice(this.position);
    } finally {
      running = outer;
    }
  }

  /** The whole text, without what the filter made after it had given the part up to an offset. */
  withdraw(text: string, from: number): string {
    const mark = this.marks.find(([end]) => end >= from);
    return mark === undefined ? text : text.slice(0, mark[0]) + this.input.slice(mark[1]);
  }
}

export function addFilter(callee: Value, isSub: boolean): void {
  filterChanges.ofStep?.push(new SourceFilter(callee, isSub));
}

export function removeFilter(): void {
  if (running === undefined) filterChanges.ofStep?.push(undefined);
  else running.stop();
}

/** Appends to `$_`, and gives its length, or 0 at the end. */
export function readForFilter(size: number): number {
  const text = (running ?? fail("filter_read was called outside a source filter")).read(size);
  if (text === "") return 0;
  const whole = systemBytes(topic().value ?? "") + text;
  topic().set(whole);
  return whole.length;
}
