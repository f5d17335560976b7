/** The blocks that wait for a phase of the program, or for the end of their file's compilation. */
import { callCode } from "../control/call.js";
import { raise } from "../control/errors.js";
import { attempt } from "../control/eval.js";
import { program } from "../control/program-state.js";
import type { Code } from "../values/code.js";
import { toPerlString } from "../values/coerce.js";
import { Referent } from "../values/counted.js";
import { VOID } from "../values/value.js";
import { joinStrings } from "../values/wide-string.js";

export type LaterPhase = keyof typeof program.blocks;

/** After an `exit` or a `die`, another call goes on with the rest. */
export function runQueue(name: LaterPhase, blocks: Code[]): void {
  while (blocks.length > 0) {
    const block = (name === "INIT" ? blocks.shift() : blocks.pop())!;
    const failure = attempt(() => callCode(block, [], VOID));
    if (failure === undefined) continue;
    const { value } = failure;
    raise(
      value instanceof Referent ? value : joinStrings(toPerlString(value), `${name} failed--call queue aborted.\n`),
    );
  }
}

export function runBlocks(name: LaterPhase): void {
  if (name !== "UNITCHECK") program.phase = name;
  runQueue(name, program.blocks[name]);
}
