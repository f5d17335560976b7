import { forms, FREES, rule, SUB, type Production } from "../grammar.js";

export interface Variable {
  /** The sort of its declaration. */
  sort: string;
  /** Finds it in a program, which declares only what it uses. */
  mention: RegExp;
  /** An expression for a copy of its contents. A copy, since an alias would change how the variable is stored. */
  contents?: string;
  declarations: Production[];
}

function variable(sort: string, mention: RegExp, contents: string | undefined, declarations: string[]): Variable {
  return { sort, mention, contents, declarations: [rule(sort, 1, declarations, contents ? {} : SUB)] };
}

function scalar(name: string, ...declarations: string[]): Variable {
  return variable(`$${name}`, new RegExp(`\\$\\{?${name}\\b`), `$${name}`, declarations);
}

function general(name: string): Variable {
  const declaration = `my $${name} = <literal>;`;
  return scalar(name, declaration, declaration, declaration, declaration, `my $${name};`);
}

/** In the order of their declarations. */
export const DECLARED: Variable[] = [
  // Each case has its own, since a constant remembers that it was used as a number.
  variable("&WORD", /\bWORD\b/, undefined, ['sub WORD : prototype() { "word" }']),
  ...["x", "y", "z", "v"].map(general),
  scalar("n", "my $n = 0;", "my $n = 1;", "my $n = 6;"),
  scalar("k", "my $k = 0;", "my $k = 1;"),
  scalar("total", "my $total = 0;", "my $total = 5;"),
  scalar("step", "my $step = 1;", "my $step = -3;"),
  scalar("s", 'my $s = "abc abd";', 'my $s = "a1b22c";', 'my $s = "aa";', 'my $s = "";'),
  variable("$_", /\$_\b(?!\[)|\( [sm]\/|\b(length|uc|defined|int|abs)\(\)/, "$_", ["local $_ = <literal>;"]),
  variable("$g", /[$*]g\b(?![[{])|global/, "$g", ["local $g = <literal>;"]),
  variable("@g", /[@*]g\b|\$g\[|\$#g|global/, "[@g]", ["local @g = (<literals>);"]),
  variable("%g", /[%@*]g\b|\$g\{|global/, "{%g}", ["local %g = (<pairs>);"]),
  variable("@a", /[@%]a\b|\$a\[|\$#a/, "[@a]", ["my @a = (<literals>);"]),
  variable("@b", /[@%]b\b|\$b\[|\$#b/, "[@b]", ["my @b = (<literals>);"]),
  variable("%h", /[$@%]h\b/, "{%h}", ["my %h = (<pairs>);"]),
  scalar("r", "my $r = [<literals>];", "my $r = [<literals>];", "my $r;"),
  scalar("q", "my $q = {<pairs>};", "my $q = {<pairs>};", "my $q;"),
  scalar("p", "my $p = \\(my $referent = <literal>);"),
  variable("$o", /\$o\b/, "$o->{value}, [$o->all]", ["my $o = Child->new(<literal>);"]),
  variable("%lists", /[$@%]lists\b/, "{%lists}", ["my %lists;", "my %lists = (a => [<literals>], b => [<literals>]);"]),
  variable("@rows", /[$@#]rows\b/, "[@rows]", ["my @rows;", "my @rows = ({<pairs>}, {<pairs>});"]),
  variable("@subs", /[$@]subs\b/, "scalar(@subs)", ["my @subs;"]),
  variable("$f", /\$f\b/, undefined, ["my $f = sub { <body> };"]),
  variable("&named", /\bnamed\b/, undefined, ["sub named { <body> }"]),
];

export const VARIABLES: Production[] = [
  ...DECLARED.flatMap(({ declarations }) => declarations),

  rule("variable", 12, forms`$x  $x  $y  $z  $n  $s`),
  rule("variable", 4, forms`$g  $_  $_  $v`),
  rule("array", 10, forms`@a  @a  @b`),
  rule("array", 3, forms`@g  @$r  @{$r}  $r->@*`),
  rule("array", 2, forms`@{ $lists{<subscript>} }  $lists{<subscript>}->@*`),
  rule("hash", 6, forms`%h`),
  rule("hash", 3, forms`%g  %$q  $q->%*  %{ $rows[<index>] }`),

  rule("place", 12, forms`<variable>`),
  rule(
    "place",
    5,
    forms`$a[<position>]  $a[<position>]  $b[<position>]  $g[<position>]  $r->[<position>]  $$r[<position>]`,
  ),
  rule("place", 4, forms`$h{<subscript>}  $h{<subscript>}  $g{<subscript>}  $q->{<subscript>}`),
  rule("place", 2, forms`$lists{<subscript>}[<position>]  $rows[<index>]{<subscript>}  $$p`),
  rule("place", 6, forms`$_[0]  $_[0]  $_[1]  $_[-1]`, { needs: "sub" }),

  rule("any-element", 1, forms`$a[-1]  $a[-1]  $a[-2]  $a[<index>]  $b[<index>]  $g[<index>]  $r->[<index>]`),
  rule("target", 3, forms`<any-element>`),
  rule("scalar", 4, forms`<any-element> <arithmetic> <scalar>  <scalar> . <any-element>  ($z = <any-element>)`),

  rule("array-reference", 4, forms`[<list>]  \@a  \@b  $r  []  $lists{<subscript>}`),
  rule("array-reference", 1, forms`\@{ $lists{<subscript>} }  $r // []  $r || \@a`),
  rule("hash-reference", 1, forms`+{<pairs>}  +{ <key> => scalar(<scalar>) }  \%h  $q  +{ %h }  $rows[<index>]`),
  rule(
    "simple",
    5,
    forms`
      $r = <array-reference>  $q = <hash-reference>  $p = \<place>  $p = \scalar(<scalar>)  undef $r  $q = undef
      $lists{<subscript>} = <array-reference>  $rows[<index>] = <hash-reference>  push @rows, <hash-reference>
      delete $lists{<subscript>}  shift @rows`,
    FREES,
  ),
];
