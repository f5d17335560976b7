/** From data to Storable's format. */
import { callCode } from "../../control/call.js";
import { fail, warn } from "../../control/errors.js";
import { Buffer } from "../../host/node.js";
import { regexpIn } from "../../regex/qr.js";
import { glob, GlobValue } from "../../symbols/glob.js";
import { findMethod } from "../../symbols/methods.js";
import type { Stash } from "../../symbols/stash.js";
import { PerlArray } from "../../values/array.js";
import { describeReference, isTrue, isWide, toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { PerlHash } from "../../values/hash.js";
import { LARGEST_SIGNED } from "../../values/numbers.js";
import { overloadsOf } from "../../values/overload.js";
import { asCreated } from "../../values/remembered.js";
import { Scalar, ScalarReference } from "../../values/scalar.js";
import { encodeUtf8 } from "../../values/utf8.js";
import { LIST, toList, VersionString, type Item, type Numeric, type Value } from "../../values/value.js";
import { fromText, hasWideCharacter } from "../../values/wide-string.js";
import { restrictionOf } from "../restricted-hash.js";
import {
  cloningArgument,
  HookFlag,
  KeyFlag,
  MAJOR_VERSION,
  Marker,
  MINOR_VERSION,
  NATIVE_LAYOUT,
  RESTRICTED_HASH,
} from "./format.js";

const scratch = Buffer.alloc(8);

export class Writer {
  private output: string;
  private itemCount = 0;
  private readonly numbers = new Map<Referent | Scalar, number>();
  private readonly classNumbers = new Map<Stash, number>();
  private readonly isCanonical = isTrue(glob("Storable::canonical").value);
  /** How deep each may lie. A negative number sets no limit. */
  private readonly mostArrays = toInteger(glob("Storable::recursion_limit").value);
  private readonly mostHashes = toInteger(glob("Storable::recursion_limit_hash").value);
  private depth = 0;

  constructor(
    private readonly isNetworkOrder: boolean,
    private readonly isCloning: boolean,
  ) {
    this.output = String.fromCharCode(MAJOR_VERSION * 2 + Number(isNetworkOrder), MINOR_VERSION);
    if (!isNetworkOrder) this.output += NATIVE_LAYOUT;
  }

  image(root: Referent): string {
    this.referent(root);
    return this.output;
  }

  private byte(code: number): void {
    this.output += String.fromCharCode(code);
  }

  private word(number: number, isBigEndian: boolean = this.isNetworkOrder): void {
    if (isBigEndian) scratch.writeInt32BE(number);
    else scratch.writeInt32LE(number);
    this.output += scratch.toString("latin1", 0, 4);
  }

  private size(number: number, isLong: boolean): void {
    if (isLong) this.word(number);
    else this.byte(number);
  }

  private sized(bytes: string, isLong: boolean): void {
    this.size(bytes.length, isLong);
    this.output += bytes;
  }

  private marked(bytes: string, short: number, long: number): void {
    this.byte(bytes.length > 255 ? long : short);
    this.sized(bytes, bytes.length > 255);
  }

  /** Numbers a thing that is new, or writes the number of one that is not and says so. */
  private isRepeated(thing: Referent | Scalar): boolean {
    const number = this.numbers.get(thing);
    if (number === undefined) {
      this.numbers.set(thing, this.itemCount++);
      return false;
    }
    this.byte(Marker.SEEN);
    this.word(number, true);
    return true;
  }

  private referent(referent: Referent): void {
    if (this.isRepeated(identityOf(referent))) return;
    if (referent.stash !== undefined) {
      if (this.hooked(referent, referent.stash)) return;
      this.blessing(referent.stash);
    }
    const pattern = regexpIn(referent);
    if (referent instanceof PerlArray) this.nested(this.mostArrays, () => this.array(referent));
    else if (referent instanceof PerlHash) this.nested(this.mostHashes, () => this.hash(referent));
    else if (referent instanceof ScalarReference) this.variable(referent.target);
    else if (pattern !== undefined) this.pattern(pattern.ownString());
    else this.unstorable(referent);
  }

  private nested(most: number, write: () => void): void {
    if (++this.depth > most && most >= 0) fail("Max. recursion depth with nested structures exceeded");
    write();
    this.depth--;
  }

  private blessing(stash: Stash): void {
    const known = this.classNumbers.get(stash);
    const name = encodeUtf8(stash.name);
    const number = known ?? name.length;
    this.byte(known === undefined ? Marker.BLESSED : Marker.BLESSED_AGAIN);
    if (number > 127) this.byte(128);
    this.size(number, number > 127);
    if (known !== undefined) return;
    this.output += name;
    this.classNumbers.set(stash, this.classNumbers.size);
  }

  /** False if the class has no `STORABLE_freeze`, or that declines. */
  private hooked(object: Referent, stash: Stash): boolean {
    const hook = findMethod(stash, "STORABLE_freeze");
    const results = hook === undefined ? [] : toList(callCode(hook, [object, cloningArgument(this.isCloning)], LIST));
    if (results.length === 0) return false;
    const kind = object instanceof PerlHash ? 2 : object instanceof PerlArray ? 1 : 0;
    const extras: number[] = [];
    this.byte(Marker.HOOKED);
    for (let index = 1; index < results.length; index++) {
      const extra = results[index];
      if (!(extra instanceof Referent))
        fail(`Item #${index} returned by STORABLE_freeze for ${stash.name} is not a reference`);
      if (!this.numbers.has(identityOf(extra))) {
        this.byte(kind | HookFlag.ITEM_FOLLOWS);
        this.referent(extra);
      }
      extras.push(this.numbers.get(identityOf(extra))!);
    }
    const known = this.classNumbers.get(stash);
    const [name, frozen] = [encodeUtf8(stash.name), bytesOf(results[0])];
    const isLongClass = (known ?? name.length) > 255;
    this.byte(
      kind |
        (isLongClass ? HookFlag.LONG_CLASS : 0) |
        (known === undefined ? 0 : HookFlag.CLASS_BY_NUMBER) |
        (frozen.length > 255 ? HookFlag.LONG_STRING : 0) |
        (extras.length > 0 ? HookFlag.HAS_LIST : 0) |
        (extras.length > 255 ? HookFlag.LONG_LIST : 0),
    );
    if (known === undefined) this.sized(name, isLongClass);
    else this.size(known, isLongClass);
    this.classNumbers.set(stash, known ?? this.classNumbers.size);
    this.sized(frozen, frozen.length > 255);
    if (extras.length > 0) this.size(extras.length, extras.length > 255);
    for (const number of extras) this.word(number, true);
    return true;
  }

  private unstorable(referent: Referent): void {
    const forgiveness = glob("Storable::forgive_me").value;
    if (!isTrue(forgiveness)) fail(`Can't store ${referent.typeName} items`);
    const name = toText(describeReference(referent));
    if (toInteger(forgiveness) >= 0) warn(fromText(`Can't store item ${name}`));
    this.value(`${name} unstorable`);
  }

  private pattern(string: Value): void {
    const [, flags = "", source = ""] = /^\(\?\^?([a-z]*)[^:]*:(.*)\)$/s.exec(bytesOf(string)) ?? [];
    this.byte(Marker.PATTERN);
    this.byte(Number(source.length > 255));
    this.sized(source, source.length > 255);
    this.sized(flags, false);
  }

  /** False if there is no tie. */
  private tied(marker: number, object: Value): boolean {
    if (object === undefined) return false;
    this.byte(marker);
    this.item(object);
    return true;
  }

  private array(array: PerlArray): void {
    if (this.tied(Marker.TIED_ARRAY, array.magic?.tiedTo)) return;
    this.byte(Marker.ARRAY);
    this.word(array.length);
    for (let index = 0; index < array.length; index++) {
      if (array.has(index)) this.item(array.magic === undefined ? array.items[array.start + index] : array.get(index));
      else this.absent();
    }
  }

  private absent(): void {
    this.itemCount++;
    this.byte(Marker.ABSENT);
  }

  private hash(hash: PerlHash): void {
    if (this.tied(Marker.TIED_HASH, hash.magic?.tiedTo)) return;
    const restriction = restrictionOf(hash);
    const keys = [...hash.keys(), ...Array.from(restriction?.hiddenKeys ?? [], fromText)];
    if (this.isCanonical) keys.sort((left, right) => (toText(left) < toText(right) ? -1 : 1));
    const isFlagged = restriction !== undefined || keys.some(isWide);
    this.byte(isFlagged ? Marker.FLAGGED_HASH : Marker.HASH);
    if (isFlagged) this.byte(restriction === undefined ? 0 : RESTRICTED_HASH);
    this.word(keys.length);
    for (const key of keys) {
      const entry = hash.has(key) ? hash.element(key) : undefined;
      if (entry === undefined) this.absent();
      else this.item(entry);
      const text = toText(key);
      const encoding = hasWideCharacter(text) ? KeyFlag.UTF8 : isWide(key) ? KeyFlag.WAS_UTF8 : 0;
      const lock = entry === undefined ? KeyFlag.HIDDEN | KeyFlag.LOCKED : entry.traits?.readOnly ? KeyFlag.LOCKED : 0;
      if (isFlagged) this.byte(encoding | (restriction === undefined ? 0 : lock));
      this.sized(encoding === KeyFlag.UTF8 ? encodeUtf8(text) : text, true);
    }
  }

  private item(item: Item): void {
    if (!(item instanceof Scalar)) {
      this.itemCount++;
      this.value(item);
    } else if (item.traits?.reference !== undefined) {
      this.referent(item.traits.reference);
    } else if (!this.isRepeated(item)) {
      this.variable(item);
    }
  }

  private variable(scalar: Scalar): void {
    if (!this.tied(Marker.TIED_SCALAR, scalar.traits?.magic?.tiedTo)) this.value(scalar.value, scalar.traits?.weak);
  }

  private value(stored: Value, isWeak: boolean = false): void {
    const value = asCreated(stored);
    if (value === undefined) return this.byte(Marker.UNDEFINED);
    if (value instanceof GlobValue) return this.unstorable(value.glob);
    if (value instanceof Referent) {
      const isOverloaded = overloadsOf(value) !== undefined;
      if (isWeak) this.byte(isOverloaded ? Marker.WEAK_OVERLOADED : Marker.WEAK_REFERENCE);
      else this.byte(isOverloaded ? Marker.OVERLOADED : Marker.REFERENCE);
      return this.referent(value);
    }
    if ((typeof value === "number" || typeof value === "bigint") && this.number(value)) return;
    if (value instanceof VersionString) this.marked(value.literal, Marker.VERSION_STRING, Marker.LONG_VERSION_STRING);
    if (isWide(value)) this.marked(bytesOf(value), Marker.TEXT, Marker.LONG_TEXT);
    else this.marked(bytesOf(value), Marker.BYTES, Marker.LONG_BYTES);
  }

  /** False if it must be written as a string. */
  private number(number: Numeric): boolean {
    const isInteger = typeof number === "bigint" || (Number.isInteger(number) && Math.abs(number) < 1e15);
    if (isInteger && number >= -128 && number <= 127) {
      this.byte(Marker.SMALL_INTEGER);
      this.byte(Number(number) + 128);
    } else if (this.isNetworkOrder) {
      if (!isInteger || number < -(2 ** 31) || number >= 2 ** 31) return false;
      this.byte(Marker.NETWORK_INTEGER);
      this.word(Number(number));
    } else {
      if (isInteger && number > LARGEST_SIGNED) return false;
      this.byte(isInteger ? Marker.INTEGER : Marker.DOUBLE);
      if (isInteger) scratch.writeBigInt64LE(BigInt(number));
      else scratch.writeDoubleLE(Number(number));
      this.output += scratch.toString("latin1");
    }
    return true;
  }
}

function identityOf(referent: Referent): Referent | Scalar {
  return referent instanceof ScalarReference ? referent.target : referent;
}

function bytesOf(value: Value): string {
  return isWide(value) ? encodeUtf8(toText(value)) : toText(value);
}
