/** The objects of Compress::Raw::Zlib that deflate and inflate. */
import { blessInto } from "../../control/destructors.js";
import { fail } from "../../control/errors.js";
import { Buffer } from "../../host/node.js";
import { stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { newScalar, ScalarReference, type Scalar } from "../../values/scalar.js";
import { Dual, LIST, type Result, type Value, type Want } from "../../values/value.js";
import { hasWideCharacter } from "../../values/wide-string.js";
import { adler32, crc32 } from "./checksums.js";
import { Engine, FINISH, NO_FLUSH, STATUS, SYNC_FLUSH, zlib, type Step, type Transformer } from "./engine.js";
import { GzipReader } from "./gzip-reader.js";

/** The options, as the Perl half packs them. */
const FLAG = { APPEND: 1, CRC: 2, ADLER: 4, CONSUME_INPUT: 8, LIMIT_OUTPUT: 16 } as const;
const WANT_GZIP = 16;
const WANT_EITHER = 32;
const STATUS_TEXTS = "need dictionary,stream end,,file error,stream error,data error,insufficient memory,buffer error";

function status(number: number): Dual {
  return new Dual(number, STATUS_TEXTS.split(",")[STATUS.NEED_DICT - number]);
}

/** A buffer is a variable, or a reference to one. */
export function bufferIn(args: PerlArray, index: number, operation: string): Scalar {
  const value = args.get(index);
  if (!(value instanceof Referent)) return args.argument(index);
  if (!(value instanceof ScalarReference)) fail(`${operation}: buffer parameter is not a SCALAR reference`);
  if (value.target.value instanceof Referent) fail(`${operation}: buffer parameter is a reference to a reference`);
  return value.target;
}

export function bytesOf(value: Value, place: string): Buffer {
  const text = toText(value);
  return hasWideCharacter(text) ? fail(`Wide character in Compress::Raw::Zlib::${place}`) : Buffer.from(text, "latin1");
}

class Stream {
  transformer: Transformer | undefined = undefined;
  crc = 0;
  adler = 1;
  totalIn = 0;
  totalOut = 0;
  last: Step = { output: "", consumed: 0, status: STATUS.OK };
  level = 0;
  strategy = 0;
  /** What a change of parameters has flushed. */
  held = "";

  constructor(
    readonly flags: number,
    public bufferSize: number,
    readonly start: (stream: Stream, firstInput: Buffer) => Transformer,
  ) {}

  run(input: Buffer, flush: number, limit: number = Infinity): Step {
    this.last = (this.transformer ??= this.start(this, input)).run(input, flush, limit);
    this.totalIn += this.last.consumed;
    this.totalOut += this.last.output.length;
    return this.last;
  }

  sum(plain: Buffer): void {
    if (this.flags & FLAG.CRC) this.crc = crc32(plain, this.crc);
    if (this.flags & FLAG.ADLER) this.adler = adler32(plain, this.adler);
  }

  deliver(target: Scalar): Value {
    target.set((this.flags & FLAG.APPEND ? toText(target.value) : "") + this.held + this.last.output);
    this.held = "";
    return status(this.last.status);
  }

  reset(): Value {
    Object.assign(this, { transformer: undefined, crc: 0, adler: 1, totalIn: 0, totalOut: 0, held: "" });
    return status(STATUS.OK);
  }
}

const streams = new WeakMap<Referent, Stream>();

function opened(className: string, stream: Stream | false, want: Want): Result {
  const object = stream
    ? blessInto(newScalar(0).reference(), stashNamed(`Compress::Raw::Zlib::${className}`))
    : undefined;
  if (stream && object) streams.set(object, stream);
  return want === LIST ? [object, status(stream ? STATUS.OK : STATUS.STREAM_ERROR)] : object;
}

function dictionaryIn(value: Value): Buffer | undefined {
  return toText(value) === "" ? undefined : bytesOf(value, "new dictionary parameter");
}

function isWithin(number: number, least: number, most: number): boolean {
  return number >= least && number <= most;
}

export function startDeflating(args: PerlArray, want: Want): Result {
  const [flags, firstLevel, method, bits, memLevel, firstStrategy, size] = args
    .values()
    .slice(0, 7)
    .map((value) => toInteger(value));
  const windowBits = bits > WANT_GZIP ? bits - WANT_GZIP : Math.abs(bits);
  const dictionary = dictionaryIn(args.get(7));
  const create = bits < 0 ? "createDeflateRaw" : bits > WANT_GZIP ? "createGzip" : "createDeflate";
  const stream = new Stream(flags, size, ({ level, strategy }) => {
    const options = { level, strategy, memLevel, dictionary, windowBits: Math.max(9, windowBits) };
    return new Engine(zlib()[create](options), false);
  });
  Object.assign(stream, { level: firstLevel, strategy: firstStrategy });
  const isValid =
    method === 8 && isWithin(windowBits, 8, 15) && isWithin(memLevel, 1, 9) && areValid(firstLevel, firstStrategy);
  return opened("deflateStream", isValid && stream, want);
}

function areValid(level: number, strategy: number): boolean {
  return isWithin(level, -1, 9) && isWithin(strategy, 0, 4);
}

export function startInflating(args: PerlArray, want: Want): Result {
  const [flags, bits, size] = [0, 1, 2].map((index) => toInteger(args.get(index)));
  const options = { windowBits: Math.abs(bits) % WANT_GZIP, dictionary: dictionaryIn(args.get(3)) };
  const stream = new Stream(flags, size, (_, firstInput) => {
    if (bits >= WANT_EITHER ? firstInput[0] === 0x1f : bits >= WANT_GZIP) return new GzipReader();
    return new Engine(bits < 0 ? zlib().createInflateRaw(options) : zlib().createInflate(options), true);
  });
  return opened("inflateStream", isWithin(bits, -15, 47) && options.windowBits >= 8 && stream, want);
}

function deflate(stream: Stream, args: PerlArray): Value {
  const input = bytesOf(bufferIn(args, 1, "deflate").value, "Deflate::deflate input parameter");
  stream.sum(input);
  stream.run(input, NO_FLUSH);
  return stream.deliver(bufferIn(args, 2, "deflate"));
}

function flushOutput(stream: Stream, args: PerlArray): Value {
  const mode = toInteger(args.get(2) ?? FINISH);
  if (!isWithin(mode, 0, 5)) return status(STATUS.STREAM_ERROR);
  stream.run(Buffer.alloc(0), mode);
  return stream.deliver(bufferIn(args, 1, "flush"));
}

function changeParameters(stream: Stream, args: PerlArray): Value {
  const given = toInteger(args.get(1));
  const [level, strategy, bufferSize] = [stream.level, stream.strategy, stream.bufferSize].map((old, index) =>
    given & (1 << index) ? toInteger(args.get(2 + index)) : old,
  );
  if (!areValid(level, strategy)) return status(STATUS.STREAM_ERROR);
  if (stream.transformer instanceof Engine && (level !== stream.level || strategy !== stream.strategy)) {
    stream.held += stream.run(Buffer.alloc(0), SYNC_FLUSH).output;
    stream.transformer.setParameters(level, strategy);
  }
  Object.assign(stream, { level, strategy, bufferSize });
  return status(STATUS.OK);
}

function inflate(stream: Stream, args: PerlArray): Value {
  const source = bufferIn(args, 1, "inflate");
  const consumes = (stream.flags & (FLAG.CONSUME_INPUT | FLAG.LIMIT_OUTPUT)) !== 0;
  if (consumes && source.traits?.readOnly) fail("input parameter cannot be read-only when ConsumeInput is true");
  const input = bytesOf(source.value, "Inflate::inflate input parameter");
  const limit = stream.flags & FLAG.LIMIT_OUTPUT ? Math.max(stream.bufferSize, input.length) : Infinity;
  // The first byte chooses between the formats.
  if (input.length > 0 || stream.transformer !== undefined) stream.run(input, SYNC_FLUSH, limit);
  else stream.last = { output: "", consumed: 0, status: STATUS.OK };
  stream.sum(Buffer.from(stream.last.output, "latin1"));
  if (consumes) source.set(toText(source.value).slice(stream.last.consumed));
  return stream.deliver(bufferIn(args, 2, "inflate"));
}

type Methods = Readonly<Record<string, (stream: Stream, args: PerlArray) => Value>>;

const COMMON_METHODS: Methods = {
  crc32: ({ crc }) => crc,
  adler32: ({ adler }) => adler,
  total_in: ({ totalIn }) => totalIn,
  total_out: ({ totalOut }) => totalOut,
  msg: ({ last }) => last.message,
  get_Bufsize: ({ bufferSize }) => bufferSize,
};

const METHODS: Readonly<Record<string, Methods>> = {
  deflateStream: {
    deflate,
    flush: flushOutput,
    _deflateParams: changeParameters,
    deflateReset: (stream) => stream.reset(),
    get_Level: ({ level }) => level,
    get_Strategy: ({ strategy }) => strategy,
    compressedBytes: ({ totalOut }) => totalOut,
    uncompressedBytes: ({ totalIn }) => totalIn,
  },
  inflateStream: {
    inflate,
    inflateReset: (stream) => stream.reset(),
    inflateCount: ({ last }) => last.output.length,
    status: ({ last }) => last.status,
    get_Append: ({ flags }) => (flags & FLAG.APPEND) !== 0,
    compressedBytes: ({ totalIn }) => totalIn,
    uncompressedBytes: ({ totalOut }) => totalOut,
  },
};

export function streamMethods(): Record<string, Body> {
  const subs: Record<string, Body> = {};
  for (const [className, methods] of Object.entries(METHODS)) {
    for (const [name, body] of Object.entries({ ...COMMON_METHODS, ...methods })) {
      subs[`Compress::Raw::Zlib::${className}::${name}`] = (args) => {
        const object = args.get(0);
        const stream = object instanceof Referent ? streams.get(object) : undefined;
        return body(stream ?? fail(`${name}: s is not of type Compress::Raw::Zlib::${className}`), args);
      };
    }
  }
  return subs;
}
