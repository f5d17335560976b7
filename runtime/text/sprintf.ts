/** `sprintf`. */
import { fail, failUnsupported } from "../control/errors.js";
import { warnIf } from "../control/warnings.js";
import { characterOf } from "../values/code-points.js";
import { PerlHash } from "../values/hash.js";
import { toFloat, toInteger, toNumber, toSigned, toText, toUnsigned } from "../values/coerce.js";
import { addressOf, Referent } from "../values/counted.js";
import { formatNumber } from "../values/numbers.js";
import { numericOf, Scalar, valueOf } from "../values/scalar.js";
import { encodeUtf8 } from "../values/utf8.js";
import { flatten, type Item, type ListOf, type Numeric, type PerlString, type Value } from "../values/value.js";
import { textOf, WideString, withFlag } from "../values/wide-string.js";
import { codePointsOf, sliceCharacters, stringOperand, usesBytes } from "./characters.js";
import { exponentNotation, fixedNotation, generalNotation, hexadecimalNotation } from "./float-digits.js";
import { NEXT, NONE, parseFormat, type Directive, type Source } from "./sprintf-format.js";
import { formatSimply, padding, SPACES, ZEROS } from "./sprintf-simple.js";

const FLOATS = "feEgGFaA";
/** Perl refuses a width, a precision or an index from this on. */
const LARGEST_NUMBER = 2 ** 62;

function radixOf(conversion: string): number {
  switch (conversion) {
    case "x":
    case "X":
    case "p":
      return 16;
    case "o":
    case "O":
      return 8;
    case "b":
    case "B":
      return 2;
    default:
      return 10;
  }
}

function isSigned(conversion: string): boolean {
  return conversion === "d" || conversion === "i" || conversion === "D";
}

/** One run of a format over its arguments. */
class Formatter {
  flagged = false;
  /** How many arguments were taken in order. */
  taken = 0;
  /** The position of the latest argument among the operands, for warnings. */
  private position = 0;
  /** Of the directive in hand, with those that come from arguments filled in. */
  private width = 0;
  private precision = -1;
  private left = false;

  constructor(
    private readonly operation: string,
    private readonly values: readonly Item[],
  ) {}

  /** Whether there is such an argument. */
  private moveTo(source: Source): boolean {
    if (source >= LARGEST_NUMBER) this.failOverflow();
    this.position = source === NEXT ? ++this.taken : source;
    return this.position <= this.values.length;
  }

  private take(source: Source, read: (item: Item) => Value = valueOf): Value {
    if (this.moveTo(source)) return read(this.values[this.position - 1]);
    warnIf("missing", `Missing argument in ${this.operation}`);
    return false;
  }

  private takeInteger(source: Source): number {
    return toInteger(this.take(source, numericOf), this.operation, this.position);
  }

  private stringOf(value: Value): PerlString {
    if (typeof value === "string") return value;
    const string = stringOperand(value, this.operation, this.position);
    if (typeof string !== "string") this.flagged = true;
    return string;
  }

  /** `before` is the output so far. */
  render(directive: Directive, before: string): string {
    const { conversion } = directive;
    if (conversion === "") return this.invalid(directive);
    const joiner = directive.joinerSource === NONE ? "." : textOf(this.stringOf(this.take(directive.joinerSource)));
    this.measure(directive);
    if (conversion === "%") return this.string(directive, "%");
    if (conversion === "n") return this.storeLength(directive.source, before);
    const value = this.take(directive.source, directive.isVector || "sp".includes(conversion) ? valueOf : numericOf);
    if (directive.isVector) return this.vector(directive, value, joiner);
    switch (conversion) {
      case "s":
        return this.string(directive, this.stringOf(value));
      case "d":
        return this.integer(directive, value);
      case "c":
        return this.character(directive, toNumber(value, this.operation, this.position));
      case "p":
        return this.integer(directive, value instanceof Referent ? addressOf(value) : unnamedAddress());
      default:
        return FLOATS.includes(conversion) ? this.float(directive, value) : this.integer(directive, value);
    }
  }

  private storeLength(source: Source, output: string): string {
    if (!this.moveTo(source)) fail(`Missing argument for %n in ${this.operation}`);
    const target = this.values[this.position - 1];
    if (!(target instanceof Scalar))
      failUnsupported('"%n" anywhere but in a literal format of sprintf, with a variable,');
    target.set(new WideString(output).length);
    return "";
  }

  private measure(directive: Directive): void {
    const width = directive.widthSource === NONE ? directive.width : this.takeInteger(directive.widthSource);
    this.precision =
      directive.precisionSource === NONE ? directive.precision : this.takeInteger(directive.precisionSource);
    this.left = directive.left || width < 0;
    this.width = Math.abs(width);
    if (Math.max(this.width, Math.abs(this.precision)) >= LARGEST_NUMBER) this.failOverflow();
    const isFloat = FLOATS.includes(directive.conversion);
    if (isFloat && Math.max(this.width, this.precision) >= 2 ** 31) fail("Numeric format result too large");
  }

  private failOverflow(): never {
    return fail(`Integer overflow in format string for ${this.operation}`);
  }

  private invalid({ written }: Directive): string {
    const shown = written.replace(/[^ -~]/g, (odd) => `\\${odd.charCodeAt(0).toString(8).padStart(3, "0")}`);
    warnIf("printf", `Invalid conversion in ${this.operation}: ${written === "%" ? "end of string" : `"${shown}"`}`);
    return written;
  }

  /** Zeros go between the prefix and the body. `size` is that of both, in characters. */
  private pad(prefix: string, body: string, size: number, zeros: boolean): string {
    const gap = this.width - size;
    if (gap <= 0) return prefix + body;
    if (this.left) return prefix + body + padding(SPACES, gap);
    return zeros ? prefix + padding(ZEROS, gap) + body : padding(SPACES, gap) + prefix + body;
  }

