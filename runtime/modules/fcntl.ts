/** `Fcntl`, with the values of Linux. */
import { fail } from "../control/errors.js";
import { constants as files } from "../host/node.js";
import type { Body } from "../values/code.js";
import { toInteger } from "../values/coerce.js";
import type { ModuleDefinition } from "./definition.js";

const { O_APPEND, O_CREAT, O_EXCL, O_NOCTTY, O_NONBLOCK, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = files;
const { O_DIRECT, O_DIRECTORY, O_DSYNC, O_NOATIME, O_NOFOLLOW, O_SYNC } = files;
const { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFLNK, S_IFMT, S_IFREG, S_IFSOCK } = files;
const { S_IRGRP, S_IROTH, S_IRUSR, S_IRWXG, S_IRWXO, S_IRWXU, S_IWGRP, S_IWOTH, S_IWUSR, S_IXGRP, S_IXOTH, S_IXUSR } =
  files;

/** Those that POSIX has too. */
export const STANDARD_FLAGS = {
  FD_CLOEXEC: 1,
  F_DUPFD: 0,
  F_GETFD: 1,
  F_SETFD: 2,
  F_GETFL: 3,
  F_SETFL: 4,
  F_GETLK: 5,
  F_SETLK: 6,
  F_SETLKW: 7,
  F_RDLCK: 0,
  F_WRLCK: 1,
  F_UNLCK: 2,
  O_ACCMODE: 3,
  O_APPEND,
  O_CREAT,
  O_EXCL,
  O_NOCTTY,
  O_NONBLOCK,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
};
export const SEEK_ORIGINS = { SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2 };
export const PERMISSIONS = {
  S_ISUID: 0o4000,
  S_ISGID: 0o2000,
  S_IRGRP,
  S_IROTH,
  S_IRUSR,
  S_IRWXG,
  S_IRWXO,
  S_IRWXU,
  S_IWGRP,
  S_IWOTH,
  S_IWUSR,
  S_IXGRP,
  S_IXOTH,
  S_IXUSR,
};

const OTHER_FLAGS = {
  F_EXLCK: 4,
  F_SHLCK: 8,
  F_GETLK64: 5,
  F_SETLK64: 6,
  F_SETLKW64: 7,
  F_SETOWN: 8,
  F_GETOWN: 9,
  O_ASYNC: 0o20000,
  O_BINARY: 0,
  O_LARGEFILE: 0,
  O_TEXT: 0,
  O_NDELAY: O_NONBLOCK,
  O_RSYNC: O_SYNC,
  O_DIRECT,
  O_DIRECTORY,
  O_DSYNC,
  O_NOFOLLOW,
  O_SYNC,
};
const LINUX_FLAGS = {
  F_SETSIG: 10,
  F_GETSIG: 11,
  F_SETLEASE: 1024,
  F_GETLEASE: 1025,
  F_NOTIFY: 1026,
  F_SETPIPE_SZ: 1031,
  F_GETPIPE_SZ: 1032,
  O_NOATIME,
};
const LOCKS = { LOCK_SH: 1, LOCK_EX: 2, LOCK_NB: 4, LOCK_UN: 8 };
const OLD_FLAGS = { FAPPEND: O_APPEND, FASYNC: OTHER_FLAGS.O_ASYNC, FNDELAY: O_NONBLOCK, FNONBLOCK: O_NONBLOCK };
const MODES = {
  ...PERMISSIONS,
  S_ISVTX: 0o1000,
  S_IREAD: S_IRUSR,
  S_IWRITE: S_IWUSR,
  S_IEXEC: S_IXUSR,
  _S_IFMT: S_IFMT,
  S_IFBLK,
  S_IFCHR,
  S_IFDIR,
  S_IFIFO,
  S_IFLNK,
  S_IFREG,
  S_IFSOCK,
};

/** Those of other systems can be imported, and die when they are used. */
const FOREIGN_FLAGS = "O_EXLOCK O_SHLOCK O_NOINHERIT O_RANDOM O_RAW O_SEQUENTIAL O_TEMPORARY".split(" ");

export function fileTypeTests(): Record<string, Body> {
  const types = { BLK: S_IFBLK, CHR: S_IFCHR, DIR: S_IFDIR, FIFO: S_IFIFO, LNK: S_IFLNK, REG: S_IFREG, SOCK: S_IFSOCK };
  return Object.fromEntries(
    Object.entries(types).map(([name, type]): [string, Body] => [
      `S_IS${name}`,
      (args) => (toInteger(args.get(0)) & S_IFMT) === type,
    ]),
  );
}

export function fcntlModule(): ModuleDefinition {
  const modeSubs: Record<string, Body> = {
    ...fileTypeTests(),
    S_IMODE: (args) => toInteger(args.get(0)) & 0o7777,
    S_IFMT: (args) => (args.length === 0 ? S_IFMT : toInteger(args.get(0)) & S_IFMT),
  };
  const foreign = FOREIGN_FLAGS.map((name): [string, readonly [string, Body]] => [
    name,
    ["", () => fail(`Your vendor has not defined Fcntl macro ${name}, used`)],
  ]);
  const exportTags = {
    flock: Object.keys(LOCKS),
    Fcompat: Object.keys(OLD_FLAGS),
    seek: Object.keys(SEEK_ORIGINS),
    mode: Object.keys({ ...MODES, ...modeSubs }),
  };
  return {
    version: "1.15",
    constants: { ...STANDARD_FLAGS, ...OTHER_FLAGS, ...LINUX_FLAGS, ...LOCKS, ...OLD_FLAGS, ...SEEK_ORIGINS, ...MODES },
    subs: { ...modeSubs, ...Object.fromEntries(foreign) },
    exports: [...Object.keys({ ...STANDARD_FLAGS, ...OTHER_FLAGS }), ...FOREIGN_FLAGS],
    optionalExports: [...Object.keys(LINUX_FLAGS), ...Object.values(exportTags).flat()],
    exportTags,
  };
}
