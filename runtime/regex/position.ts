/** `pos`, where the next `/g` match of a variable starts. */
import { HINT_BYTES } from "../control/hints.js";
import { currentSite } from "../control/sites.js";
import { SUBJECT, View } from "../text/views.js";
import { toInteger, toPerlString } from "../values/coerce.js";
import { magicScalar, type Scalar } from "../values/scalar.js";
import { encodeUtf8 } from "../values/utf8.js";
import type { Item, PerlString, Value } from "../values/value.js";
import { textOf } from "../values/wide-string.js";

/** The variable that keeps the position. An argument that stood for a missing element leaves that to the element. */
export function keeperOf(target: Scalar): Scalar {
  return target.traits?.magic?.existing?.() ?? target;
}

/** As an offset in the subject, which may have become shorter. */
export function offsetOf(target: Item, subject: PerlString): number {
  const position = typeof target === "object" && target.isVariable ? keeperOf(target).traits?.position : undefined;
  return position === undefined ? 0 : Math.min(position, textOf(subject).length);
}

export function pos(target: Scalar): Value {
  const position = keeperOf(target).traits?.position;
  if (position === undefined) return undefined;
  const string = toPerlString(target.value);
  if (typeof string === "string") return position;
  const underBytes = (currentSite().hints & HINT_BYTES) !== 0;
  return underBytes ? encodeUtf8(string.text.slice(0, position)).length : string.indexAt(position);
}

function setPosition(target: Scalar, value: Value, operation: string): void {
  const traits = keeperOf(target).ensureTraits();
  traits.afterEmptyMatch = false;
  traits.position = undefined;
  if (value === undefined) return;
  const string = toPerlString(target.value, operation, SUBJECT);
  const wanted = toInteger(value, operation, 1);
  const index = Math.max(0, Math.min(string.length, wanted < 0 ? wanted + string.length : wanted));
  traits.position = typeof string === "string" ? index : string.offsetOf(index);
}

class Position extends View {
  constructor(private readonly target: Scalar) {
    super();
  }

  protected read(): Value {
    return pos(this.target);
  }

  protected write(value: Value, operation: string): void {
    setPosition(this.target, value, operation);
  }
}

/** `pos $target`, to assign to. */
export function posTarget(target: Scalar): Scalar {
  return magicScalar(new Position(target));
}

/** As in perl, it only tells whether there is anything to study. */
export function study(value: Value): boolean {
  return textOf(toPerlString(value, "study")) !== "";
}
