/** What `substr`, `vec` and `pos` give to assign to. Such a view warns in the name of the operator that is using it. */
import { state } from "../control/state.js";
import type { Scalar, ScalarMagic } from "../values/scalar.js";
import type { Value } from "../values/value.js";

const ASSIGNMENT = "scalar assignment";

/** In its warnings, the variable that it looks into is operand 0, and the assigned value operand 1. */
/** The position of its string among the operands of the operator that uses a view, for warnings. */
export const SUBJECT = 2;

export abstract class View implements ScalarMagic {
  reader = ASSIGNMENT;
  writer = ASSIGNMENT;

  get typeName(): string {
    return "LVALUE";
  }

  protected abstract read(operation: string): Value;
  protected abstract write(value: Value, operation: string): void;

  get(): Value {
    const { frame, site } = state;
    if (frame?.code === undefined || frame.site !== site || this.reader !== ASSIGNMENT) return this.read(this.reader);
    // A sub is copying its arguments, by a statement that has no record. Its pragmas count, and not the caller's.
    state.site = frame.code.site;
    const value = this.read("list assignment");
    state.site = site;
    return value;
  }

  set(_: Scalar, value: Value): void {
    const operation = this.writer;
    this.reader = this.writer = ASSIGNMENT;
    this.write(value, operation);
  }
}

/** Before an operator reads a variable that may be a view. */
export function readBy(operation: string, target: Scalar): Scalar {
  const magic = target.traits?.magic;
  if (magic instanceof View) magic.reader = operation;
  return target;
}

/** Before an operator reads and writes it. */
export function changedBy(operation: string, target: Scalar): Scalar {
  const magic = target.traits?.magic;
  if (magic instanceof View) magic.reader = magic.writer = operation;
  return target;
}
