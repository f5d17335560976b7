/** The variables that read the last successful match. */
import { state } from "../control/state.js";
import type { Glob } from "../symbols/glob.js";
import { magicVariable, type SpecialVariables } from "../symbols/special-variables.js";
import { newArray } from "../values/array.js";
import { toText } from "../values/coerce.js";
import type { HashMagic } from "../values/hash.js";
import { failReadOnly } from "../values/scalar.js";
import type { Value } from "../values/value.js";
import { fromText } from "../values/wide-string.js";
import type { Match } from "./match.js";

/** `$1` and so on. */
export function capture(index: number): Value {
  return state.match?.group(index);
}

/** What `%+` holds under a name, or with `all` what `%-` does. */
export function namedCapture(name: string, all: boolean): Value {
  const captures = state.match?.named(name);
  return all ? captures && newArray(captures) : captures?.find((text) => text !== undefined);
}

/** The keys of `%+`, or with `all` those of `%-`. */
export function captureNames(all: boolean): Value[] {
  const names = [...(state.match?.pattern.compiled.names.keys() ?? [])];
  return names.filter((name) => all || namedCapture(name, false) !== undefined).map(fromText);
}

export function namedCapturesMagic(all: boolean): HashMagic {
  return {
    get: (key) => namedCapture(toText(key), all),
    has: (key) => namedCapture(toText(key), all) !== undefined,
    keys: () => captureNames(all),
    set: () => failReadOnly(),
    delete: () => failReadOnly(),
    clear: () => failReadOnly(),
  };
}

function setUpScalar(glob: Glob, read: (match: Match) => Value): void {
  const get = (): Value => state.match && read(state.match);
  magicVariable({ get, set: () => failReadOnly(), localize: () => () => {} })(glob);
}

function setUpArray(glob: Glob, length: (match: Match) => number, read: (match: Match, index: number) => Value): void {
  const get = (index: number): Value => state.match && read(state.match, index);
  const refuse = (): never => failReadOnly();
  glob.array.ensureTraits().magic = {
    length: () => (state.match === undefined ? 0 : length(state.match)),
    get,
    has: (index) => get(index) !== undefined,
    set: refuse,
    delete: refuse,
    setLength: (wanted) => void (wanted > 0 && refuse()),
    assign: refuse,
    push: refuse,
    unshift: refuse,
    pop: refuse,
    shift: refuse,
  };
}

function groupOrNothing(match: Match, index: number): Value {
  return index === 0 ? undefined : match.group(index);
}

type Part = (match: Match) => Value;

const whole: Part = (match) => match.group(0);
const prematch: Part = (match) => match.slice(0, match.start);
const postmatch: Part = (match) => match.slice(match.end);

function always(part: Part): (glob: Glob) => void {
  return (glob) => setUpScalar(glob, part);
}

function ifPreserved(part: Part): (glob: Glob) => void {
  return always((match) => (match.pattern.compiled.preserves ? part(match) : undefined));
}

export const regexVariables: SpecialVariables = {
  "<digits>": (glob) => {
    const index = Number(glob.shortName);
    setUpScalar(glob, (match) => match.group(index));
  },
  "&": always(whole),
  "`": always(prematch),
  "'": always(postmatch),
  "^MATCH": ifPreserved(whole),
  "^PREMATCH": ifPreserved(prematch),
  "^POSTMATCH": ifPreserved(postmatch),
  "^N": (glob) => setUpScalar(glob, (match) => groupOrNothing(match, match.lastClosedGroup)),
  "+": (glob) => {
    setUpScalar(glob, (match) => groupOrNothing(match, match.highestGroup));
    setUpArray(
      glob,
      (match) => match.groupCount + 1,
      (match, index) => match.boundary(index, "end"),
    );
    glob.hash.enchant(namedCapturesMagic(false));
  },
  "-": (glob) => {
    setUpArray(
      glob,
      (match) => match.highestGroup + 1,
      (match, index) => match.boundary(index, "start"),
    );
    glob.hash.enchant(namedCapturesMagic(true));
  },
  "^CAPTURE": (glob) => {
    setUpArray(
      glob,
      (match) => match.highestGroup,
      (match, index) => match.group(index + 1),
    );
    glob.hash.enchant(namedCapturesMagic(false));
  },
  "^CAPTURE_ALL": (glob) => void glob.hash.enchant(namedCapturesMagic(true)),
};
