/** From Storable's format to data. Everything that it makes is a temporary until something holds it. */
import { callCode } from "../../control/call.js";
import { blessInto } from "../../control/destructors.js";
import { fail, failUnsupported } from "../../control/errors.js";
import { Buffer } from "../../host/node.js";
import { tieTo } from "../../ops/tie.js";
import { findMethod } from "../../symbols/methods.js";
import { stashNamed } from "../../symbols/stash.js";
import { requireModule } from "../../units/require.js";
import { newArray } from "../../values/array.js";
import type { Container } from "../../values/code.js";
import { toPerlString } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { newHash, type PerlHash } from "../../values/hash.js";
import { release, temporary } from "../../values/lifetime.js";
import { fromBigInt } from "../../values/numbers.js";
import { overloadsOf } from "../../values/overload.js";
import { newScalar, Scalar, ScalarReference } from "../../values/scalar.js";
import { decodeUtf8 } from "../../values/utf8.js";
import { SCALAR, toScalar, VersionString, VOID, type Value } from "../../values/value.js";
import { fromText, WideString } from "../../values/wide-string.js";
import { newPattern } from "../patterns.js";
import { restrict } from "../restricted-hash.js";
import { HookFlag, KeyFlag, Marker } from "./format.js";
import * as format from "./format.js";

/** Gives as many bytes as are asked for, or fewer at the end. */
export type Source = (count: number) => string;

export type Medium = "file" | "string";

/** The image ends too early. */
export class Truncated extends Error {}

type Thing = Referent | Scalar;

function referenceTo(thing: Thing): Referent {
  return thing instanceof Scalar ? thing.reference() : thing;
}

function decode(bytes: string): string {
  return decodeUtf8(bytes) ?? fail("Storable binary image corrupt (malformed UTF-8)");
}

export class Reader {
  isNetworkOrder = false;
  private readonly things: Thing[] = [];
  private readonly classNames: string[] = [];

  constructor(
    private readonly source: Source,
    private readonly permissions: number,
    private readonly isCloning: boolean,
  ) {}

  root(medium: Medium): Referent {
    const start = this.source(2);
    const cutShort = (): never => fail(`Magic number checking on storable ${medium} failed`);
    if (start.length < 2) cutShort();
    const [first, minor] = [start.charCodeAt(0), start.charCodeAt(1)];
    const version = `Storable binary image v${first >> 1}.${minor}`;
    const own = `v${format.MAJOR_VERSION}.${format.MINOR_VERSION}`;
    if (first >> 1 > format.MAJOR_VERSION) fail(`${version} more recent than I am (${own})`);
    if (first >> 1 < format.MAJOR_VERSION) failUnsupported(version);
    this.isNetworkOrder = (first & 1) === 1;
    const layout = this.isNetworkOrder ? format.NATIVE_LAYOUT : this.source(format.NATIVE_LAYOUT.length);
    if (layout.length < format.NATIVE_LAYOUT.length) cutShort();
    if (layout !== format.NATIVE_LAYOUT) fail("Byte order is not compatible");
    return referenceTo(this.thing());
  }

  private bytes(count: number): string {
    const bytes = count === 0 ? "" : this.source(count);
    if (bytes.length < count) throw new Truncated();
    return bytes;
  }

  private buffer(count: number): Buffer {
    return Buffer.from(this.bytes(count), "latin1");
  }

  private byte(): number {
    return this.bytes(1).charCodeAt(0);
  }

  private size(isLong: boolean | number = true): number {
    if (!isLong) return this.byte();
    return this.isNetworkOrder ? this.buffer(4).readUInt32BE() : this.buffer(4).readUInt32LE();
  }

  private sized(isLong: boolean | number): string {
    return this.bytes(this.size(isLong));
  }

  private seen(): Thing {
    const number = this.buffer(4).readUInt32BE();
    return this.things[number] ?? fail(`Object #${number} should have been retrieved already`);
  }

