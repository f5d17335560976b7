export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

/** Where the bytes of a stream come from and go to, without a buffer. A failure sets `$!`. */
export interface Device {
  /** -1 for a file in memory. */
  readonly descriptor: number;
  /** Whether every write goes to the end. */
  readonly appends?: boolean;
  /** At most `limit` bytes, or as many as suit the device. Empty at the end, and `undefined` on failure. */
  read(limit?: number): string | undefined;
  /** How many of the bytes were taken. */
  write(bytes: string): number | undefined;
  /** The new position. */
  seek(offset: number, whence: number): number | undefined;
  close(): boolean;
}
