/** The static environment, with as much of a translation's bookkeeping as the emitter needs to say what it refuses. */
import { Names } from "../analyze/names.js";
import type { Action } from "../emit/actions.js";
import type { Lexical, SubKind, Variable } from "../parse/environment.js";
import { StaticEnvironment } from "../parse/static-environment.js";
import type { StaticLibrary } from "../parse/static-library.js";
import type { Format, Phase, Sigil, Sub, SubDeclaration, SubDefinition, Use } from "../parse/syntax.js";

export class CheckEnvironment extends StaticEnvironment {
  readonly names = new Names(new Map());
  readonly actions: Action[] = [];

  /** `beforeUse` is told of each `use` before it is read for its imports. */
  constructor(
    library: StaticLibrary,
    private readonly beforeUse: (statement: Use) => void,
  ) {
    super(library);
  }

  override enterScope(): void {
    super.enterScope();
    this.names.enterScope();
  }

  override leaveScope(): void {
    super.leaveScope();
    this.names.leaveScope();
  }

  override enterSub(kind?: SubKind): void {
    this.names.enterSub(kind === "closure" ? kind : "static");
    this.enterScope();
  }

  override leaveSub(sub?: Sub): readonly Lexical[] {
    this.leaveScope();
    this.names.leaveSub(sub);
    return sub === undefined ? [] : [...this.names.factsOf(sub).captures];
  }

  override declare(declarator: "my" | "state" | "our", sigil: Sigil | "&", name: string, start: number): Variable {
    const variable = super.declare(declarator, sigil, name, start);
    if (variable.kind === "lexical") return this.names.declareLexical(variable);
    return this.names.declareOur(sigil, name, this.state.package);
  }

  override introduce(): void {
    super.introduce();
    this.names.introduce();
  }

  override resolve(sigil: Sigil | "&" | "*", name: string): Variable {
    const variable = super.resolve(sigil, name);
    if (variable.kind === "global") return this.names.global(variable.name);
    this.names.use(variable);
    return variable;
  }

  override visibleVariables(): ReadonlyMap<string, Variable> {
    return this.names.visible();
  }

  override perform(node: Use | Phase | SubDefinition | SubDeclaration | Format): void {
    if (node.kind === "use") this.beforeUse(node);
    super.perform(node);
    if (!("variable" in node) || node.variable.kind === "global")
      this.actions.push({ node, changesHintHash: false, block: 0 });
  }
}
