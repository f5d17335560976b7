/** Layers, as `open` and `binmode` name them. */
import { failUnsupported } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { warnByDefault, warnIf } from "../control/warnings.js";
import { EINVAL, ENOENT, failure, setErrno } from "../system/errno.js";
import { encodingLayer } from "./encodings.js";
import { isTerminal } from "./file-device.js";
import type { Filter, Layer, Stream } from "./stream.js";

export interface LayerRequest {
  readonly name: string;
  readonly argument: string | undefined;
}

export const LAYER_NAMES: readonly string[] = "raw bytes utf8 crlf encoding unix perlio stdio scalar pop".split(" ");

const LINE_ENDINGS: Filter = {
  unit: 1,
  decode: (bytes) => bytes.replaceAll("\r\n", "\n"),
  encode: (bytes) => bytes.replaceAll("\n", "\r\n"),
};

/** `undefined`, with a warning and `$!` set, if the text is no list of known layers. */
export function parseLayers(text: string): LayerRequest[] | undefined {
  const requests: LayerRequest[] = [];
  for (const found of text.matchAll(/([A-Za-z_]\w*)(?:\(([^)]*)\))?|[^\s:]/g)) {
    const name: string | undefined = found[1];
    if (name === "via" || name === "mmap") failUnsupported(`The layer :${name}`);
    if (name === undefined) {
      warnIf(
        "layer",
        `Invalid separator character '${found[0]}' in PerlIO layer specification ${text.slice(found.index)}`,
      );
      return setErrno(EINVAL);
    }
    if (!LAYER_NAMES.includes(name)) {
      warnIf("layer", `Unknown PerlIO layer "${name}"`);
      return setErrno(ENOENT);
    }
    requests.push({ name, argument: found[2] });
  }
  return requests;
}

function withTopFlag(layers: Layer[], utf8: boolean): Layer[] {
  return layers.map((layer, index) => (index === layers.length - 1 ? { ...layer, utf8 } : layer));
}

function changed(layers: Layer[], { name, argument = "" }: LayerRequest): Layer[] | undefined {
  const utf8 = layers.at(-1)?.utf8 ?? false;
  switch (name) {
    case "raw":
      return layers.filter((layer) => !/encoding|crlf/.test(layer.name)).map((layer) => ({ ...layer, utf8: false }));
    case "utf8":
    case "bytes":
      return withTopFlag(layers, name === "utf8");
    case "pop":
      return layers.slice(0, -1);
    case "crlf":
      return layers.at(-1)?.name === name ? layers : [...layers, { name, utf8, filter: LINE_ENDINGS }];
    case "scalar":
      return layers;
    case "encoding": {
      const layer = encodingLayer(argument);
      return layer ? [...layers, layer] : void warnByDefault("layer", `Cannot find encoding "${argument}"`);
    }
    default:
      return [...layers, { name, utf8: false }];
  }
}

export function applyLayers(stream: Stream, requests: readonly LayerRequest[]): boolean {
  for (const request of requests) {
    if (["raw", "pop", "unix"].includes(request.name)) stream.flush();
    const layers = changed(stream.layers, request);
    if (layers === undefined) return failure(EINVAL);
    stream.setLayers(layers);
  }
  if (stream.device.descriptor === 2) stream.isLineBuffered = isTerminal(2);
  return true;
}

/** The same for a file that was just opened, where a first layer that reaches the system replaces the usual ones. */
export function applyOpeningLayers(stream: Stream, requests: readonly LayerRequest[]): boolean {
  const first = stream.device.descriptor < 0 ? undefined : requests.at(0)?.name;
  if (first === "unix" || first === "stdio") stream.setLayers([]);
  else if (first === "perlio") stream.setLayers(stream.layers.slice(0, 1));
  return applyLayers(stream, requests);
}

/** Those that `use open` has put in force. */
export function applyDefaultLayers(stream: Stream): boolean {
  const text = currentSite().hintHash.get(stream.readable ? "open<" : "open>");
  const requests = text === undefined ? [] : parseLayers(text);
  return requests !== undefined && applyOpeningLayers(stream, requests);
}
