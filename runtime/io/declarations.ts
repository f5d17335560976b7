/** The functions and variables of handles and files, as Perl code sees them. */
import type { Builtins } from "../symbols/builtins.js";
import type { SpecialVariables } from "../symbols/special-variables.js";
import { recordSeparatorMagic } from "../text/record-separator.js";
import { magicScalar } from "../values/scalar.js";
import { openStandardHandle } from "./lifecycle.js";
import { ensureHandle } from "./lookup.js";
import { standardError, standardInput, standardOutput } from "./selection.js";
import {
  autoflushMagic,
  defaultLayersMagic,
  lastHandleMagic,
  lineNumberMagic,
  prepareFormatVariable,
} from "./variables.js";

export const ioBuiltins: Builtins = {
  binmode: { prototype: "*;$" },
  chdir: { prototype: ";*", returns: "number" },
  chmod: { prototype: "@", returns: "number" },
  chown: { prototype: "@", returns: "number" },
  chroot: { prototype: "_", returns: "number" },
  close: { prototype: ";*" },
  closedir: { prototype: "*", returns: "plain" },
  eof: { prototype: ";*" },
  fcntl: { prototype: "*$@", aliases: true, returns: "plain" },
  fileno: { prototype: "*" },
  flock: { prototype: "*$", returns: "number" },
  getc: { prototype: ";*" },
  ioctl: { prototype: "*$@", aliases: true, returns: "plain" },
  link: { prototype: "$$", returns: "number" },
  lstat: { prototype: ";*", topicAt: 0, list: "lstatList", returns: "boolean" },
  mkdir: { prototype: "_;$", returns: "number" },
  open: { prototype: "*;$@", makesHandles: 1 },
  opendir: { prototype: "*$", makesHandles: 1, returns: "plain" },
  pipe: { prototype: "**", makesHandles: 2, returns: "plain" },
  read: { prototype: "*\\$$;$" },
  readdir: { prototype: "*", list: "readdirList", returns: "plain" },
  readline: { prototype: ";*", list: "readlineList" },
  readlink: { prototype: "_", returns: "plain" },
  readpipe: { prototype: "_", list: "readpipeList", returns: "plain" },
  rename: { prototype: "$$", returns: "number" },
  rewinddir: { prototype: "*", returns: "plain" },
  rmdir: { prototype: "_", returns: "number" },
  seek: { prototype: "*$$" },
  seekdir: { prototype: "*$", returns: "plain" },
  stat: { prototype: ";*", topicAt: 0, list: "statList", returns: "boolean" },
  symlink: { prototype: "$$", returns: "number" },
  sysopen: { prototype: "*$$;$", makesHandles: 1, returns: "plain" },
  sysread: { prototype: "*\\$$;$" },
  sysseek: { prototype: "*$$" },
  syswrite: { prototype: "*$;$$" },
  tell: { prototype: ";*" },
  telldir: { prototype: "*", returns: "plain" },
  truncate: { prototype: "*$", returns: "plain" },
  umask: { prototype: ";$", returns: "number" },
  unlink: { prototype: "@", topicAt: 0, returns: "number" },
  utime: { prototype: "@", returns: "number" },
};

export const ioVariables: SpecialVariables = {
  STDIN: (glob) => openStandardHandle(glob, 0),
  STDOUT: (glob) => openStandardHandle(glob, 1),
  STDERR: (glob) => openStandardHandle(glob, 2),
  stdin: (glob) => glob.setIo(ensureHandle(standardInput())),
  stdout: (glob) => glob.setIo(ensureHandle(standardOutput())),
  stderr: (glob) => glob.setIo(ensureHandle(standardError())),
  ARGV: (glob) => ensureHandle(glob),
  "/": (glob) => glob.setScalar(magicScalar(recordSeparatorMagic).set("\n")),
  ".": (glob) => glob.setScalar(magicScalar(lineNumberMagic)),
  "|": (glob) => glob.setScalar(magicScalar(autoflushMagic)),
  "^F": (glob) => glob.set(2),
  "^OPEN": (glob) => glob.setScalar(magicScalar(defaultLayersMagic)),
  "^LAST_FH": (glob) => glob.setScalar(magicScalar(lastHandleMagic)),
  "%": (glob) => prepareFormatVariable(glob),
  "-": (glob) => prepareFormatVariable(glob),
  "=": (glob) => prepareFormatVariable(glob),
  "~": (glob) => prepareFormatVariable(glob),
  "^": (glob) => prepareFormatVariable(glob),
};
