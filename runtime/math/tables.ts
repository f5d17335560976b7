/** Values of the elementary functions at evenly spaced points. Each is worked out on first use, in fixed point. */

const PLACES = 128n;
const ONE = 1n << PLACES;
const PI = 0x3_243f6a88_85a308d3_13198a2e_03707344n;

/** An entry is two numbers: the value, rounded, and what that left over. */
export class Table {
  private readonly parts: Float64Array;

  /** The first part keeps no more than `places` binary places. */
  constructor(
    size: number,
    private readonly places: number,
    private readonly valueAt: (index: bigint) => bigint,
  ) {
    this.parts = new Float64Array(2 * size).fill(NaN);
  }

  high(index: number): number {
    const known = this.parts[2 * index];
    return Number.isNaN(known) ? this.fill(index) : known;
  }

  /** Only after `high`. */
  low(index: number): number {
    return this.parts[2 * index + 1];
  }

  private fill(index: number): number {
    const value = this.valueAt(BigInt(index));
    const dropped = PLACES - BigInt(this.places);
    const high = Number((value >> dropped) << dropped);
    this.parts[2 * index + 1] = Number(value - BigInt(high)) / Number(ONE);
    return (this.parts[2 * index] = high / Number(ONE));
  }
}

/** `ln(above / below)`, by the series of the inverse hyperbolic tangent. */
function logarithmOf(above: bigint, below: bigint): bigint {
  const [rise, run] = [above - below, above + below];
  let sum = 0n;
  for (let power = (2n * ONE * rise) / run, order = 1n; power !== 0n; order += 2n) {
    sum += power / order;
    power = (power * rise * rise) / (run * run);
  }
  return sum;
}

/** The terms of the exponential series, with signs that repeat every four. */
function series(x: bigint, signs: readonly bigint[]): bigint {
  let sum = 0n;
  for (let term = ONE, order = 0; term !== 0n; term = (term * x) / (ONE * BigInt(++order)))
    sum += signs[order % 4] * term;
  return sum;
}

function sineAt(index: bigint): bigint {
  if (index >= 128n) return -sineAt(index - 128n);
  return series((PI * index) / 128n, [0n, 1n, 0n, -1n]);
}

/** `2 ** (index / 128)`. */
export const POWERS_OF_TWO = new Table(128, 52, (index) =>
  series((logarithmOf(2n, 1n) * index) / 128n, [1n, 1n, 1n, 1n]),
);
/** `ln(index / 128)`. A first part can be added to a multiple of that of `ln 2` without rounding. */
export const LOGARITHMS = new Table(193, 35, (index) => logarithmOf(index, 128n));
/** `sin(pi * index / 128)`. A first part times a number of 24 bits is exact. */
export const SINES = new Table(256, 28, sineAt);
