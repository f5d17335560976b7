/** The functions and variables of handles, as Perl code sees them. */
import type { Builtins } from "../builtins.js";
import type { SpecialVariables } from "../symbols/special-variables.js";
import { magicScalar } from "../values/scalar.js";
import { openStandardHandle } from "./lifecycle.js";
import { ensureHandle } from "./lookup.js";
import { standardError, standardInput, standardOutput } from "./selection.js";
import { autoflushMagic, defaultLayersMagic, lastHandleMagic, lineNumberMagic } from "./variables.js";
import { prepareFormatVariable, recordSeparatorMagic } from "./variables.js";

export const ioBuiltins: Builtins = {
  binmode: { prototype: "*;$" },
  close: { prototype: ";*" },
  closedir: { prototype: "*", returns: "plain" },
  eof: { prototype: ";*" },
  fcntl: { prototype: "*$@", aliases: true, returns: "plain" },
  fileno: { prototype: "*" },
  flock: { prototype: "*$", returns: "number" },
  getc: { prototype: ";*" },
  ioctl: { prototype: "*$@", aliases: true, returns: "plain" },
  open: { prototype: "*;$@", makesHandles: 1 },
  opendir: { prototype: "*$", makesHandles: 1, returns: "plain" },
  pipe: { prototype: "**", makesHandles: 2, returns: "plain" },
  read: { prototype: "*\\$$;$" },
  readdir: { prototype: "*", list: "readdirList", returns: "plain" },
  readline: { prototype: ";*", list: "readlineList" },
  rewinddir: { prototype: "*", returns: "plain" },
  seek: { prototype: "*$$" },
  seekdir: { prototype: "*$", returns: "plain" },
  sysopen: { prototype: "*$$;$", makesHandles: 1, returns: "plain" },
  sysread: { prototype: "*\\$$;$" },
  sysseek: { prototype: "*$$" },
  syswrite: { prototype: "*$;$$" },
  tell: { prototype: ";*" },
  telldir: { prototype: "*", returns: "plain" },
};

/** `$-` is not here, since its glob also holds the offsets of a match: `prepareFormatVariable` sets up its scalar. */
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
  "=": (glob) => prepareFormatVariable(glob),
  "~": (glob) => prepareFormatVariable(glob),
  "^": (glob) => prepareFormatVariable(glob),
};
