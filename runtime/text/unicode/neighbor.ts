/** A character of a text, as the rules for boundaries see it. */
import { roundedCodePointOf } from "../../values/code-points.js";
import { valueAt } from "./tables.js";

export class Neighbor {
  /** Negative outside the text. */
  readonly code: number;
  /** Its value of the property, or `edge` outside the text. */
  kind: string;

  constructor(
    private readonly property: string,
    private readonly text: string,
    private readonly at: number,
  ) {
    this.code = at < 0 || at >= text.length ? -1 : roundedCodePointOf(text, at);
    this.kind = this.code < 0 ? "edge" : valueAt(property, this.code);
  }

  /** `kinds` has a space between each two. */
  is(kinds: string): boolean {
    return ` ${kinds} `.includes(` ${this.kind} `);
  }

  get previous(): Neighbor {
    const { text, at } = this;
    return new Neighbor(this.property, text, at - (at > 1 && text.codePointAt(at - 2)! > 0xffff ? 2 : 1));
  }

  get next(): Neighbor {
    return new Neighbor(this.property, this.text, this.at + (this.code > 0xffff ? 2 : 1));
  }

  /** This one, or the nearest before it, that is of none of these kinds. */
  backOver(kinds: string): Neighbor {
    return passOver(this, kinds, "previous");
  }

  onOver(kinds: string): Neighbor {
    return passOver(this, kinds, "next");
  }
}

function passOver(first: Neighbor, kinds: string, way: "previous" | "next"): Neighbor {
  let found = first;
  while (found.is(kinds)) found = found[way];
  return found;
}
