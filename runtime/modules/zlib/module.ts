/** The C half of `Compress::Raw::Zlib`. */
import { fail } from "../../control/errors.js";
import { process, type Buffer } from "../../host/node.js";
import { glob } from "../../symbols/glob.js";
import type { Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import type { Value } from "../../values/value.js";
import { unsupportedSubs, type ModuleDefinition } from "../definition.js";
import { adler32, crc32 } from "./checksums.js";
import { zlib } from "./engine.js";
import { bufferIn, bytesOf, startDeflating, startInflating, streamMethods } from "./streams.js";

const UNIX = 3;

/** The arguments are the data, the sum so far, and an offset. */
function checksum(name: string, initial: number, sum: (bytes: Buffer, start: number) => number): Body {
  return (args) => {
    const bytes = bytesOf(bufferIn(args, 0, name).value, name);
    const offset = toInteger(args.get(2));
    if (offset < 0 || offset > bytes.length) fail(`Offset out of range in Compress::Raw::Zlib::${name}`);
    return sum(bytes.subarray(offset), toInteger(args.get(1) ?? initial) >>> 0);
  };
}

export function zlibModule(): ModuleDefinition {
  const version = process.versions.zlib;
  const constants: Record<string, Value> = {
    ...zlib().constants,
    ZLIB_VERSION: version,
    MAX_WBITS: 15,
    MAX_MEM_LEVEL: 9,
    Z_DEFLATED: 8,
    Z_NULL: 0,
    Z_BINARY: 0,
    Z_ASCII: 1,
    Z_UNKNOWN: 2,
    Z_TREES: 6,
  };
  return {
    subs: {
      constant: (args) => {
        const name = toText(args.get(0));
        return Object.hasOwn(constants, name) ? [undefined, constants[name]] : `${name} is not a valid Zlib macro\n`;
      },
      zlib_version: () => version,
      ZLIB_VERNUM: () => constants.ZLIB_VERNUM,
      haveScalarReadonly: () => true,
      crc32: checksum("crc32", 0, crc32),
      adler32: checksum("adler32", 1, adler32),
      _deflateInit: startDeflating,
      _inflateInit: startInflating,
      ...streamMethods(),
      ...unsupportedSubs("Compress::Raw::Zlib", "_inflateScanInit crc32_combine adler32_combine zlibCompileFlags"),
      ...unsupportedSubs("Compress::Raw::Zlib::inflateStream", "inflateSync dict_adler"),
      ...unsupportedSubs("Compress::Raw::Zlib::deflateStream", "deflateTune dict_adler"),
    },
    setUp: () => void glob("Compress::Raw::Zlib::gzip_os_code").set(UNIX),
  };
}
