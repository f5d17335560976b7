/**
 * All productions. The main sorts are `statement`; `scalar`; `list`, which is surely in list context; `any`, whose
 * context may be any; `place`, a scalar variable or element; and `target`, whatever can be assigned to.
 *
 * Left out, because perl itself gives no one answer:
 * - Hash order. Keys are sorted before they are used, and there is no `each`.
 * - Addresses. A plain reference is only kept in a variable of its own, followed, tested or compared. The references
 *   that mix with other values are objects that overload their conversions.
 * - Freed values on perl's stack, which does not count what it holds. Whatever clears an array or a hash, or replaces a
 *   reference that is followed, is a statement. Neither that nor `shift`, `pop`, `splice` and `delete` stands in a sub,
 *   in a block within an expression, or in a `foreach` over elements.
 * - `sort` in scalar context, and `my` under a statement modifier: perl's manuals call both undefined.
 * - Time, `rand`, process ids and the system.
 *
 * Left out, because perl 5.36 loses data there by a fault of its own:
 * - An element with a negative index as the argument of a sub. If it does not exist, its neighbour is erased. So a
 *   `place` has a `position`, which is never negative, and `any-element` stands only where it is not passed on.
 * - A list slice that takes one member twice. If that is a temporary string, the second copy is undefined.
 *
 * Left out, because perl 5.36 leaks an object there, which perl2ts destroys in time:
 * - An object as the first member of `sum`'s list.
 * - An object as the last value of the second variable in `for my ($x, $y)`.
 *
 * Left out, because a program must end soon: large indexes, counts and ranges, and recursion. Loops share a few passes.
 */
import type { Production } from "../grammar.js";
import { CALLS } from "./calls.js";
import { CONTAINERS } from "./containers.js";
import { COUNTING } from "./counting.js";
import { FUNCTIONS } from "./functions.js";
import { IDIOMS } from "./idioms.js";
import { LISTS } from "./lists.js";
import { OPERATORS } from "./operators.js";
import { PATTERNS } from "./patterns.js";
import { STATEMENTS } from "./statements.js";
import { VALUES } from "./values.js";
import { VARIABLES } from "./variables.js";

export const PRODUCTIONS: Production[] = [
  VALUES,
  VARIABLES,
  OPERATORS,
  FUNCTIONS,
  PATTERNS,
  CONTAINERS,
  LISTS,
  CALLS,
  STATEMENTS,
  COUNTING,
  IDIOMS,
].flat();
