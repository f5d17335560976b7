/** `rand` and `srand`. The generator is POSIX's `drand48`, so that a seed gives the numbers that it gives in perl. */
import { warnByDefault } from "../control/warnings.js";
import { toFloat, toNumber } from "../values/coerce.js";
import { EXACT_FROM, fromBigInt, LARGEST_UNSIGNED } from "../values/numbers.js";
import type { Value } from "../values/value.js";

/** The 48 bits of state and the multiplier 0x5DEECE66D are kept in halves, whose products a double holds exactly. */
const HALF = 2 ** 24;
const MULTIPLIER_HIGH = 0x5de;
const MULTIPLIER_LOW = 0xece66d;
const INCREMENT = 0xb;

const generator = { high: 0, low: 0, isSeeded: false };

function seedWith(seed: number): void {
  generator.high = seed >>> 8;
  generator.low = ((seed & 0xff) << 16) | 0x330e;
  generator.isSeeded = true;
}

/** From 0 up to but not including 1. */
export function nextRandom(): number {
  if (!generator.isSeeded) srand();
  const { high, low } = generator;
  const lowProduct = low * MULTIPLIER_LOW + INCREMENT;
  generator.low = lowProduct & (HALF - 1);
  generator.high = (Math.floor(lowProduct / HALF) + high * MULTIPLIER_LOW + low * MULTIPLIER_HIGH) & (HALF - 1);
  return (generator.high * HALF + generator.low) / (HALF * HALF);
}

export function rand(limit?: Value): number {
  const scale = limit === undefined ? 1 : toFloat(limit, "rand");
  return nextRandom() * (scale === 0 ? 1 : scale);
}

function seedOf(value: Value): bigint {
  const number = toNumber(value, "srand");
  if (typeof number === "bigint") return number < 0n ? -number : number;
  if (Math.abs(number) < EXACT_FROM) return BigInt(Math.trunc(Math.abs(number)));
  warnByDefault("overflow", "Integer overflow in srand");
  return LARGEST_UNSIGNED;
}

/** Returns the seed. */
export function srand(value?: Value): Value {
  const seed = seedOf(value ?? Math.floor(Math.random() * 2 ** 32));
  seedWith(Number(BigInt.asUintN(32, seed)));
  return seed === 0n ? "0 but true" : fromBigInt(seed);
}
