/** Constants of Linux's C library. */

export const AT_FDCWD = -100;
export const F_SETFD = 2;
export const F_GETFL = 3;
export const F_SETFL = 4;
export const F_DUPFD_CLOEXEC = 1030;
export const O_CLOEXEC = 0x80000;
