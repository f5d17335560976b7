/** The typed exports of a converted module. ts-morph prints them from structures, so no text is parsed again. */
import { createRequire } from "node:module";
import type * as Morph from "ts-morph";
import { Identifiers, isJavaScriptWord } from "../emit/identifiers.js";
import { dataText, nameList, type ModuleExports } from "../emit/module-text.js";
import { commentText } from "../emit/print.js";
import type { PackageOutline, SubOutline } from "./outline.js";
import type { Parameter } from "./parameters.js";
import { SELF, type Union } from "./results.js";

export interface Neighbours {
  outlineOf(packageName: string): PackageOutline | undefined;
  /** The specifier of the module whose default export is this package. */
  specifierOf(packageName: string): string | undefined;
}

interface Member extends SubOutline {
  readonly home: string;
}

const TYPES = ["Argument", "Callback", "PerlFunction", "PerlObject"];
/** The imports for its `needs`; globals that its types, or a pass over it, may name; and names that no type may have. */
const TAKEN =
  "builtIn translator Record Pick Promise Symbol Object Array Reflect URL Error any unknown never string number boolean object bigint";
/** `perl` is the file, and a module with a `then` is taken for a promise. */
const NOT_EXPORTABLE = new Set(["default", "perl", "then"]);
const REFERENCES = { "@": "readonly unknown[] | PerlObject", "%": "object", "&": "Callback | PerlObject" };

/** A function that its module presents has a declaration of its own; the other subs share one. */
function standsAlone({ kind, documentation, isExported }: SubOutline): boolean {
  return kind === "function" && (isExported || documentation !== "");
}

function key(name: string): string {
  return /^\w+$/.test(name) ? name : JSON.stringify(name);
}

function tuple(parameters: readonly Parameter[]): string {
  const taken = new Set<string>();
  const members = parameters.map(({ name, sigil, isRequired, referenceTo }, index) => {
    let label = name || (sigil === "$" ? `argument${index + 1}` : sigil === "%" ? "options" : "args");
    while (isJavaScriptWord(label) || taken.has(label)) label = `$${label}`;
    taken.add(label);
    if (sigil !== "$") return `...${label}: Argument[]`;
    return `${label}${isRequired ? "" : "?"}: ${referenceTo === undefined ? "Argument" : REFERENCES[referenceTo]}`;
  });
  return `[${members.join(", ")}]`;
}

/** In the order in which perl searches by default, so that the first of each name counts. */
function membersOf(own: PackageOutline, neighbours: Neighbours): Member[] {
  const members = new Map<string, Member>();
  const seen = new Set<string>();
  const visit = (outline: PackageOutline | undefined): void => {
    if (outline === undefined || seen.has(outline.name)) return;
    seen.add(outline.name);
    for (const sub of outline.subs) {
      if (!members.has(sub.name) && (outline === own || sub.kind !== "function"))
        members.set(sub.name, { ...sub, home: outline.name });
    }
    for (const parent of outline.parents) visit(neighbours.outlineOf(parent));
  };
  visit(own);
  return [...members.values()];
}

class Surface {
  private readonly morph: typeof Morph = createRequire(import.meta.url)("ts-morph");
  private readonly identifiers = new Identifiers();
  private readonly members: Member[];
  /** Both the package's constant and the type of its objects. */
  private readonly name: string;
  private readonly classType: string;
  private readonly subs: string;
  /** The constant of each sub that is exported. */
  private readonly locals = new Map<string, string>();

  constructor(
    private readonly outline: PackageOutline,
    private readonly neighbours: Neighbours,
  ) {
    for (const name of [...TYPES, ...TAKEN.split(" "), ...NOT_EXPORTABLE]) this.identifiers.allocate(name);
    this.members = membersOf(outline, neighbours);
    for (const { name } of outline.subs) this.locals.set(name, this.identifiers.allocate(name, "$"));
    this.name = this.identifiers.allocate(outline.name.replace(/.*::/, ""), "", 0, `Perl_${outline.name}`);
    this.classType = this.identifiers.allocate(`${this.name}Package`);
    this.subs = this.identifiers.allocate("subs", "$");
  }

