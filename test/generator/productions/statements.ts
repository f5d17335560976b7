import { ENDS, forms, FREES, rule, SEALED, type Production } from "../grammar.js";

export const STATEMENTS: Production[] = [
  rule("pragma", 8, ["use warnings;"]),
  rule("pragma", 6, ["no warnings;"]),
  rule("pragma", 1, forms`use warnings; use integer;  no warnings; use integer;  use warnings; use feature "bitwise";`),

  rule("simple", 30, forms`<change>`),
  rule("simple", 25, forms`show(<list>)  show(scalar(<scalar>))  print(join("|", <list>), "\n")`),
  rule("simple", 4, forms`<any>`),
  rule("statement", 60, forms`<simple>;`, ENDS),
  rule("statement", 5, forms`<simple> if <scalar>;  <simple> unless <scalar>;`),
  rule("statement", 1, forms`<scalar> and <change>;  <scalar> or <change>;`),
  rule("block", 3, forms`<statement>  <statement>  <statement> <statement>  <statement> <statement> <statement>`),

  rule(
    "statement",
    6,
    forms`
      my $x = <scalar>;  my $y = <scalar>;  my $z;  my ($x, $y) = <list>;  my @a = <list>;  my ($z, @b) = <list>;
      my %h = (<key> => <scalar>);  my $n = <any>;  state $y = <scalar>;  (my $s = <scalar>) =~ s/<pattern>/<replacement>/;`,
  ),
  rule(
    "statement",
    4,
    forms`
      local $g = <scalar>;  local $g;  local @g = <list>;  local %g = (<pairs>);  local $h{<subscript>} = <scalar>;
      local $a[<position>] = <scalar>;  local $_ = <scalar>;  local ($g, $g{a}) = <list>;  local @h{qw(a b)} = <list>;
      local $q->{<subscript>};  local $" = <literal>;  delete local $h{<subscript>};`,
  ),

  rule(
    "statement",
    7,
    forms`
      if (<scalar>) { <block> }  if (<scalar>) { <block> } else { <block> }  unless (<any>) { <block> }
      if (<scalar>) { <block> } elsif (<scalar>) { <block> } else { <block> }  if (my $x = <scalar>) { <block> }
      if (my ($x, $y) = <list>) { <block> }`,
  ),
  rule("statement", 3, forms`{; <block> }`, { opens: ["loop"] }),
  rule(
    "statement",
    4,
    forms`eval { <block> 1 } or show($@);  eval { <block> die <exception> if <scalar>; <statement> }; show($@);`,
  ),
  rule("exception", 1, forms`"stop\n"  "stop"  object("e")  <scalar>`),
  rule(
    "statement",
    1,
    forms`try { <block> die <exception> if <scalar>; } catch ($z) { show($z); <block> }  warn <exception>;`,
  ),

  rule("pass", 1, ["last if ++$passes > 12;"]),
  rule("loop-body", 1, forms`<pass> <block>`, { opens: ["loop"] }),
  rule("counted-body", 1, forms`<block>`, { opens: ["loop", "counter"] }),
  rule("labelled-body", 1, forms`<block>`, { opens: ["label"] }),
  rule(
    "statement",
    7,
    forms`
      for my $v (<list>) { <loop-body> }  for (<list>) { <loop-body> }  for $g (<list>) { <loop-body> }
      for my $v (<list>) { $v <assignment> <scalar>; }  <topical> for <list>;
      for my ($x, $y) (<list>, "p" . $passes, "q" . $passes) { $x <assignment> $y; }
      for my ($x, $y) (map "$_", <list>) { <loop-body> }`,
    { opens: ["held"] },
  ),
  rule(
    "statement",
    6,
    forms`
      for my $i (0 .. 2) { <counted-body> }  for my $i (reverse 0 .. 1) { <counted-body> }
      for (my $i = 0; $i < 2; $i++) { <counted-body> }  for my $v (<index> .. <index>) { <loop-body> }
      while (<scalar>) { <loop-body> }  until (<scalar>) { <loop-body> }  while (my $x = <scalar>) { <loop-body> }
      while (<scalar>) { <loop-body> } continue { <change>; }  do { <simple> } while ++$passes < 3;`,
  ),
  rule("statement", 2, forms`OUTER: for my $v (1, 2) { for my $z ("a", "b") { <labelled-body> } <statement> }`, {
    opens: ["loop", "held"],
  }),
  rule("statement", 10, forms`next if <scalar>;  last if <scalar>;  <scalar> or next;`, { needs: "loop", ends: true }),
  rule("statement", 30, forms`next OUTER if <scalar>;  last OUTER if <scalar>;`, { needs: "label", ends: true }),
  rule("statement", 1, forms`redo if ++$passes < 3 && <scalar>;`, { needs: "loop" }),
  rule(
    "statement",
    2,
    forms`
      while (my ($x, $y) = each <array>) { <loop-body> }  while (defined(my $x = shift <array>)) { <loop-body> }
      while (<array>) { <loop-body> shift @a; }  for (my $n = <index>; $n > 0; $n--) { <loop-body> }`,
    FREES,
  ),
  // Against its manual, perl gives no scope to a block that holds only a `defer`. And an `eval` that catches an error in
  // a deferred block ends perl itself.
  rule("statement", 1, forms`{ defer { <simple>; } <block> }`, SEALED),
];
