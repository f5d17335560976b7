import { Referent, type Counted } from "../values/counted.js";

/** What the IO slot of a glob holds. */
export class Handle extends Referent {
  constructor() {
    super();
    this.count = 0;
    this.stash = undefined;
    this.details = undefined;
  }

  override get typeName(): string {
    return "IO";
  }

  override dispose(_toLower: Counted[]): void {}
}