  private typeText(type: Union): string {
    const named = type.map((each) => {
      if (!each.startsWith("new ")) return each.replaceAll(new RegExp(`\\b${SELF}\\b(?!:)`, "g"), () => this.name);
      const other = this.neighbours.outlineOf(each.slice(4));
      const makes = other && membersOf(other, this.neighbours).find(({ name }) => name === "new")?.scalar;
      if (makes?.join() !== SELF) return "unknown";
      const specifier = this.neighbours.specifierOf(other!.name);
      return specifier === undefined ? "PerlObject" : `import(${JSON.stringify(specifier)}).default`;
    });
    const ordered = [...new Set(named)].toSorted(
      (left, right) => Number(left === "undefined") - Number(right === "undefined"),
    );
    return named.includes("unknown") ? "unknown" : ordered.join(" | ") || "never";
  }

  private functionType({ parameters, scalar, member }: SubOutline): string {
    const types = [tuple(parameters), this.typeText(scalar), this.typeText(member)];
    if (types[2] === types[1]) types.pop();
    if (types.at(-1) === "unknown" && types.length === 2) types.pop();
    return types.join() === "[...args: Argument[]]" ? "PerlFunction" : `PerlFunction<${types.join(", ")}>`;
  }

  private docs(text: string): string[] {
    // Outside code, `@name` would be a tag.
    const parts = text
      .split(/(```[^]*?```|`[^`\n]*`)/)
      .map((part, index) => (index % 2 ? part : part.replaceAll(/(?<!\S)@/g, "\\@")));
    const lines = parts
      .join("")
      .split("\n")
      .map((line) => commentText(line).replaceAll("*/", "*\\/").replace(/^\//, " /"));
    return text === "" ? [] : [lines.join("\n")];
  }

  private print(structure: Morph.Structures): string {
    return this.morph.printStructure(structure, { indentNumberOfSpaces: 2 });
  }

  private constant(
    name: string,
    initializer: string,
    more: Partial<Morph.VariableStatementStructure> = {},
    type?: string,
  ): string {
    const { StructureKind, VariableDeclarationKind } = this.morph;
    const declarations = [{ name, initializer, type }];
    const declarationKind = VariableDeclarationKind.Const;
    const text = this.print({ kind: StructureKind.VariableStatement, declarationKind, declarations, ...more });
    // ts-morph indents all lines of a declaration but the first, its closing brace too.
    return text.replace(/^ {2}(?=\}(?: =|\);))/m, "");
  }

  private interface(
    name: string,
    kinds: readonly SubOutline["kind"][],
    more: Partial<Morph.InterfaceDeclarationStructure>,
  ): string {
    const properties = this.members
      .filter(({ kind }) => kinds.includes(kind))
      .map((sub) => {
        const type = standsAlone(sub) ? `typeof ${this.locals.get(sub.name)}` : this.functionType(sub);
        return { name: key(sub.name), type, docs: standsAlone(sub) ? [] : this.docs(sub.documentation) };
      });
    return this.print({ kind: this.morph.StructureKind.Interface, name, properties, ...more });
  }

  private description(path: string): string {
    const names = (isWanted: (member: Member) => boolean): string[] | undefined => {
      const found = this.members.filter(isWanted).map(({ name }) => name);
      return found.length > 0 ? found : undefined;
    };
    const hashes = this.members.flatMap(({ home, name, kind, parameters }) =>
      parameters.at(-1)?.sigil === "%"
        ? [[`${home}::${name}`, parameters.length - Number(kind === "function")] as const]
        : [],
    );
    // Of a generated sub nothing is known, so its export passes on just what it is given.
    const needsClass = ({ kind, isGenerated }: Member): boolean =>
      kind === "classMethod" || (kind === "anyMethod" && !isGenerated);
    const fields = Object.entries({
      path,
      functions: names(({ kind }) => kind === "function"),
      classMethods: names(needsClass),
      hashes: hashes.length > 0 ? Object.fromEntries(hashes) : undefined,
    }).flatMap(([field, value]) => (value === undefined ? [] : `${field}: ${dataText(value)},`));
    return `{\n${fields.join("\n")}\n}`;
  }

  /** Methods are exported as functions too. */
  private otherExports(): string[] {
    const methods = this.outline.subs.filter((sub) => !standsAlone(sub)).map(({ name }) => name);
    const [plain, renamed] = [true, false].map((isSame) =>
      methods.filter((name) => (this.locals.get(name) === name) === isSame),
    );
    const pattern = (names: string[]): string => nameList(names).replaceAll(/^ +/gm, "");
    const pairs = renamed.map((name) => `${key(name)}: ${this.locals.get(name)}`);
    return [
      ...(plain.length > 0 ? [this.constant(pattern(plain), this.subs, { isExported: true })] : []),
      ...(renamed.length > 0 ? [this.constant(pattern(pairs), this.subs)] : []),
    ];
  }

  private renamedExports(): string[] {
    const namedExports = [...this.locals]
      .filter(([name, local]) => name !== local)
      .map(([name, local]) => ({ name: local, alias: NOT_EXPORTABLE.has(name) ? `$${name}` : name }));
    return namedExports.length > 0
      ? [this.print({ kind: this.morph.StructureKind.ExportDeclaration, namedExports })]
      : [];
  }

  text(path: string): string {
    const { name, classType, subs, outline } = this;
    const hasObjects = this.members.some(
      (sub) => sub.kind !== "function" || [...sub.scalar, ...sub.member].some((type) => type.includes(SELF)),
    );
    const functions = outline.subs.filter(standsAlone);
    const made = `perlPackage<${classType}${hasObjects ? `, ${name}` : ""}>(${JSON.stringify(outline.name)}, ${this.description(path)})`;
    const exported = functions.map((sub) => {
      const local = this.locals.get(sub.name)!;
      const value = /^\w+$/.test(sub.name) ? `${subs}.${sub.name}` : `${subs}[${JSON.stringify(sub.name)}]`;
      return this.constant(
        local,
        value,
        { isExported: local === sub.name, docs: this.docs(sub.documentation) },
        this.functionType(sub),
      );
    });
    const shared = this.members.filter(({ kind }) => kind === "anyMethod").map((sub) => JSON.stringify(sub.name));
    const picked =
      shared.length > 0 ? [`Pick<${name}, ${shared.join(" | ").replaceAll(/(.{70,}?) \|/g, "$1\n|")}>`] : [];
    const objects = { extends: ["PerlObject"], docs: [`An object of ${outline.name}.`] };
    return [
      ...(hasObjects ? [this.interface(name, ["method", "anyMethod"], objects)] : []),
      this.interface(classType, ["function", "classMethod"], {
        extends: picked,
        docs: this.docs(outline.documentation),
      }),
      this.constant(
        `{ package: ${name}${outline.subs.length > 0 ? `, subs${subs === "subs" ? "" : `: ${subs}`}` : ""} }`,
        made,
      ) +
        `\n${this.print({ kind: this.morph.StructureKind.ExportAssignment, isExportEquals: false, expression: name })}`,
      exported.join("\n"),
      [...this.otherExports(), ...this.renamedExports()].join("\n"),
    ]
      .filter(Boolean)
      .join("\n\n");
  }
}

/** `path` is what `require` calls the file. */
export function exportsFor(outline: PackageOutline, path: string, neighbours: Neighbours): ModuleExports {
  const text = new Surface(outline, neighbours).text(path);
  return { text, values: ["perlPackage"], types: TYPES.filter((type) => new RegExp(`[ <]${type}\\b`).test(text)) };
}
