/** Unicode properties, by perl's loose names. The characters come from the JavaScript engine's own tables. */
import { ANYTHING, LAST_CODE, nativeSet, setOfRanges, type CharacterSet } from "./character-set.js";
import { isPosixClass, posixClass, VERTICAL_SPACE } from "./named-sets.js";

function loose(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

function byLooseName(names: string): ReadonlyMap<string, string> {
  return new Map(names.split(/\s+/).map((name) => [loose(name), name]));
}

const CATEGORIES = byLooseName(`L Letter LC Cased_Letter Lu Uppercase_Letter Ll Lowercase_Letter Lt Titlecase_Letter Lm
  Modifier_Letter Lo Other_Letter M Mark Combining_Mark Mn Nonspacing_Mark Mc Spacing_Mark Me Enclosing_Mark N Number Nd
  Decimal_Number Nl Letter_Number No Other_Number P Punctuation punct Pc Connector_Punctuation Pd Dash_Punctuation Ps
  Open_Punctuation Pe Close_Punctuation Pi Initial_Punctuation Pf Final_Punctuation Po Other_Punctuation S Symbol Sm
  Math_Symbol Sc Currency_Symbol Sk Modifier_Symbol So Other_Symbol Z Separator Zs Space_Separator Zl Line_Separator Zp
  Paragraph_Separator C Other Cc Control cntrl Cf Format Cs Surrogate Co Private_Use Cn Unassigned digit`);

const BINARY = byLooseName(`ASCII_Hex_Digit AHex Alphabetic Alpha Assigned Bidi_Control Bidi_C Bidi_Mirrored Bidi_M
  Case_Ignorable CI Cased Changes_When_Casefolded CWCF Changes_When_Casemapped CWCM Changes_When_Lowercased CWL
  Changes_When_NFKC_Casefolded CWKCF Changes_When_Titlecased CWT Changes_When_Uppercased CWU Dash
  Default_Ignorable_Code_Point DI Deprecated Dep Diacritic Dia Emoji Emoji_Component EComp Emoji_Modifier EMod
  Emoji_Modifier_Base EBase Emoji_Presentation EPres Extended_Pictographic ExtPict Extender Ext Grapheme_Base Gr_Base
  Grapheme_Extend Gr_Ext Hex_Digit Hex IDS_Binary_Operator IDSB IDS_Trinary_Operator IDST ID_Continue IDC ID_Start IDS
  Ideographic Ideo Join_Control Join_C Logical_Order_Exception LOE Lowercase Lower Math Noncharacter_Code_Point NChar
  Pattern_Syntax Pat_Syn Pattern_White_Space Pat_WS Quotation_Mark QMark Radical Regional_Indicator RI Sentence_Terminal
  STerm Soft_Dotted SD Terminal_Punctuation Term Unified_Ideograph UIdeo Uppercase Upper Variation_Selector VS
  White_Space WSpace XID_Continue XIDC XID_Start XIDS`);

/** JavaScript knows no blocks. These are the ones in common use: names, then the first and last code. */
const BLOCKS = `basiclatin,ascii:0:7f latin1supplement,latin1sup,latin1:80:ff latinextendeda,latinexta:100:17f
  latinextendedb,latinextb:180:24f ipaextensions,ipaext:250:2af spacingmodifierletters,modifierletters:2b0:2ff
  combiningdiacriticalmarks,diacriticals:300:36f greekandcoptic,greek:370:3ff cyrillic:400:4ff
  cyrillicsupplement:500:52f armenian:530:58f hebrew:590:5ff arabic:600:6ff syriac:700:74f thaana:780:7bf
  devanagari:900:97f bengali:980:9ff gurmukhi:a00:a7f gujarati:a80:aff oriya:b00:b7f tamil:b80:bff telugu:c00:c7f
  kannada:c80:cff malayalam:d00:d7f sinhala:d80:dff thai:e00:e7f lao:e80:eff tibetan:f00:fff myanmar:1000:109f
  georgian:10a0:10ff hanguljamo,jamo:1100:11ff ethiopic:1200:137f cherokee:13a0:13ff khmer:1780:17ff
  mongolian:1800:18af latinextendedadditional:1e00:1eff greekextended,greekext:1f00:1fff
  generalpunctuation,punctuation:2000:206f superscriptsandsubscripts:2070:209f currencysymbols:20a0:20cf
  letterlikesymbols:2100:214f numberforms:2150:218f arrows:2190:21ff mathematicaloperators,mathoperators:2200:22ff
  miscellaneoustechnical:2300:23ff boxdrawing:2500:257f blockelements:2580:259f geometricshapes:25a0:25ff
  miscellaneoussymbols,miscsymbols:2600:26ff dingbats:2700:27bf braillepatterns,braille:2800:28ff
  cjksymbolsandpunctuation,cjksymbols:3000:303f hiragana:3040:309f katakana:30a0:30ff bopomofo:3100:312f
  hangulcompatibilityjamo:3130:318f cjkunifiedideographsextensiona,cjkexta:3400:4dbf cjkunifiedideographs,cjk:4e00:9fff
  hangulsyllables,hangul:ac00:d7af highsurrogates:d800:db7f lowsurrogates:dc00:dfff privateusearea,privateuse,pua:e000:f8ff
  cjkcompatibilityideographs:f900:faff alphabeticpresentationforms:fb00:fb4f variationselectors:fe00:fe0f
  halfwidthandfullwidthforms,halfandfullforms:ff00:ffef specials:fff0:ffff
  miscellaneoussymbolsandpictographs:1f300:1f5ff emoticons:1f600:1f64f`;

function block(name: string): CharacterSet | undefined {
  for (const entry of BLOCKS.split(/\s+/)) {
    const [names, first, last] = entry.split(":");
    if (names.split(",").includes(name)) return setOfRanges([[parseInt(first, 16), parseInt(last, 16)]]);
  }
  return undefined;
}

function native(name: string | undefined): CharacterSet | undefined {
  if (name === undefined) return undefined;
  try {
    RegExp(`\\p{${name}}`, "u");
  } catch {
    return undefined;
  }
  return nativeSet(`\\p{${name}}`);
}

function script(property: string, written: string): CharacterSet | undefined {
  if (!/^[\w\s-]+$/.test(written)) return undefined;
  const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
  const words = written.trim().split(/[\s_-]+|(?<=[a-z])(?=[A-Z])/);
  const spellings = [words.map(capitalized).join("_"), capitalized(loose(written)), written];
  return spellings.map((spelling) => native(`${property}=${spelling}`)).find((set) => set !== undefined);
}

function category(name: string, ignoreCase: boolean): CharacterSet | undefined {
  const isCased = name === "l&" || (ignoreCase && /^(?:l[ult]|(?:upper|lower|title)caseletter)$/.test(name));
  return native(isCased ? "LC" : CATEGORIES.get(name));
}

function binary(name: string, ignoreCase: boolean): CharacterSet | undefined {
  if (ignoreCase && /^(?:upper|lower|title)(?:case)?$/.test(name)) return native("Cased");
  if (name === "all") return ANYTHING;
  if (name === "any" || name === "unicode") return setOfRanges([[0, LAST_CODE]]);
  if (name === "vertspace") return VERTICAL_SPACE;
  if (name === "title" || name === "titlecase") return native("Lt");
  const aliases = new Map([
    ["horizspace", "blank"],
    ["spaceperl", "space"],
    ["xperlspace", "space"],
    ["perlspace", "posixspace"],
    ["perlword", "posixword"],
  ]);
  const [, prefix, posix] = /^(x?posix)?(.*)/s.exec(aliases.get(name) ?? name)!;
  if (isPosixClass(posix) && name !== "punct") return posixClass(posix, prefix !== "posix", ignoreCase);
  return native(BINARY.get(name));
}

function single(written: string, ignoreCase: boolean): CharacterSet | undefined {
  const name = written === "L_" ? "lc" : loose(written);
  return binary(name, ignoreCase) ?? category(name, ignoreCase) ?? script("scx", written) ?? block(name);
}

function compound(property: string, value: string, ignoreCase: boolean): CharacterSet | undefined {
  if (/^(?:gc|(?:general)?category)$/.test(property)) return category(value === "L_" ? "lc" : loose(value), ignoreCase);
  if (property === "sc" || property === "script") return script("sc", value);
  if (property === "scx" || property === "scriptextensions") return script("scx", value);
  if (property === "blk" || property === "block") return block(loose(value));
  if (/^(?:y|yes|t|true)$/.test(loose(value))) return binary(property, ignoreCase);
  return /^(?:n|no|f|false)$/.test(loose(value)) ? binary(property, ignoreCase)?.complement : undefined;
}

/** What stands between the braces of `\p{...}`, after any `^`. */
export function unicodeProperty(written: string, ignoreCase: boolean): CharacterSet | undefined {
  const name = written.replace(/^utf8::/, "");
  const pair = /^(?:is)?([^=:]*)[=:](.*)$/is.exec(name);
  if (pair !== null) return compound(loose(pair[1]), pair[2].trim(), ignoreCase);
  const found = single(name, ignoreCase);
  if (found !== undefined) return found;
  if (/^is/i.test(name)) return single(name.replace(/^is[\s_-]*/i, ""), ignoreCase);
  return /^in/i.test(name) ? block(loose(name).slice(2)) : undefined;
}
