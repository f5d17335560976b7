import { ENDS, forms, rule, type Production } from "../grammar.js";

export const VALUES: Production[] = [
  rule("literal", 30, forms`0  1  2  3  5  7  10  -1  -2  255`),
  rule("literal", 8, forms`0.5  1.5  -2.5  0.1  3.0  1e3  -0.0  1e15  1e21  1e-7  3.14159`),
  rule(
    "literal",
    6,
    forms`
      2147483647  2147483648  4294967296  -2147483649  999999999999999  1000000000000000  9007199254740993
      9223372036854775807  9223372036854775808  -9223372036854775808  18446744073709551615`,
  ),
  rule("literal", 1, forms`9**9**9  -9**9**9  "inf"  "nan"`),
  rule("literal", 10, forms`"0"  "1"  "2"  "12"  "-3"  "1.0"  "0.0"  "1e2"  "007"  " 4"  "5 "  "0 but true"  "+6"`),
  rule("literal", 14, forms`""  "a"  "b"  "abc"  "Az"  "zz"  "a9"  "3x"  "0x1f"  "a b c"  "a,b,,c"  "-foo"  "ab\n"`),
  rule("literal", 2, forms`"\xe9"  "\x{100}b"  "a\0"`),
  rule("literal", 4, forms`undef`),
  rule("literal", 2, forms`!!1  !!0  THREE  WORD`),
  rule("literal", 3, forms`object(1)  object(2)  object("o")  object(0)`),

  rule("literals", 1, [""]),
  rule("literals", 2, forms`<literal>  <literal>, <literal>`),
  rule("literals", 4, forms`<literal>, <literal>, <literal>  <literal>, <literal>, <literal>, <literal>  3, 1, 2`),
  rule("pairs", 1, [""]),
  rule("pairs", 4, forms`a => <literal>  a => <literal>, b => <literal>  b => <literal>, 1 => <literal>, c => 0`),

  rule("index", 12, forms`0  0  1  1  2  3  -1  -1  -2`, ENDS),
  rule("index", 6, forms`$i  $i + 1  $i - 1`, { needs: "counter", ends: true }),
  rule("index", 3, forms`<scalar> & 3  <scalar> % 3`),
  rule("index", 1, forms`1.7  "1"  "1x"  undef  -5`),
  rule("index", 3, forms`$k  $k  $k++  $k - 2  $#a`, ENDS),

  rule("position", 12, forms`0  0  1  1  2  3`, ENDS),
  rule("position", 6, forms`$i  $i + 1`, { needs: "counter", ends: true }),
  rule("position", 3, forms`<scalar> & 3`),
  rule("position", 1, forms`1.7  "1"  "1x"  undef`),
  rule("position", 3, forms`$k  $k  $k++`, ENDS),

  rule("key", 10, forms`"a"  "a"  "b"  'c'  1`, ENDS),
  rule("key", 4, forms`<variable>  <scalar>`),
  rule("subscript", 1, forms`a  b  <key>  <key>`),
];
