import { program } from "../control/program-state.js";
import { warnByDefault } from "../control/warnings.js";
import { errno } from "../host/c-library.js";
import { stashNamed } from "../symbols/stash.js";
import { errorText } from "../system/errno.js";
import { Counted, Referent } from "../values/counted.js";
import type { Value } from "../values/value.js";
import type { Directory } from "./directories.js";
import type { Stream } from "./stream.js";

/** What the IO slot of a glob holds. It outlives each file that is opened in it. */
export class Handle extends Referent {
  stream: Stream | undefined = undefined;
  directory: Directory | undefined = undefined;
  /** The object of a `tie`. It is retained, unless it is the glob of this handle. */
  tiedTo: Value = undefined;
  isTiedToItself = false;
  /** Tells a closed handle from one that was never opened. */
  wasOpened = false;
  /** `$.`. */
  lineNumber = 0;
  /** `$|`. */
  autoflush = false;
  /** `$%`, `$=`, `$-`, `$~` and `$^` by name, once they are assigned to. */
  formatSettings: Map<string, Value> | undefined = undefined;

  constructor(readonly name: string = "") {
    super();
    this.count = 0;
    this.stash = stashNamed("IO::File");
    this.details = undefined;
  }

  override get typeName(): string {
    return "IO";
  }

  attach(stream: Stream): void {
    this.closeImplicitly();
    this.stream = stream;
    this.wasOpened = true;
  }

  /** Closes the file without being asked to, which leaves `$!` and `$?` alone but warns of lost output. */
  closeImplicitly(): void {
    const { stream } = this;
    if (stream === undefined) return;
    const [savedErrno, savedStatus] = [errno.number, program.childStatus];
    this.stream = undefined;
    if (!stream.close() && stream.writable && stream.error !== 0)
      warnByDefault("io", `Warning: unable to close filehandle ${this.name} properly: ${errorText(stream.error)}`);
    [errno.number, program.childStatus] = [savedErrno, savedStatus];
  }

  override dispose(toLower: Counted[]): void {
    if (this.tiedTo instanceof Counted && !this.isTiedToItself) toLower.push(this.tiedTo);
    if (!this.stream?.isStandard) this.closeImplicitly();
    this.directory?.close();
    this.directory = undefined;
  }
}

declare module "../control/upper-layers.js" {
  interface UpperTypes {
    handle: import("./handle.js").Handle;
  }
}
