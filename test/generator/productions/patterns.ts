import { forms, rule, SEALED, type Production } from "../grammar.js";

export const PATTERNS: Production[] = [
  rule("pattern", 6, forms`a  b  \d  \w  \w+  .  ^a  \d+$  [a-c]  \s*  \b  a|1  x*  \G\w`),
  rule("pattern", 6, forms`(\w)  (\d+)  (.)(.)?  (a)|(b)  (\w+) (\w+)  ^(-?)(\d)  (?<N>[a-z])  (\D*)  \G(.)`),
  rule("pattern", 1, forms`(\Q$s\E)  ^\Q$x\E`),
  rule("subject", 6, forms`$s  <place>`),
  rule("subject", 2, forms`<scalar>  <place> // ""  <place> || <place>  <scalar> ? <place> : <place>`),
  rule("match", 4, forms`<subject> =~ /<pattern>/  <subject> =~ /<pattern>/i  <subject> !~ /<pattern>/`),
  rule("match", 4, forms`<subject> =~ /<pattern>/g  <subject> =~ /<pattern>/g  <subject> =~ /<pattern>/gc`),
  rule("match", 1, forms`( m/<pattern>/)  ( m/<pattern>/g)`),
  rule("scalar", 6, forms`scalar(<match>)`),
  rule("any", 6, forms`<match>`),
  rule("scalar", 4, forms`$1  $1  $2  $&  $+{N}  $-[0]  $+[0]  pos($s)  pos($s)  pos(<place>)`),
  rule("change", 1, forms`pos($s) = <index>  pos(<place>) = <index>`),

  rule("replacement", 1, ["", ...forms`X  [$&]  $1  $1$1  $x  $n-`]),
  rule(
    "change",
    3,
    forms`
      <target> =~ s/<pattern>/<replacement>/  <target> =~ s/<pattern>/<replacement>/g  ( s/<pattern>/<replacement>/)
      <target> =~ tr/a-c/A-C/  <target> =~ tr/0-9//d`,
  ),
  // The replacement is a literal or changes another variable: perl may read freed text if the subject changes under it.
  rule("change", 1, forms`$s =~ s/<pattern>/$n++/ge  <place> =~ s/<pattern>/length($&) + 1/e`, SEALED),
  rule("scalar", 2, forms`<scalar> =~ s/<pattern>/<replacement>/gr  <scalar> =~ tr/a-z/b-y/r  <place> =~ tr/a-z//`),
  rule(
    "any",
    3,
    forms`split(/<pattern>/, <scalar>)  split(" ", <scalar>)  split(//, <scalar>)  split(/,/, <scalar>, <index>)`,
  ),
  rule("statement", 3, forms`while (<subject> =~ /<pattern>/g) { <pass> <block> }`, { opens: ["loop"] }),
  rule("scalar", 1, forms`scalar(<place> =~ qr/<pattern>/)  $-[1]  ($+)  $#+`),
  rule("change", 1, forms`(<targets>) = <subject> =~ /<pattern>/  (<targets>) = split(/<pattern>/, <scalar>)`),
];
