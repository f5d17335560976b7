import { forms, rule, type Production } from "../grammar.js";

export const FUNCTIONS: Production[] = [
  rule("scalar", 5, forms`<numeric-function>(<scalar>)`),
  rule("numeric-function", 5, forms`int  int  abs`),
  rule("numeric-function", 2, forms`sqrt  hex  oct  exp  log  sin  cos`),
  rule("scalar", 6, forms`<text-function>(<scalar>)`),
  rule("text-function", 1, forms`length  length  uc  lc  ucfirst  lcfirst  ord  quotemeta  ref`),
  rule("scalar", 3, forms`defined(<place>)  defined(scalar(<scalar>))`),
  rule("scalar", 1, forms`length()  uc()  defined()  int()  abs()`),
  rule(
    "scalar",
    6,
    forms`
      substr(<scalar>, <index>)  substr(<scalar>, <index>, <index>)  index(<scalar>, <scalar>)
      index(<scalar>, <scalar>, <index>)  rindex(<scalar>, <scalar>)  scalar(reverse(<list>))  chr(<scalar> & 511)
      vec(<scalar>, <index>, 8)  atan2(<scalar>, <scalar>)  looks_like_number(<scalar>)`,
  ),
  rule("scalar", 4, forms`join("-", <list>)  join("", <list>)  join(<scalar>, <list>)`),
  rule("scalar", 4, forms`sprintf("<directive>", <scalar>)  sprintf("<directive>:<directive>", <list>)`),
  rule("directive", 1, forms`%s  %s  %d  %d  %5s  %-3s  %03d  %.2f  %g  %x  %b  %e  %u  %.2s  %+d`),
  rule("scalar", 2, forms`sum(0, <list>)  sum0(1.5, <list>)  max(<list>)  min(<list>)  maxstr(<list>)`),
  rule("change", 2, forms`chomp(<place>)  chop(<place>)  chomp(<array>)  substr(<place>, <index>, <index>, <scalar>)`),
  rule(
    "scalar",
    2,
    forms`
      fc(<scalar>)  floor(<scalar>)  ceil(<scalar>)  pack("<packing>", <scalar>)  scalar(unpack("<packing>", <scalar>))
      sprintf("%*d", <index>, <scalar>)  utf8::is_utf8(<scalar>)  builtin::created_as_number(scalar(<scalar>))`,
  ),
  rule("packing", 1, forms`C  n  N  A3  a*  H*  q`),
];
