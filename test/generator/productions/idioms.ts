/** Statements as people write them, with holes. */
import { forms, FREES, HOLDS, rule, SEALED, SUB, type Production } from "../grammar.js";

export const IDIOMS: Production[] = [
  rule(
    "statement",
    4,
    forms`
      for my $v (sort keys <hash>) { <loop-body> }  my %seen; show(grep { !$seen{$_}++ } <list>);
      my %index = map { ($_ => 1) } <list>; show(\%index);  my %index; @index{ <list> } = (<list>); show(\%index);
      for my $row (@rows) { <pass> $row->{<subscript>} <assignment> <scalar>; }  $h{$_}++ for <list>;
      push @{ $lists{$_} }, <scalar> for <list>;  my ($x, $y, @b) = <list>; show($x, $y, \@b);`,
    HOLDS,
  ),
  rule("field", 1, forms`$a->{a} <=> $b->{a}  $b->{a} cmp $a->{a} or $a->{b} <=> $b->{b}`),
  rule(
    "statement",
    2,
    forms`
      show(sort { <field> } @rows);  show(sort { $h{$b} <=> $h{$a} || $a cmp $b } sort keys %h);
      show(map { $_->[1] } sort { $a->[0] cmp $b->[0] } map { [scalar(<topical>), $_] } <list>);`,
    SEALED,
  ),
  rule(
    "statement",
    2,
    forms`{ my %table = (a => sub { <body> }, b => \&same); show($table{$_}->(<arguments>)) for "a", "b"; }`,
    SUB,
  ),

  rule(
    "reading",
    1,
    forms`my $x = readline($file);  my @b = readline($file);  chomp(my $y = readline($file));  read($file, my $z, 2);`,
  ),
  rule(
    "statement",
    2,
    forms`
      { open my $file, "<", \"a\n2\n0" or die; <reading> <statement> show($., eof($file)); }
      { open my $file, "<", \"a\n0" or die; while (my $x = readline($file)) { <loop-body> } }
      { open my $file, ">", \my $text or die; print $file <list>; printf $file "<directive>", <scalar>; close $file; show($text); }`,
    { opens: ["loop"] },
  ),
  rule("statement", 1, forms`{ local ($,, $\) = ("-", "!\n"); print {*STDOUT} <list>; }`, SEALED),

  rule(
    "scalar",
    2,
    forms`$o->get  $o->set(<scalar>)->get  $o->{value}  $o->can("get")->($o)  Child->new(<scalar>)->get`,
  ),
  rule("target", 1, forms`$o->{value}  $o->value`),
  rule("any", 2, forms`$o->all  $o->add(<list>)`),
  rule("simple", 1, forms`$o = Child->new(<scalar>)  $o = Parent->new(<scalar>)  @{ $o->{items} } = <list>`, FREES),
];
