/** The system's functions and variables, as Perl code sees them. */
import { program } from "../control/program-state.js";
import { errno } from "../host/c-library.js";
import { process } from "../host/node.js";
import type { Builtins } from "../symbols/builtins.js";
import type { Glob } from "../symbols/glob.js";
import type { SpecialVariables } from "../symbols/special-variables.js";
import { toInteger } from "../values/coerce.js";
import { failReadOnly, magicScalar, type ScalarMagic } from "../values/scalar.js";
import { environment } from "./environment.js";
import { errnoValue, errorNames } from "./errno.js";
import { programName } from "./program-name.js";
import { signalHandlers } from "./signal-handlers.js";
import { lastChild } from "./spawn.js";
import { startTime } from "./time.js";
import { groupVariable, userVariable } from "./users.js";

export const systemBuiltins: Builtins = {
  alarm: { prototype: "_", returns: "plain" },
  crypt: { prototype: "$$", returns: "plain" },
  endgrent: { prototype: "", returns: "boolean" },
  endhostent: { prototype: "", returns: "boolean" },
  endnetent: { prototype: "", returns: "boolean" },
  endprotoent: { prototype: "", returns: "boolean" },
  endpwent: { prototype: "", returns: "boolean" },
  endservent: { prototype: "", returns: "boolean" },
  getgrent: { prototype: "", list: "getgrentList", returns: "plain" },
  getgrgid: { prototype: "$", list: "getgrgidList", returns: "plain" },
  getgrnam: { prototype: "$", list: "getgrnamList", returns: "plain" },
  gethostbyaddr: { prototype: "$$", list: "gethostbyaddrList", returns: "plain" },
  gethostbyname: { prototype: "$", list: "gethostbynameList", returns: "plain" },
  gethostent: { prototype: "", list: "gethostentList", returns: "plain" },
  getlogin: { prototype: "", returns: "plain" },
  getnetbyaddr: { prototype: "$$", list: "getnetbyaddrList", returns: "plain" },
  getnetbyname: { prototype: "$", list: "getnetbynameList", returns: "plain" },
  getnetent: { prototype: "", list: "getnetentList", returns: "plain" },
  getpgrp: { prototype: ";$", returns: "number" },
  getppid: { prototype: "", returns: "number" },
  getpriority: { prototype: "$$", returns: "number" },
  getprotobyname: { prototype: "$", list: "getprotobynameList", returns: "plain" },
  getprotobynumber: { prototype: "$;", list: "getprotobynumberList", returns: "plain" },
  getprotoent: { prototype: "", list: "getprotoentList", returns: "plain" },
  getpwent: { prototype: "", list: "getpwentList", returns: "plain" },
  getpwnam: { prototype: "$", list: "getpwnamList", returns: "plain" },
  getpwuid: { prototype: "$", list: "getpwuidList", returns: "plain" },
  getservbyname: { prototype: "$$", list: "getservbynameList", returns: "plain" },
  getservbyport: { prototype: "$$", list: "getservbyportList", returns: "plain" },
  getservent: { prototype: "", list: "getserventList", returns: "plain" },
  gmtime: { prototype: ";$", list: "gmtimeList", returns: "plain" },
  kill: { prototype: "@", returns: "number" },
  localtime: { prototype: ";$", list: "localtimeList", returns: "plain" },
  setgrent: { prototype: "", returns: "boolean" },
  sethostent: { prototype: "$", returns: "boolean" },
  setnetent: { prototype: "$", returns: "boolean" },
  setpgrp: { prototype: ";$$", returns: "number" },
  setpriority: { prototype: "$$$", returns: "number" },
  setprotoent: { prototype: "$", returns: "boolean" },
  setpwent: { prototype: "", returns: "boolean" },
  setservent: { prototype: "$", returns: "boolean" },
  sleep: { prototype: ";$", returns: "number" },
  time: { prototype: "", returns: "number" },
  times: { prototype: "", list: "timesList", returns: "number" },
  wait: { prototype: "", returns: "number" },
  waitpid: { prototype: "$$", returns: "number" },
};

/** Perl's other system functions, with their prototypes. The translator refuses them. */
export const unsupportedBuiltins: Readonly<Record<string, string>> = {
  accept: "**",
  bind: "*$",
  connect: "*$",
  dbmclose: "\\%",
  dbmopen: "\\%$$",
  dump: "",
  fork: "",
  getpeername: "*",
  getsockname: "*",
  getsockopt: "*$$",
  listen: "*$",
  msgctl: "$$$",
  msgget: "$$",
  msgrcv: "$$$$$",
  msgsnd: "$$$",
  recv: "*\\$$$",
  semctl: "$$$$",
  semget: "$$$",
  semop: "$$",
  send: "*$$;$",
  setsockopt: "*$$$",
  shmctl: "$$$",
  shmget: "$$$",
  shmread: "$$$$",
  shmwrite: "$$$$",
  shutdown: "*$",
  socket: "*$$$",
  socketpair: "**$$$",
  syscall: "$@",
};

function enchant(glob: Glob, magic: ScalarMagic): void {
  glob.setScalar(magicScalar(magic));
}

const errnoMagic: ScalarMagic = { get: errnoValue, set: (_, value) => void (errno.number = toInteger(value) | 0) };

export const systemVariables: SpecialVariables = {
  "!"(glob) {
    enchant(glob, errnoMagic);
    glob.hash.enchant(errorNames);
  },
  "^E": (glob) => enchant(glob, errnoMagic),
  "?": (glob) =>
    enchant(glob, {
      get: () => program.childStatus,
      set(_, value) {
        const status = toInteger(value);
        program.childStatus = status === -1 ? -1 : status & 0xffff;
      },
    }),
  "^CHILD_ERROR_NATIVE": (glob) => enchant(glob, { get: () => lastChild.nativeStatus, set: () => failReadOnly() }),
  0: (glob) => enchant(glob, programName),
  "^T": (glob) => glob.set(startTime()),
  $: (glob) => glob.set(process.pid),
  "<": (glob) => enchant(glob, userVariable(false)),
  ">": (glob) => enchant(glob, userVariable(true)),
  "(": (glob) => enchant(glob, groupVariable(false)),
  ")": (glob) => enchant(glob, groupVariable(true)),
  ENV: (glob) => glob.hash.enchant(environment),
  SIG: (glob) => glob.hash.enchant(signalHandlers),
};
