/** Reading TypeScript, and small questions about its nodes. */
import { Project, ts } from "ts-morph";

let project: Project | undefined;

/** The pass only reads this tree. Each edit through ts-morph would parse the file again. */
export function parseTypeScript(text: string, language: "ts" | "js" = "ts"): ts.SourceFile {
  project ??= new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const file = project.createSourceFile(`unit.${language}`, text);
  const tree = file.compilerNode;
  project.removeSourceFile(file);
  return tree;
}

/** The parser keeps these on the tree. The public way to them builds a whole program. */
export function firstSyntaxError(file: ts.SourceFile): ts.DiagnosticWithLocation | undefined {
  const found: unknown = Reflect.get(file, "parseDiagnostics");
  return Array.isArray(found) ? found[0] : undefined;
}

export type FunctionNode = (
  ts.ArrowFunction | ts.FunctionExpression | ts.FunctionDeclaration | ts.MethodDeclaration
) & {
  readonly body: ts.ConciseBody;
};

/** A function that could be made resumable. Async functions and generators have their own way to stop. */
export function isPlainFunction(node: ts.Node): node is FunctionNode {
  return (
    (ts.isArrowFunction(node) ||
      ts.isFunctionExpression(node) ||
      ts.isFunctionDeclaration(node) ||
      ts.isMethodDeclaration(node)) &&
    node.body !== undefined &&
    node.asteriskToken === undefined &&
    !node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword)
  );
}

/** Whether it holds code that can run later, and so captures the variables around it. */
export function isClosure(node: ts.Node): boolean {
  return (
    ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    (ts.isObjectLiteralExpression(node) && node.properties.some(ts.isFunctionLike))
  );
}

/** Whether `this` means something else inside it. */
export function bindsThis(node: ts.Node): boolean {
  return ts.isClassLike(node) || (ts.isFunctionLike(node) && !ts.isArrowFunction(node));
}

export function isOnlyType(node: ts.Node): boolean {
  return (
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node)
  );
}

type Wrapper = ts.ParenthesizedExpression | ts.AssertionExpression | ts.NonNullExpression | ts.SatisfiesExpression;

/** Parentheses and what only the type checker reads. */
export function isWrapper(node: ts.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

export function unwrapped(node: ts.Expression): ts.Expression {
  return isWrapper(node) ? unwrapped(node.expression) : node;
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
    node.operatorToken.kind <= ts.SyntaxKind.LastAssignment
  );
}

/** `++` or `--`. */
export function isUpdate(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

export type Member = ts.PropertyAccessExpression | ts.ElementAccessExpression;

export function isMember(node: ts.Node): node is Member {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isThisParameter({ name }: ts.ParameterDeclaration): boolean {
  return ts.isIdentifier(name) && name.text === "this";
}

/** The text of a node, with that of each child replaced. */
export function spliced(node: ts.Node, source: ts.SourceFile, replace: (child: ts.Node) => string): string {
  let text = "";
  let done = node === source ? 0 : node.getStart(source);
  ts.forEachChild(node, (child) => {
    text += source.text.slice(done, child.getStart(source)) + replace(child);
    done = child.end;
  });
  return text + source.text.slice(done, node.end);
}
