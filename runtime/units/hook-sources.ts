/** The source that a hook in `@INC` gives through a handle or a filter. Only a bundle with every part holds this. */
import { call } from "../control/call.js";
import { local } from "../control/local.js";
import { enter, leave } from "../control/scope.js";
import { readline } from "../io/index.js";
import { mainGlob } from "../symbols/special-variables.js";
import { systemBytes } from "../system/paths.js";
import { isTrue } from "../values/coerce.js";
import type { Value } from "../values/value.js";

const topic = mainGlob("_");
const recordSeparator = mainGlob("/");

export function linesFrom(handle: Value, filter: Value, filterState: Value[]): string {
  let text = "";
  enter();
  local(recordSeparator(), "\n");
  for (let more = handle !== undefined || filter !== undefined; more;) {
    const line = handle === undefined ? undefined : readline(handle);
    const variable = local(topic(), line ?? "");
    more = filter === undefined ? line !== undefined : isTrue(call(filter, 0, filterState));
    text += systemBytes(variable.value ?? "");
    if (handle !== undefined) more = line !== undefined;
  }
  leave();
  return text;
}
