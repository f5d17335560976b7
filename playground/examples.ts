/** The programs of the menu, by title. Beside each file is the output that perl gives. */
import coroutines from "./examples/coro.pl?raw";
import destructors from "./examples/destroy.pl?raw";
import dynamicScope from "./examples/local.pl?raw";
import upperScopes from "./examples/scope-upper.pl?raw";
import wordCount from "./examples/words.pl?raw";

export const EXAMPLES: ReadonlyMap<string, string> = new Map([
  ["local", dynamicScope],
  ["Scope::Upper", upperScopes],
  ["Coro", coroutines],
  ["Objects and DESTROY", destructors],
  ["Patterns and sorting", wordCount],
]);
