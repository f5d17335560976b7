/** The subs with fixed names are those of `prelude.pl`. */
import { forms, HOLDS, rule, SEALED, SUB, type Production } from "../grammar.js";

export const CALLS: Production[] = [
  rule("scalar", 6, forms`noted(<scalar>)  noted(<scalar>)  increment(<place>)  increment(<scalar>)  change_globals()`),
  rule("change", 2, forms`assign(<place>, <scalar>)  assign(<scalar>, <scalar>)  assign_all(<list>)`),
  rule("any", 5, forms`context()  context()  same(<list>)  copies(<list>)  nothing()  Thing->method(<list>)`),
  rule("target", 1, forms`global()  itself(<place>)  global_element(<index>)`),
  rule("scalar", 1, forms`global()  itself(<scalar>)`),
  rule("any", 8, forms`$f->(<list>)  $f->()  &$f(<scalar>, <scalar>)  named(<list>)  named(<place>)`, {
    needs: "callees",
  }),
  rule("scalar", 6, forms`scalar($f->(<list>))  scalar(named(<list>))  $f->(<place>)`, { needs: "callees" }),
  rule("any", 3, forms`sub { <body> }->(<arguments>)`, SUB),
  rule("arguments", 1, forms`<list>`, { closes: ["sub"] }),
  rule("scalar", 3, forms`wantarray()  shift()`, { needs: "sub" }),

  rule("body", 6, forms`<any>  <statement> <any>  <statement> <any>  <block> return <any>;`),
  rule(
    "body",
    3,
    forms`my ($x, $y) = @_; <statement> <any>  my $x = shift; <statement> <any>  my @b = @_; <statement> <any>`,
  ),
  rule("body", 1, forms`state $n = <scalar>; <statement> $n++  state @b; push @b, <scalar>; @b`),
  rule("body", 1, forms`if (<scalar>) { <any> }  if (<scalar>) { <any> } else { <any> }  unless (<scalar>) { <any> }`),
  rule("statement", 6, forms`return <any> if <scalar>;  return if <scalar>;  <scalar> or return <any>;`, {
    needs: "sub",
    ends: true,
  }),

  rule("any", 4, forms`do { <any> }  do { <statement> <any> }  eval { <any> }  eval { <statement> <any> }`, HOLDS),
  rule("scalar", 3, forms`do { <scalar> }  do { <statement> <scalar> }  scalar(eval { <statement> <scalar> })`, HOLDS),
  rule("scalar", 1, forms`$@`),

  rule("statement", 2, forms`push @subs, sub { <closure-body> };`, SUB),
  // A closure calls none of `@subs`, so there is no recursion.
  rule("closure-body", 1, forms`<body>  $v  $x++  $v .= "c"`, { closes: ["callees"] }),
  rule("statement", 2, forms`show($_->(<literals>)) for @{[ @subs ]};`, { needs: "callees" }),
  rule(
    "body",
    1,
    forms`<statement> goto &same;  <statement> &copies;  local $g = <scalar>; <any>  for my $v (<list>) { <pass> return $v if <scalar>; }`,
  ),
  rule("any", 1, forms`sub ($x, $y = <scalar>, @b) { <statement> <any> }->(<arguments>)`, {
    opens: ["held"],
    closes: ["loop", "label", "counter", "sub"],
  }),
  rule("target", 1, forms`sub : lvalue { <place> }->()  sub : lvalue { <scalar> ? <place> : <place> }->()`, SEALED),
  rule("targets", 1, forms`sub : lvalue { <slice> }->()  itself(<place>), global()`, SEALED),
  rule("statement", 1, forms`{ my sub inner { <body> } show(inner(<arguments>)); inner(); }`, SUB),
  rule("scalar", 1, forms`scalar(eval '$x + $y')  scalar(eval '$z = $x; 1')  scalar(eval 'push @a, $n++')`),
  rule("statement", 2, forms`my $z = object("z");  { my $y = object("y"); <block> }  object("t")->method(<list>);`),
];