  private knownClass(number: number): string {
    return this.classNames[number] ?? fail(`Class name #${number} should have been seen already`);
  }

  private newClass(length: number): string {
    this.classNames.push(decode(this.bytes(length)));
    return this.knownClass(this.classNames.length - 1);
  }

  /** A thing is numbered and blessed before its contents are read, since they can refer to it. */
  private register<Kind extends Thing>(thing: Kind, className: string | undefined): Kind {
    this.things.push(thing);
    if (className !== undefined) this.bless(thing, className);
    return thing;
  }

  private bless(thing: Thing, className: string): void {
    if (this.permissions & format.BLESS_OK) blessInto(referenceTo(thing), stashNamed(className));
  }

  private thing(className?: string): Thing {
    const marker = this.byte();
    switch (marker) {
      case Marker.SEEN:
        return this.seen();
      case Marker.BLESSED:
      case Marker.BLESSED_AGAIN: {
        const short = this.byte();
        const number = short & 128 ? this.size() : short;
        return this.thing(marker === Marker.BLESSED ? this.newClass(number) : this.knownClass(number));
      }
      case Marker.ARRAY:
        return this.array(className);
      case Marker.HASH:
      case Marker.FLAGGED_HASH:
        return this.hash(this.register(newHash(), className), marker === Marker.FLAGGED_HASH);
      case Marker.TIED_ARRAY:
        return this.tied(this.register(newArray(), className));
      case Marker.TIED_HASH:
        return this.tied(this.register(newHash(), className));
      case Marker.TIED_SCALAR:
        return this.tied(this.register(temporary(newScalar(undefined)), className));
      case Marker.HOOKED:
        return this.hooked();
      case Marker.PATTERN: {
        const source = this.sized(this.byte() & 1);
        const flags = this.sized(false);
        const pattern = newPattern(flags.includes("u") ? fromText(decodeUtf8(source) ?? source) : source, flags);
        return this.register(pattern, className);
      }
      default:
        return this.scalar(marker, this.register(temporary(newScalar(undefined)), className));
    }
  }

  private variable(): Scalar {
    const thing = this.thing();
    return thing instanceof Scalar ? thing : fail("Storable binary image corrupt (a container in place of a scalar)");
  }

  private scalar(marker: number, scalar: Scalar): Scalar {
    this.absent = marker === Marker.ABSENT ? scalar : undefined;
    scalar.set(this.value(marker));
    if (marker === Marker.WEAK_REFERENCE || marker === Marker.WEAK_OVERLOADED) scalar.weaken();
    return scalar;
  }

  /** The last scalar that was read, if it stands for an element that does not exist. */
  private absent: Scalar | undefined;

  private value(marker: number): Value {
    switch (marker) {
      case Marker.UNDEFINED:
      case Marker.ABSENT:
      case Marker.UNDEFINED_ELEMENT:
        return undefined;
      case Marker.TRUE:
      case Marker.FALSE:
        return marker === Marker.TRUE;
      case Marker.SMALL_INTEGER:
        return this.byte() - 128;
      case Marker.NETWORK_INTEGER:
        return this.buffer(4).readInt32BE();
      case Marker.INTEGER:
        return fromBigInt(this.buffer(8).readBigInt64LE());
      case Marker.DOUBLE:
        return this.buffer(8).readDoubleLE();
      case Marker.BYTES:
      case Marker.LONG_BYTES:
        return this.sized(marker === Marker.LONG_BYTES);
      case Marker.TEXT:
      case Marker.LONG_TEXT:
        return new WideString(decode(this.sized(marker === Marker.LONG_TEXT)));
      case Marker.VERSION_STRING:
      case Marker.LONG_VERSION_STRING: {
        const literal = this.sized(marker === Marker.LONG_VERSION_STRING);
        return new VersionString(toPerlString(this.value(this.byte())), literal);
      }
      case Marker.REFERENCE:
      case Marker.WEAK_REFERENCE:
        return referenceTo(this.thing());
      case Marker.OVERLOADED:
      case Marker.WEAK_OVERLOADED: {
        const object = referenceTo(this.thing());
        if (object.stash !== undefined && overloadsOf(object) === undefined) requireModule(object.stash.name);
        return object;
      }
      default:
        return fail(`Storable binary image corrupt, or with data of type ${marker}, which perl2ts cannot read`);
    }
  }

