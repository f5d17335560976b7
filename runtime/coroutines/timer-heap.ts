/** Timers, earliest first. Those of the same time keep their order. */

export interface Timer {
  /** As `performance.now()` counts. */
  readonly time: number;
  /** It runs inside the scheduler, so it does no more than make threads ready. */
  fire(): void;
  /** The heap sets this and `index`. */
  serial: number;
  /** Its place in the heap, or -1. */
  index: number;
}

function isBefore(first: Timer, second: Timer): boolean {
  return first.time < second.time || (first.time === second.time && first.serial < second.serial);
}

export class TimerHeap {
  private readonly heap: Timer[] = [];
  private serial = 0;

  get size(): number {
    return this.heap.length;
  }

  get earliest(): Timer | undefined {
    return this.heap.at(0);
  }

  add(timer: Timer): void {
    timer.serial = this.serial++;
    this.settle(timer, this.heap.push(timer) - 1);
  }

  remove(timer: Timer): void {
    if (timer.index < 0) return;
    const last = this.heap.pop()!;
    if (last !== timer) this.settle(last, timer.index);
    timer.index = -1;
  }

  takeDue(now: number): Timer[] {
    const due: Timer[] = [];
    for (let next = this.earliest; next !== undefined && next.time <= now; next = this.earliest) {
      this.remove(next);
      due.push(next);
    }
    return due;
  }

  /** Puts a timer into a free place, or as far up or down from there as it belongs. */
  private settle(timer: Timer, free: number): void {
    const { heap } = this;
    for (let index = free; ;) {
      const parent = (index - 1) >> 1;
      const left = 2 * index + 1;
      const child = left + 1 < heap.length && isBefore(heap[left + 1], heap[left]) ? left + 1 : left;
      const goesUp = index > 0 && isBefore(timer, heap[parent]);
      const other = goesUp ? parent : child < heap.length && isBefore(heap[child], timer) ? child : index;
      heap[index] = other === index ? timer : heap[other];
      heap[index].index = index;
      if (other === index) return;
      index = other;
    }
  }
}
