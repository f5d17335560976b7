export { fcntl, fileno, flock, ioctl, sysread, syswrite } from "./descriptors.js";
export { closedir, opendir, readdir, readdirList, rewinddir, seekdir, telldir } from "./directories.js";
export { eof, eofOfArguments, getc, read, readArguments, readArgumentsList, readline, readlineList } from "./input.js";
export { binmode, close, fileName, open, openNameless, pipe, sysopen } from "./open.js";
export { print, printf, printfTo, printTo, say, sayTo } from "./output.js";
export { seek, sysseek, tell } from "./positioning.js";
export { selectReady, selectReadyList } from "./readiness.js";
export { select } from "./selection.js";
export { fileTest, stackedFileTest } from "./file-tests.js";
export {
  chdir,
  chmod,
  chown,
  chroot,
  link,
  mkdir,
  readlink,
  rename,
  rmdir,
  symlink,
  truncate,
  umask,
  unlink,
  utime,
} from "./files.js";
export { readpipe, readpipeList } from "./readpipe.js";
export { lstat, lstatList, stat, statList } from "./stat.js";