  private array(className: string | undefined): Thing {
    const array = this.register(newArray(), className);
    const length = this.size();
    for (let index = 0; index < length; index++) {
      const element = this.variable();
      if (element === this.absent) continue;
      element.retain();
      array.swapElement(index, element);
    }
    array.setLength(length);
    return array;
  }

  private hash(hash: PerlHash, isFlagged: boolean): Thing {
    const isRestricted = isFlagged && (this.byte() & format.RESTRICTED_HASH) !== 0;
    const hiddenKeys: string[] = [];
    for (let rest = this.size(); rest > 0; rest--) {
      const entry = this.variable();
      const flags = isFlagged ? this.byte() : 0;
      const text = flags & KeyFlag.UTF8 ? decode(this.sized(true)) : this.sized(true);
      if (flags & KeyFlag.HIDDEN) {
        hiddenKeys.push(text);
        continue;
      }
      if (isRestricted && flags & KeyFlag.LOCKED) entry.ensureTraits().readOnly = true;
      entry.retain();
      release(hash.swapElement(flags & (KeyFlag.UTF8 | KeyFlag.WAS_UTF8) ? new WideString(text) : text, entry));
    }
    if (isRestricted) for (const key of hiddenKeys) restrict(hash).hiddenKeys.add(key);
    if (isRestricted) restrict(hash);
    return hash;
  }

  private tied(variable: Container): Thing {
    if ((this.permissions & format.TIE_OK) === 0) fail("Tying is disabled.");
    tieTo(variable, this.variable().value);
    return variable;
  }

  private hooked(): Thing {
    let flags = this.byte();
    const kind = flags & HookFlag.KIND;
    if (kind === HookFlag.KIND) failUnsupported("Thawing a tied object with STORABLE_thaw");
    const number = this.things.length;
    const thing = this.register(
      kind === 2 ? newHash() : kind === 1 ? newArray() : temporary(newScalar(undefined)),
      undefined,
    );
    for (; flags & HookFlag.ITEM_FOLLOWS; flags = this.byte()) this.thing();
    const classField = this.size(flags & HookFlag.LONG_CLASS);
    const className = flags & HookFlag.CLASS_BY_NUMBER ? this.knownClass(classField) : this.newClass(classField);
    const frozen = this.sized(flags & HookFlag.LONG_STRING);
    const extras: Referent[] = [];
    for (let rest = flags & HookFlag.HAS_LIST && this.size(flags & HookFlag.LONG_LIST); rest > 0; rest--) {
      extras.push(referenceTo(this.seen()));
    }
    if ((this.permissions & format.BLESS_OK) === 0) return thing;
    const stash = stashNamed(className);
    if (!findMethod(stash, "STORABLE_attach") && !findMethod(stash, "STORABLE_thaw")) requireModule(className);
    const attach = findMethod(stash, "STORABLE_attach");
    if (attach !== undefined) {
      const attached = toScalar(
        callCode(attach, [fromText(className), format.cloningArgument(this.isCloning), frozen], SCALAR),
      );
      if (!(attached instanceof Referent)) fail(`STORABLE_attach did not return a ${className} object`);
      return (this.things[number] = attached instanceof ScalarReference ? attached.target : attached);
    }
    const thaw =
      findMethod(stash, "STORABLE_thaw") ?? fail(`No STORABLE_thaw defined for objects of class ${className}`);
    this.bless(thing, className);
    callCode(thaw, [referenceTo(thing), format.cloningArgument(this.isCloning), frozen, ...extras], VOID);
    return thing;
  }
}
