/** Whole numbers in variables that nothing else touches, which perl2ts may prove small and compute with natively. */
import { ENDS, forms, rule, type Production } from "../grammar.js";

export const COUNTING: Production[] = [
  rule("number", 6, forms`0  1  2  3  -1  -7  31  1000  65536  2147483647  4294967296  99999999999999`, ENDS),
  rule("number", 8, forms`$total  $total  $step`, ENDS),
  rule("number", 8, forms`$i`, { needs: "counter", ends: true }),
  rule("number", 2, forms`scalar(@a)  $#a  length($s)  ord($s)  index($s, "b")`, ENDS),
  rule("number", 8, forms`<number> + <number>  <number> - <number>  <number> * <number>  -<number>`),
  rule(
    "number",
    3,
    forms`<number> % 7  <number> <bitwise> <number>  int(<number> / 3)  abs(<number>)  <number> <=> <number>`,
  ),
  rule("number", 2, forms`$total++  --$step  ($total += <number>)  <number> < <number> ? <number> : <number>`),
  rule("scalar", 4, forms`<number> + <number>  <number> * <number>  <number> <comparison> <number>  "$total"`),
  rule(
    "simple",
    6,
    forms`$total = <number>  $total += <number>  $total -= <number>  $total *= <number>  $step = <number>  $total++  $step--`,
  ),
  rule(
    "statement",
    3,
    forms`
      for my $i (0 .. 3) { $total += <number>; <counted-body> }  for my $i (-1 .. $#a) { <pass> $step = <number>; }
      for (my $i = 3; $i > 0; $i -= 2) { my $step = <number>; <counted-body> }
      for my $i (1 .. 2) { push @subs, sub { $i + $total++ }; }`,
    { opens: ["counter"] },
  ),
];
