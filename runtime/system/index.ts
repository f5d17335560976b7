export { fileTest, stackedFileTest } from "./file-tests.js";
export {
  chdir,
  chmod,
  chown,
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
export {
  exec,
  execAs,
  getpgrp,
  getppid,
  readpipe,
  readpipeList,
  system,
  systemAs,
  wait,
  waitpid,
} from "./processes.js";
export { kill } from "./signals.js";
export { lstat, lstatList, stat, statList } from "./stat.js";
export { gmtime, gmtimeList, localtime, localtimeList, sleep, time, times, timesList } from "./time.js";
export { alarm } from "./timers.js";
export {
  getgrgid,
  getgrgidList,
  getgrnam,
  getgrnamList,
  getlogin,
  getpwnam,
  getpwnamList,
  getpwuid,
  getpwuidList,
} from "./users.js";
export { globList, globNext } from "./wildcards.js";
