/**
 * The registers of the backtracking matcher, and all that it must come back to. An entry of the stack is three numbers:
 * the instruction that left a choice and two numbers for it, or `RESTORE`, a register and the value to put back in it.
 */

export const RESTORE = -1;

export class Trail {
  readonly registers: Int32Array;
  stack = new Int32Array(48);
  height = 0;

  constructor(registerCount: number) {
    this.registers = new Int32Array(registerCount);
  }

  push(tag: number, first: number, second: number): void {
    const height = this.height;
    if (height === this.stack.length) {
      const larger = new Int32Array(height * 2);
      larger.set(this.stack);
      this.stack = larger;
    }
    const stack = this.stack;
    stack[height] = tag;
    stack[height + 1] = first;
    stack[height + 2] = second;
    this.height = height + 3;
  }

  /** Changes a register until the matcher backtracks past this point. */
  assign(register: number, value: number): void {
    const old = this.registers[register];
    if (old === value) return;
    this.push(RESTORE, register, old);
    this.registers[register] = value;
  }

  /** Notes the height of the stack in a register, for `cut` and `undo`. */
  setBarrier(register: number): void {
    this.push(RESTORE, register, this.registers[register]);
    this.registers[register] = this.height;
  }

  /** Drops the choices above a height. The registers keep their values. */
  cut(base: number): void {
    const { stack, height } = this;
    this.height = base;
    for (let entry = base; entry < height; entry += 3) {
      if (stack[entry] === RESTORE) this.push(RESTORE, stack[entry + 1], stack[entry + 2]);
    }
  }

  /** Drops the choices above a height, and puts the registers back. */
  undo(base: number): void {
    const { stack, registers } = this;
    while (this.height > base) {
      const entry = (this.height -= 3);
      if (stack[entry] === RESTORE) registers[stack[entry + 1]] = stack[entry + 2];
    }
  }
}
