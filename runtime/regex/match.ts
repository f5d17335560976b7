/** A successful match, as `$1` and the other capture variables read it. */
export class Match {}
