/** `Storable`. */
import { fail } from "../../control/errors.js";
import { errno } from "../../host/c-library.js";
import { flock } from "../../io/descriptors.js";
import { read } from "../../io/input.js";
import { binmode, close, open } from "../../io/open.js";
import { printfTo } from "../../io/output.js";
import { glob, Glob } from "../../symbols/glob.js";
import { errorText } from "../../system/errno.js";
import type { Body } from "../../values/code.js";
import { isTrue, toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { temporary } from "../../values/lifetime.js";
import { newScalar } from "../../values/scalar.js";
import type { Value } from "../../values/value.js";
import type { ModuleDefinition } from "../definition.js";
import { BLESS_OK, FILE_SIGNATURE, MAJOR_VERSION, MINOR_VERSION, TIE_OK } from "./format.js";
import { describeHeader } from "./header.js";
import { Reader, Truncated, type Medium, type Source } from "./reader.js";
import { Writer } from "./writer.js";

const SHARED_LOCK = 1;
const EXCLUSIVE_LOCK = 2;

let lastWasNetworkOrder = false;
/** What a hook can ask for. */
let activity: "storing" | "retrieving" | undefined;

function during<Outcome>(begun: typeof activity, work: () => Outcome): Outcome {
  const outer = activity;
  activity = begun;
  try {
    return work();
  } finally {
    activity = outer;
  }
}

function imageOf(root: Value, isNetworkOrder: boolean): string {
  lastWasNetworkOrder = isNetworkOrder;
  if (!(root instanceof Referent)) fail("not a reference");
  return during("storing", () => new Writer(isNetworkOrder, false).image(root));
}

/** `undefined` if the image ends too early. */
function dataFrom(source: Source, medium: Medium, permissions: Value, isCloning: boolean = false): Value {
  const reader = new Reader(source, toInteger(permissions ?? glob("Storable::flags").value), isCloning);
  try {
    return during("retrieving", () => reader.root(medium));
  } catch (thrown) {
    if (thrown instanceof Truncated) return undefined;
    throw thrown;
  } finally {
    lastWasNetworkOrder = reader.isNetworkOrder;
  }
}

function stringSource(image: string): Source {
  let offset = 0;
  return (count) => image.slice(offset, (offset += count));
}

function readFrom(handle: Value, permissions: Value): Value {
  const buffer = newScalar("");
  const source: Source = (count) => (isTrue(read(handle, buffer, count)) ? toText(buffer.value) : "");
  const signature = source(FILE_SIGNATURE.length);
  // An image that is too short is the reader's to report.
  if (signature.length === FILE_SIGNATURE.length && signature !== FILE_SIGNATURE) fail("File is not a perl storable");
  return dataFrom(source, "file", permissions);
}

function thaw(image: Value, permissions: Value): Value {
  return image === undefined ? undefined : dataFrom(stringSource(toText(image)), "string", permissions);
}

function fileMagic(path: Value): Value {
  const handle = openFile("<", path, "open");
  const start = newScalar("");
  read(handle, start, 32);
  close(handle);
  const header = toText(start.value).startsWith(FILE_SIGNATURE) ? describeHeader(toText(start.value)) : undefined;
  header?.set("file", path);
  return header;
}

/** `printf` leaves out `$,` and `$\`. */
function writeTo(handle: Value, image: string): Value {
  return isTrue(printfTo(handle, "%s", FILE_SIGNATURE + image)) || undefined;
}

function openFile(mode: string, path: Value, verb: string, lock?: number): Glob {
  const handle = temporary(Glob.anonymous("$file"));
  if (!isTrue(open(handle, mode, path))) fail(`can't ${verb} ${toText(path)}: ${errorText(errno.number)}`);
  if (lock !== undefined && !flock(handle, lock)) fail(`can't get lock on ${toText(path)}: ${errorText(errno.number)}`);
  binmode(handle);
  return handle;
}

/** The image is made first, so that data that cannot be stored leaves the file as it was. */
function storing(isNetworkOrder: boolean, isLocking: boolean): Body {
  return (args) => {
    const image = imageOf(args.get(0), isNetworkOrder);
    const lock = isLocking ? openFile(">>", args.get(1), "write into", EXCLUSIVE_LOCK) : undefined;
    const handle = openFile(">", args.get(1), "create");
    const written = writeTo(handle, image);
    const closed = isTrue(close(handle));
    if (lock !== undefined) close(lock);
    return closed ? written : undefined;
  };
}

function retrieving(lock?: number): Body {
  return (args) => {
    const handle = openFile("<", args.get(0), "open", lock);
    const data = readFrom(handle, args.get(1));
    close(handle);
    return data;
  };
}

function clone(root: Value): Value {
  if (!(root instanceof Referent)) fail("Not a reference");
  const image = during("storing", () => new Writer(false, true).image(root));
  return dataFrom(stringSource(image), "string", BLESS_OK | TIE_OK, true);
}

const NO_LIMIT = -1;

function depthLimit(name: string): Body {
  return (args) => {
    const variable = glob(`Storable::${name}`);
    if (args.get(0) !== undefined) variable.set(toInteger(args.get(0)));
    return variable.value;
  };
}

export function storableModule(): ModuleDefinition {
  const optional: Record<string, Body> = {
    dclone: (args) => clone(args.get(0)),
    freeze: (args) => imageOf(args.get(0), false),
    nfreeze: (args) => imageOf(args.get(0), true),
    thaw: (args) => thaw(args.get(0), args.get(1)),
    nstore: storing(true, false),
    lock_store: storing(false, true),
    lock_nstore: storing(true, true),
    lock_retrieve: retrieving(SHARED_LOCK),
    store_fd: (args) => writeTo(args.get(1), imageOf(args.get(0), false)),
    nstore_fd: (args) => writeTo(args.get(1), imageOf(args.get(0), true)),
    fd_retrieve: (args) => readFrom(args.get(0), args.get(1)),
    retrieve_fd: (args) => readFrom(args.get(0), args.get(1)),
    file_magic: (args) => fileMagic(args.get(0)),
    read_magic: (args) => describeHeader(toText(args.get(0))),
  };
  const permissions = { BLESS_OK, TIE_OK, FLAGS_COMPAT: BLESS_OK | TIE_OK };
  return {
    version: "3.26",
    subs: {
      ...optional,
      store: storing(false, false),
      retrieve: retrieving(),
      last_op_in_netorder: () => lastWasNetworkOrder,
      is_storing: () => activity === "storing",
      is_retrieving: () => activity === "retrieving",
      stack_depth: depthLimit("recursion_limit"),
      stack_depth_hash: depthLimit("recursion_limit_hash"),
    },
    constants: {
      ...permissions,
      CAN_FLOCK: 1,
      BIN_MAJOR: MAJOR_VERSION,
      BIN_MINOR: MINOR_VERSION,
      BIN_WRITE_MINOR: MINOR_VERSION,
    },
    exports: ["store", "retrieve"],
    optionalExports: [...Object.keys(optional), ...Object.keys(permissions)],
    setUp() {
      glob("Storable::flags").set(permissions.FLAGS_COMPAT);
      for (const name of ["recursion_limit", "recursion_limit_hash"]) glob(`Storable::${name}`).set(NO_LIMIT);
    },
  };
}
