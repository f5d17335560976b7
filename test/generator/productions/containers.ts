import { ENDS, forms, FREES, rule, type Production } from "../grammar.js";

export const CONTAINERS: Production[] = [
  rule(
    "scalar",
    4,
    forms`scalar(<array>)  scalar(<array>)  $#a  $#$r  $#{ $lists{<subscript>} }  scalar(keys(<hash>))  scalar(<hash>)`,
  ),
  rule(
    "scalar",
    3,
    forms`
      exists($h{<subscript>})  exists($a[<position>])  exists($q->{<subscript>})  exists($rows[<index>]{<subscript>})
      exists($lists{<subscript>})`,
  ),
  rule("scalar", 1, forms`ref(<array-reference>)  ref(<hash-reference>)  !!$r  \<place> == \<place>  $p == \<place>`),
  rule("scalar", 1, forms`[<list>]->[<position>]  +{<pairs>}->{<subscript>}  scalar(@{ <array-reference> })`),
  rule("change", 5, forms`push(<array>, <list>)  push(<array>, <scalar>)  unshift(<array>, <list>)`),
  rule(
    "scalar",
    6,
    forms`shift(<array>)  pop(<array>)  delete($h{<subscript>})  delete($q->{<subscript>})  delete($a[<position>])`,
    FREES,
  ),
  rule("scalar", 4, forms`scalar(@_)  $#_`, { needs: "sub" }),

  rule("slice", 3, forms`@a[<index>, <index>]  @b[0 .. 1]  @$r[<index>, <index>]  @a[1 .. $#a]  @g[<index>, <index>]`),
  rule("slice", 2, forms`@h{<key>, <key>}  @h{qw(a b)}  @$q{<key>, <key>}  $q->@{<key>, <key>}`),
  rule("any", 20, forms`<array>`, ENDS),
  rule("any", 6, forms`<slice>`),
  rule("any", 10, forms`@_  @_  @_[0, 1]`, { needs: "sub", ends: true }),
  rule("any", 1, forms`%h{<key>, <key>}  %a[<index>, <index>]  keys(<array>)  values(<array>)  @{ <array-reference> }`),
  rule("list", 4, forms`sort(keys(<hash>))  @h{ sort keys %h }  map({ ($_, $h{$_}) } sort keys %h)`),
  rule(
    "list",
    2,
    forms`splice(<array>, <index>, <index>)  splice(<array>, <index>, <index>, <list>)  delete(@h{<key>, <key>})`,
    FREES,
  ),

  rule("targets", 4, forms`<place>  <place>, <place>  <place>, <place>  <place>, undef, <place>  <slice>`),
  rule("change", 4, forms`(<targets>) = (<list>)  ($x, $y) = ($y, $x)  @a[0, 1] = @a[1, 0]`),
  rule("scalar", 1, forms`scalar(() = <list>)`),
  rule(
    "simple",
    12,
    forms`
      <array> = (<list>)  <array> = <list>  <array> = <list>  (<place>, <array>) = (<list>)  <hash> = (<list>)
      <hash> = (<key> => <scalar>, <key> => <scalar>)  %h = (%h, <key> => scalar(<scalar>))`,
    FREES,
  ),
  rule(
    "simple",
    5,
    forms`
      <array> = ()  undef <array>  <hash> = ()  $#a = <index>  $#$r = <index>  splice(<array>, <index>, <index>)
      splice(<array>, <index>, <index>, <list>)  show(scalar(<array> = <list>))
      show(<array> = <list>)  show(scalar(<hash> = <list>))  @a = sort { $a <=> $b } @a  @a = reverse @a`,
    FREES,
  ),
  rule("scalar", 1, forms`!!<hash>  <array> + <scalar>  <array> == <array>  $r->$#*  qq{@{[ <list> ]}}`),
  rule("any", 1, forms`$r->@[<index>, <index>]  %$q{<key>, <key>}  @{ $rows[<index>] }{<key>, <key>}  each(<array>)`),
  rule(
    "list",
    1,
    forms`delete(%h{<key>, <key>})  delete(@a[<index>, <index>])  delete($rows[<index>]{<subscript>})`,
    FREES,
  ),
  rule(
    "change",
    2,
    forms`$h{<subscript>}++  $lists{<subscript>}[<position>] += <scalar>  push(@{ $lists{<subscript>} }, <scalar>)`,
  ),
  rule("statement", 1, forms`{ no warnings; $_ <assignment> 2 for values <hash>; }  $$_ = <literal> for \(<array>);`),
  rule("simple", 1, forms`*g = \<place>  *g = <array-reference>  *g = \%h  weaken($r)  weaken($p)`, FREES),
];
