/** A scalar as a file. */
import { warnIf } from "../control/warnings.js";
import { EINVAL, setErrno } from "../system/errno.js";
import { toPerlString } from "../values/coerce.js";
import { discard } from "../values/lifetime.js";
import type { Scalar } from "../values/scalar.js";
import { type Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";
import { SEEK_CUR, SEEK_END, SEEK_SET, type Device } from "./device.js";

export class MemoryDevice implements Device {
  readonly descriptor = -1;
  private position = 0;
  /** What the scalar stored when it was last read. */
  private seen: Value = undefined;

  constructor(
    readonly scalar: Scalar,
    readonly appends: boolean,
  ) {
    scalar.retain();
  }

  /** `undefined` if the scalar holds something other than bytes. */
  contents(): string | undefined {
    const string = toPerlString(this.scalar.value);
    if (typeof string === "string") return string;
    if (!hasWideCharacter(string.text)) return string.text;
    warnIf("utf8", "Strings with code points over 0xFF may not be mapped into in-memory file handles\n");
    return setErrno(EINVAL);
  }

  get hasChanged(): boolean {
    return this.scalar.stored !== this.seen;
  }

  read(limit: number = Infinity): string | undefined {
    const bytes = this.contents()?.slice(this.position, this.position + limit);
    this.seen = this.scalar.stored;
    this.position += bytes?.length ?? 0;
    return bytes;
  }

  write(bytes: string): number | undefined {
    const old = this.contents();
    if (old === undefined) return undefined;
    const start = this.appends ? old.length : this.position;
    this.position = start + bytes.length;
    if (start === old.length) this.scalar.set(old + bytes);
    else this.scalar.set(old.slice(0, start).padEnd(start, "\0") + bytes + old.slice(this.position));
    return bytes.length;
  }

  seek(offset: number, whence: number): number | undefined {
    if (whence < SEEK_SET || whence > SEEK_END) return setErrno(EINVAL);
    const base = whence === SEEK_SET ? 0 : whence === SEEK_CUR ? this.position : (this.contents()?.length ?? 0);
    if (base + offset >= 0) return (this.position = base + offset);
    warnIf("layer", "Offset outside string");
    return setErrno(EINVAL);
  }

  close(): boolean {
    discard(this.scalar);
    return true;
  }
}
