/** The names of package symbols. */

const ALWAYS_IN_MAIN = new Set(["ENV", "INC", "SIG", "ARGV", "ARGVOUT", "STDIN", "STDOUT", "STDERR", "_"]);

/** Punctuation, digits, and a few words. */
export function isAlwaysInMain(name: string): boolean {
  return ALWAYS_IN_MAIN.has(name) || !/^[A-Za-z_\u00aa-\uffff]/.test(name);
}

/** Without the `main::` that any package name may start with. */
export function canonicalPackage(name: string): string {
  const modern = name.includes("'") ? name.replaceAll(/'(?=\w)/g, "::") : name;
  // `main::` itself names another package, whose table is `%main::::`.
  return modern === "::" ? "main::" : modern.replace(/^(?:(?:main)?::)+(?=.)/s, "") || "main";
}

/** The full name of a symbol as it is written in a package, or given in a string. `$^W` is named `main::^W`. */
export function qualify(written: string, packageName: string): string {
  let name = written.length > 1 && written[0] === "*" ? written.slice(1) : written;
  if (name.includes("'")) name = name.replaceAll(/'(?=\w)/g, "::");
  if (name.includes("::")) {
    const [home, shortName] = splitName(name);
    return `${canonicalPackage(home)}::${shortName}`;
  }
  const first = name.charCodeAt(0);
  if (first > 0 && first < 32) return `main::^${String.fromCharCode(first + 64)}${name.slice(1)}`;
  return `${isAlwaysInMain(name) ? "main" : packageName}::${name}`;
}

/** Into package and name. `Foo::Bar::` is the glob `Bar::` of the package `Foo`, which holds that symbol table. */
export function splitName(name: string): [string, string] {
  if (name === "::") return ["main", "main::"];
  const colons = name.lastIndexOf("::", name.length - 3);
  return colons < 0 ? ["main", name] : [name.slice(0, colons) || "main", name.slice(colons + 2)];
}