  private string(directive: Directive, whole: PerlString): string {
    if (this.width === 0 && this.precision < 0) return textOf(whole);
    const string = this.precision < 0 ? whole : sliceCharacters(whole, 0, this.precision);
    return this.pad("", textOf(string), string.length, directive.zeros);
  }

  private character(directive: Directive, number: Numeric): string {
    if (!Number.isFinite(Number(number))) fail(`Cannot printf ${toText(number)} with 'c'`);
    const code = toUnsigned(number);
    if (code > 255 && usesBytes()) return this.string(directive, characterOf(code & 0xffn));
    if (code > 255) this.flagged = true;
    if (code <= 255 || this.precision === 0) return this.string(directive, characterOf(code));
    // Perl measures a wide character by its bytes here.
    return this.pad("", characterOf(code), encodeUtf8(characterOf(code)).length, directive.zeros);
  }

  private notFinite(directive: Directive, number: number): string {
    const text = number === Infinity && directive.plus !== "" ? "+Inf" : formatNumber(number);
    return this.pad("", text, text.length, directive.zeros);
  }

  private integer(directive: Directive, value: Value): string {
    const number = toNumber(value, this.operation, this.position);
    const signed = isSigned(directive.conversion);
    // A number that a double holds exactly needs no 64-bit arithmetic, unless it must wrap.
    if (
      typeof number === "number" &&
      number < 2 ** 53 &&
      number > (signed ? -(2 ** 53) : -1) &&
      directive.bits === 64
    ) {
      return this.digits(directive, number <= -1 ? "-" : signed ? directive.plus : "", Math.trunc(Math.abs(number)));
    }
    if (typeof number === "number" && !Number.isFinite(number)) return this.notFinite(directive, number);
    if (!signed) return this.digits(directive, "", BigInt.asUintN(directive.bits, toUnsigned(number)));
    const wrapped = BigInt.asIntN(directive.bits, toSigned(number));
    return wrapped < 0n ? this.digits(directive, "-", -wrapped) : this.digits(directive, directive.plus, wrapped);
  }

  private digits({ conversion, alternate, zeros }: Directive, sign: string, size: number | bigint): string {
    const radix = radixOf(conversion);
    let digits = radix === 10 ? `${size}` : size.toString(radix);
    let prefix = sign;
    if (conversion === "X") digits = digits.toUpperCase();
    if (alternate && digits !== "0" && (radix === 16 || radix === 2))
      prefix += conversion === "p" ? "0x" : `0${conversion}`;
    if (this.precision >= 0) digits = (digits === "0" ? "" : digits).padStart(this.precision, "0");
    if (alternate && radix === 8 && digits[0] !== "0") digits = `0${digits}`;
    return this.pad(prefix, digits, prefix.length + digits.length, zeros && this.precision < 0);
  }

  private vector(directive: Directive, value: Value, joiner: string): string {
    const isVersion =
      value instanceof PerlHash && value.stash !== undefined && value.has("version") && value.has("original");
    const codes = isVersion
      ? (toText(value.get("original")).match(/\d+/g) ?? []).map(Number)
      : codePointsOf(textOf(stringOperand(value, this.operation, this.position)));
    const sign = isSigned(directive.conversion) ? directive.plus : "";
    return codes.map((code, index) => this.digits(directive, index === 0 ? sign : "", code)).join(joiner);
  }

  private float(directive: Directive, value: Value): string {
    const number = toFloat(value, this.operation, this.position);
    if (!Number.isFinite(number)) return this.notFinite(directive, number);
    const { conversion, alternate } = directive;
    const size = Math.abs(number);
    const places = this.precision < 0 ? 6 : this.precision;
    let prefix = number < 0 || Object.is(number, -0) ? "-" : directive.plus;
    let body: string;
    if (conversion === "f" || conversion === "F") body = fixedNotation(size, places, alternate);
    else if (conversion === "e" || conversion === "E") body = exponentNotation(size, places, alternate);
    else if (conversion === "g" || conversion === "G") body = generalNotation(size, places, alternate);
    else {
      body = hexadecimalNotation(size, this.precision, alternate);
      prefix += conversion === "a" ? "0x" : "0X";
    }
    if (conversion < "a") body = body.toUpperCase();
    return this.pad(prefix, body, prefix.length + body.length, directive.zeros);
  }
}

/** For `%p` of a plain value, which has no address here. */
function unnamedAddress(): number {
  return addressOf(new PerlHash());
}

/** `operation` is `sprintf` or `printf`, for the warnings. */
export function formatValues(operation: string, format: Value, values: readonly Item[]): PerlString {
  const simple = typeof format === "string" ? formatSimply(format, values) : undefined;
  return simple ?? formatInGeneral(operation, format, values);
}

function formatInGeneral(operation: string, format: Value, values: readonly Item[]): PerlString {
  const template = stringOperand(format, operation, 0);
  const { directives, tail, takesAllInOrder } = parseFormat(textOf(template));
  const formatter = new Formatter(operation, values);
  let text = "";
  for (let index = 0; index < directives.length; index++) {
    text += directives[index].before;
    text += formatter.render(directives[index], text);
  }
  if (takesAllInOrder && formatter.taken < values.length) warnIf("redundant", `Redundant argument in ${operation}`);
  return withFlag(text + tail, formatter.flagged || typeof template !== "string");
}

export function sprintf(format: Item, ...list: ListOf<Item>): PerlString {
  return formatValues("sprintf", valueOf(format), flatten(list));
}
