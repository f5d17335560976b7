/** `PerlIO::get_layers`, and the modules of the layers, which are always there. */
import { fail } from "../control/errors.js";
import { layerFallback } from "../io/encodings.js";
import { LAYER_NAMES } from "../io/layers.js";
import { handleIn, holderOf } from "../io/lookup.js";
import type { Layer } from "../io/stream.js";
import type { PerlArray } from "../values/array.js";
import { isTrue, toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

const CAN_WRITE = 0x200;
const CAN_READ = 0x400;
const IS_UTF8 = 0x8000;
const IS_OPEN = 0x200000;

function namesOf({ name, argument, utf8 }: Layer): string[] {
  return [argument === undefined ? name : `${name}(${argument})`, ...(utf8 ? ["utf8"] : [])];
}

function getLayers(args: PerlArray): Value[] {
  if (args.length % 2 === 0) fail("Usage: PerlIO::get_layers(filehandle[,args])");
  let details = false;
  for (let index = 1; index < args.length; index += 2) {
    const option = toText(args.get(index));
    if (option === "details") details = isTrue(args.get(index + 1));
    else if (option !== "input" && option !== "output") fail(`get_layers: unknown argument '${option}'`);
  }
  const stream = args.get(0) === undefined ? undefined : handleIn(holderOf(args.get(0)))?.stream;
  if (stream === undefined) return [];
  if (!details) return stream.layers.flatMap(namesOf);
  const flags = IS_OPEN | (stream.readable ? CAN_READ : 0) | (stream.writable ? CAN_WRITE : 0);
  return stream.layers.flatMap(({ name, argument, utf8 }) => [name, argument, flags | (utf8 ? IS_UTF8 : 0)]);
}

export function perlioCore(): ModuleDefinition {
  return {
    subs: {
      get_layers: ["*;@", getLayers],
      "PerlIO::Layer::find": (args) => LAYER_NAMES.includes(toText(args.get(1))) || undefined,
    },
  };
}

export function perlioScalarModule(): ModuleDefinition {
  return { version: "0.31" };
}

export function perlioEncodingModule(): ModuleDefinition {
  return { version: "0.30", setUp: () => void layerFallback() };
}
