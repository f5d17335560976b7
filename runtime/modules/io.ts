/** The C half of `IO`: the methods of IO::Handle, IO::File, IO::Seekable and IO::Poll that Perl cannot express. */
import { blessInto } from "../control/destructors.js";
import { fail } from "../control/errors.js";
import { callC, F_GETFL, F_SETFL } from "../host/c-library.js";
import { constants, fsyncSync } from "../host/node.js";
import { SEEK_SET } from "../io/device.js";
import { FileDevice } from "../io/file-device.js";
import { readline, readlineList } from "../io/input.js";
import { ensureHandle, handleIn, holderOf } from "../io/lookup.js";
import { ZERO_BUT_TRUE } from "../io/positioning.js";
import { openTemporary } from "../io/sources.js";
import { descriptorOf } from "../io/stat.js";
import type { Stream } from "../io/stream.js";
import { Glob } from "../symbols/glob.js";
import { stashNamed } from "../symbols/stash.js";
import { descriptorFor } from "../system/descriptor-table.js";
import { EBADF, EINVAL, setErrno, succeeds } from "../system/errno.js";
import { awaitEvents, type Interest } from "../system/waits.js";
import type { PerlArray } from "../values/array.js";
import { characterOf } from "../values/code-points.js";
import type { Body } from "../values/code.js";
import { isTrue, toInteger, toText } from "../values/coerce.js";
import { temporary } from "../values/lifetime.js";
import { encodeUtf8 } from "../values/utf8.js";
import { LIST, type Value } from "../values/value.js";
import { expectArguments, type ModuleDefinition } from "./definition.js";
import { SEEK_ORIGINS } from "./fcntl.js";

/** A method that fails with `EINVAL`, and gives `otherwise`, on a handle that is not open. */
function onStream(body: (stream: Stream, args: PerlArray) => Value, otherwise?: Value): Body {
  return (args) => {
    const stream = handleIn(holderOf(args.get(0)))?.stream;
    return stream === undefined ? (setErrno(EINVAL) ?? otherwise) : body(stream, args);
  };
}

function outcome(succeeded: boolean): Value {
  return succeeded ? ZERO_BUT_TRUE : undefined;
}

function blocking(args: PerlArray): Value {
  const device = handleIn(holderOf(args.get(0)))?.stream?.device;
  if (!(device instanceof FileDevice)) return setErrno(EBADF);
  const flags = callC("fcntl", device.descriptor, F_GETFL, 0);
  if (flags < 0) return undefined;
  if (args.length > 1) {
    device.nonblocking = !isTrue(args.get(1));
    const others = flags & ~constants.O_NONBLOCK;
    callC("fcntl", device.descriptor, F_SETFL, device.nonblocking ? others | constants.O_NONBLOCK : others);
  }
  return Number((flags & constants.O_NONBLOCK) === 0);
}

function ungetc(stream: Stream, args: PerlArray): Value {
  const code = toInteger(args.get(1));
  if (code < 0) fail("Negative character number in ungetc");
  if (code > 255 && !stream.utf8) fail("Wide character number in ungetc");
  stream.unread(stream.utf8 ? encodeUtf8(characterOf(code)) : String.fromCharCode(code));
  return code;
}

function sync(args: PerlArray): Value {
  const holder = holderOf(args.get(0));
  const descriptor = (holder && descriptorOf(holder)) ?? -1;
  return descriptor < 0 ? setErrno(EINVAL) : outcome(succeeds(() => fsyncSync(descriptor)));
}

function getline(args: PerlArray): Value {
  if (args.length !== 1) fail("usage: $io->getline()");
  return readline(args.get(0));
}

function newTemporaryFile(args: PerlArray): Value {
  const stream = openTemporary(0);
  if (stream === undefined) return undefined;
  const glob = temporary(Glob.anonymous("_GEN_0"));
  ensureHandle(glob).attach(stream);
  return blessInto(glob, stashNamed(toText(args.get(0) ?? "IO::File")));
}

/** Takes the timeout, then descriptors and events in turn, and leaves what happened in place of the events. */
function poll(args: PerlArray): Value {
  const interests = Array.from({ length: (args.length - 1) >> 1 }, (_, index): Interest => {
    return {
      descriptor: descriptorFor(toInteger(args.get(2 * index + 1))),
      events: toInteger(args.get(2 * index + 2)),
    };
  });
  const milliseconds = toInteger(args.get(0));
  const ready = awaitEvents(interests, milliseconds < 0 ? Infinity : milliseconds / 1000);
  if (ready >= 0) for (const [index, { happened }] of interests.entries()) args.element(2 * index + 2).set(happened);
  return ready;
}

const POLL_EVENTS = "IN PRI OUT ERR HUP NVAL RDNORM RDBAND WRNORM WRBAND".split(" ");

export function ioModule(): ModuleDefinition {
  const handleConstants = Object.entries({ ...SEEK_ORIGINS, _IOFBF: 0, _IOLBF: 1, _IONBF: 2 });
  return {
    constants: Object.fromEntries([
      ...handleConstants.map(([name, value]) => [`IO::Handle::${name}`, value]),
      ...POLL_EVENTS.map((name, bit) => [`IO::Poll::POLL${name}`, 1 << bit]),
    ]),
    subs: {
      "IO::Handle::blocking": blocking,
      "IO::Handle::clearerr": onStream((stream) => (stream.error = 0), -1),
      "IO::Handle::error": onStream((stream) => Number(stream.error !== 0), 1),
      "IO::Handle::flush": onStream((stream) => (stream.writable ? outcome(stream.flush()) : setErrno(EINVAL))),
      "IO::Handle::getline": getline,
      "IO::Handle::gets": getline,
      "IO::Handle::getlines"(args, want) {
        if (args.length !== 1) fail("usage: $io->getlines()");
        if (want !== LIST) fail("Can't call $io->getlines in a scalar context, use $io->getline");
        return readlineList(args.get(0));
      },
      "IO::Handle::setbuf": () => fail("IO::Handle::setbuf not implemented on this architecture"),
      "IO::Handle::setvbuf": () => fail("IO::Handle::setvbuf not implemented on this architecture"),
      "IO::Handle::sync": sync,
      "IO::Handle::ungetc": onStream(ungetc, -1),
      // Nothing is ever tainted.
      "IO::Handle::untaint": onStream(() => 0, -1),
      "IO::File::new_tmpfile": newTemporaryFile,
      "IO::Poll::_poll": poll,
      "IO::Seekable::getpos": onStream((stream) => (stream.tell() < 0 ? undefined : `${stream.tell()}`)),
      "IO::Seekable::setpos": onStream((stream, args) => {
        expectArguments(args, "IO::Seekable::setpos(handle, pos)", 2);
        return args.get(1) === undefined ? setErrno(EINVAL) : outcome(stream.seek(toInteger(args.get(1)), SEEK_SET));
      }),
    },
  };
}
