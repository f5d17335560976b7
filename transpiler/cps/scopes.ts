/** What each name and each jump of a file refers to. It needs no type checker, which would cost more than the pass. */
import { ts } from "ts-morph";
import { bindsThis, isAssignment, isClosure, isOnlyType, isUpdate, isWrapper } from "./syntax.js";

export interface Binding {
  /** The node that has the name. */
  readonly declaration: ts.Node;
  readonly scope: ts.Node;
  /** The innermost closure around the scope, or the file. */
  readonly owner: ts.Node;
  /** Apart from its initializer. */
  isAssigned: boolean;
  isCaptured: boolean;
  /** By a closure that can be made before the variable has its value. */
  isCapturedEarly: boolean;
  /** Other than to be called. */
  isRead: boolean;
}

export class Scopes {
  /** Both uses and declarations of variables. Globals are absent. */
  readonly bindings = new Map<ts.Node, Binding>();
  readonly declared = new Map<ts.Node, Binding[]>();
  /** The statement that a `break` leaves, or the loop that a `continue` goes on with. */
  readonly jumpTargets = new Map<ts.Node, ts.Node>();
  /** Each call, with the innermost closure around it. */
  readonly calls: { readonly call: ts.CallExpression; readonly owner: ts.Node }[] = [];
  /** The statements that declare a function or a class, with the innermost closure around each. */
  readonly declarations: { readonly statement: ts.Node; readonly owner: ts.Node }[] = [];
  /** The functions and classes whose `this` is used. */
  readonly thisUsers = new Set<ts.Node>();

  /** For each name, its declarations from the outside in, and how many closures are around each. */
  private readonly visible = new Map<string, { binding: Binding; depth: number }[]>();
  private readonly closures: ts.Node[];

  constructor(readonly file: ts.SourceFile) {
    this.closures = [file];
    this.visit(file);
  }

  private visit(node: ts.Node): void {
    if (ts.isIdentifier(node)) return this.refer(node);
    if (isOnlyType(node) || ts.isExportDeclaration(node) || ts.isImportDeclaration(node)) return;
    if (ts.isCallExpression(node)) this.calls.push({ call: node, owner: this.closures.at(-1)! });
    else if (ts.isBreakOrContinueStatement(node)) this.jumpTargets.set(node, targetOf(node));
    else if (node.kind === ts.SyntaxKind.ThisKeyword)
      this.thisUsers.add(this.closures.findLast(bindsThis) ?? this.file);
    else if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node))
      this.declarations.push({ statement: node, owner: this.closures.at(-1)! });
    const opensClosure = isClosure(node);
    if (opensClosure) this.closures.push(node);
    const names = namesDeclaredIn(node);
    for (const name of names) this.declare(name, node);
    ts.forEachChild(node, (child) => this.visit(child));
    for (const { text } of names) this.visible.get(text)?.pop();
    if (opensClosure) this.closures.pop();
  }

  private declare(name: ts.Identifier, scope: ts.Node): void {
    const binding: Binding = {
      declaration: name.parent,
      scope,
      owner: this.closures.at(-1)!,
      isAssigned: false,
      isCaptured: false,
      isCapturedEarly: false,
      isRead: false,
    };
    this.bindings.set(name, binding);
    // The name of a function expression is no variable of any run of it.
    if (name.parent !== scope) appendTo(this.declared, scope, binding);
    appendTo(this.visible, name.text, { binding, depth: this.closures.length });
  }

  private refer(name: ts.Identifier): void {
    const found = isUse(name) ? this.visible.get(name.text)?.at(-1) : undefined;
    if (found === undefined) return;
    const { binding, depth } = found;
    this.bindings.set(name, binding);
    binding.isAssigned ||= isAssignmentTarget(name);
    binding.isRead ||= !(ts.isCallExpression(name.parent) && name.parent.expression === name);
    const closure = this.closures.at(depth);
    if (closure === undefined) return;
    binding.isCaptured = true;
    const whole = ts.findAncestor(binding.declaration, ts.isVariableDeclaration);
    const ready = whole !== undefined && whole.pos >= binding.scope.pos ? whole.end : binding.declaration.end;
    binding.isCapturedEarly ||= name.pos < ready || ts.isFunctionDeclaration(closure);
  }
}

export function appendTo<Key, Member>(lists: Map<Key, Member[]>, key: Key, member: Member): void {
  const list = lists.get(key);
  if (list === undefined) lists.set(key, [member]);
  else list.push(member);
}

function isUse(name: ts.Identifier): boolean {
  const { parent } = name;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return !(
    ("name" in parent && parent.name === name) ||
    ("propertyName" in parent && parent.propertyName === name) ||
    ("label" in parent && parent.label === name)
  );
}

function isAssignmentTarget(node: ts.Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  const isPartOfPattern =
    isWrapper(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isPropertyAssignment(parent) ||
    (ts.isShorthandPropertyAssignment(parent) && parent.name === node);
  return isPartOfPattern ? isAssignmentTarget(parent) : isUpdate(parent);
}

function targetOf(jump: ts.BreakOrContinueStatement): ts.Node {
  const isBreak = ts.isBreakStatement(jump);
  let target =
    ts.findAncestor(jump, (node) =>
      jump.label === undefined
        ? ts.isIterationStatement(node, false) || (isBreak && ts.isSwitchStatement(node))
        : ts.isLabeledStatement(node) && node.label.text === jump.label.text,
    ) ?? jump;
  if (!isBreak) while (ts.isLabeledStatement(target)) target = target.statement;
  return target;
}

function namesIn(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
}

function namesDeclaredBy(node: ts.Node | undefined): ts.Identifier[] {
  if (node === undefined) return [];
  if (ts.isVariableStatement(node)) return namesDeclaredBy(node.declarationList);
  if (ts.isVariableDeclarationList(node)) return node.declarations.flatMap(({ name }) => namesIn(name));
  if ((ts.isFunctionDeclaration(node) && node.body) || ts.isClassDeclaration(node)) return node.name ? [node.name] : [];
  if (!ts.isImportDeclaration(node) || node.importClause === undefined) return [];
  const { name, namedBindings: named } = node.importClause;
  const imports = named === undefined ? [] : ts.isNamedImports(named) ? named.elements : [named];
  return [...(name ? [name] : []), ...imports.map((each) => each.name)];
}

function namesDeclaredIn(node: ts.Node): ts.Identifier[] {
  if (ts.isBlock(node) || ts.isSourceFile(node)) return node.statements.flatMap(namesDeclaredBy);
  if (ts.isCaseBlock(node)) return node.clauses.flatMap(({ statements }) => statements.flatMap(namesDeclaredBy));
  if (ts.isCatchClause(node)) return node.variableDeclaration ? namesIn(node.variableDeclaration.name) : [];
  if (ts.isForStatement(node) || ts.isForOfStatement(node) || ts.isForInStatement(node))
    return namesDeclaredBy(node.initializer);
  const own = (ts.isFunctionExpression(node) || ts.isClassExpression(node)) && node.name ? [node.name] : [];
  return ts.isFunctionLike(node) ? [...own, ...node.parameters.flatMap(({ name }) => namesIn(name))] : own;
}
