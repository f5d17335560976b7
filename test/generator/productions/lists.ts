import { ENDS, forms, HOLDS, rule, SEALED, type Production } from "../grammar.js";

export const LISTS: Production[] = [
  rule("any", 40, forms`<scalar>`, ENDS),
  rule("any", 8, forms`(<any>, <any>)  (<scalar>, <scalar>, <scalar>)`, HOLDS),
  rule("any", 2, forms`()  qw(a b c)  PAIR`),
  rule("any", 4, forms`<scalar> ? <any> : <any>  <scalar> <logical> <any>`),
  rule("any", 3, forms`(<list>)[<index>]  (<list>)[1, 0]  (<list>)[0, 3]  (<list>)[-1, -2]`),
  rule("any", 3, forms`reverse(<list>)  (<any>) x <index>  uniq(<list>)`),
  rule("any", 1, forms`(<targets>) = (<list>)`),
  rule("scalar", 5, forms`scalar(<any>)`),

  rule("list", 50, forms`<any>`, ENDS),
  rule("list", 12, forms`(<list>, <list>)`),
  rule("list", 4, forms`<index> .. <index>  1 .. 3  0 .. $#a  "a" .. "c"  "08" .. "11"`, ENDS),

  rule(
    "any",
    8,
    forms`
      map({; <any> } <list>)  map({; <topical> } <list>)  map(<topical>, <list>)  map({; <statement> <any> } <list>)
      grep({; <scalar> } <list>)  grep({; <topical> } <list>)  grep(<topical>, <list>)`,
    SEALED,
  ),
  rule(
    "scalar",
    1,
    forms`first(sub { <topical> }, <list>)  (first { ; <scalar> } <list>)  (any { ; <topical> } <list>)`,
    SEALED,
  ),
  rule("scalar", 1, forms`(reduce { $a <chainable> $b } <list>)`, SEALED),
  rule(
    "topical",
    3,
    forms`$_  $_ <arithmetic> <scalar>  $_ <comparison> <scalar>  $_ . <scalar>  defined  /<pattern>/`,
  ),
  rule("topical", 1, forms`$_++  $_ <assignment> <scalar>  $_ = <scalar>  s/<pattern>/<replacement>/`),
  rule("order", 4, forms`$a <=> $b  $b <=> $a  $a cmp $b  $b cmp $a  length($a) <=> length($b) || $a cmp $b`),
  rule("order", 1, forms`$h{$a} <=> $h{$b}  $a > $b  $n++; $a cmp $b  lc($a) cmp lc($b)`),
  rule(
    "list",
    6,
    forms`sort({ <order> } <list>)  sort({ <order> } <list>)  sort(<array>)  reverse(sort({ <order> } <list>))`,
    SEALED,
  ),
];
