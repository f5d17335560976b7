/** What a file needs from outside, as far as its text shows. */
import { dirname, join } from "node:path";
import { modulePath } from "../../runtime/internal.js";
import { membersOf, unwrapped } from "../parse/children.js";
import { literalsOf } from "../parse/static-imports.js";
import type { Expression, Use } from "../parse/syntax.js";
import { textOfBytes } from "../convert/jobs.js";
import { isInside, isSub, type Visit } from "../parse/syntax-nodes.js";

/** `certain` is as the file loads; `possible` is if the code gets there; `optional` is where a failure is caught. */
export type Urgency = "certain" | "possible" | "optional";

export interface Need {
  /** What `require` is given. */
  readonly path: string;
  readonly start: number;
  readonly urgency: Urgency;
}

export function wordsOf(list: Expression | undefined): string[] {
  return list === undefined ? [] : literalsOf(membersOf([list]));
}

export function isCaught(visit: Visit): boolean {
  return isInside(visit, ({ kind }) => kind === "evalBlock" || kind === "try");
}

function urgencyOf(visit: Visit): Urgency {
  if (isCaught(visit)) return "optional";
  const conditions = ["if", "modified", "logical", "conditional", "while", "for", "foreach"];
  return isInside(visit, (node) => isSub(node) || conditions.includes(node.kind)) ? "possible" : "certain";
}

function usedBy({ module, arguments: list, start }: Use): Need[] {
  if (module === undefined) return [];
  const need = (name: string, urgency: Urgency): Need => ({ path: modulePath(name), start, urgency });
  const words = wordsOf(list);
  if (module === "parent") return words.includes("-norequire") ? [] : words.map((name) => need(name, "certain"));
  // `base` is content with a package that is already there.
  if (module === "base") return words.map((name) => need(name, "possible"));
  const conditional = module === "if" ? literalsOf(membersOf(list ? [list] : []).slice(1, 2)) : [];
  return [need(module, "certain"), ...conditional.map((name) => need(name, "possible"))];
}

export function needsAt(visit: Visit): Need[] {
  const { node } = visit;
  if (node.kind === "use") return usedBy(node);
  if (node.kind !== "builtin" || node.name !== "require" || node.arguments.length !== 1) return [];
  const wanted = unwrapped(node.arguments[0]);
  const path =
    wanted.kind === "bareword" ? modulePath(wanted.name) : wanted.kind === "string" ? wanted.value : undefined;
  return path === undefined ? [] : [{ path, start: node.start, urgency: urgencyOf(visit) }];
}

/** The package whose C half a node loads, if it does. */
export function loadsCompiledCode({ node }: Visit, packageName: string): string | undefined {
  if (node.kind === "methodCall" && /^bootstrap(?:_inherit)?$/.test(String(node.method)))
    return literalsOf([node.invocant]).at(0) ?? packageName;
  if (node.kind !== "call" || node.callee.kind !== "subName") return undefined;
  if (!/^XSLoader::load$|::bootstrap(?:_inherit)?$/.test(node.callee.variable.name)) return undefined;
  return literalsOf(node.arguments?.slice(0, 1) ?? []).at(0) ?? packageName;
}

/** Text in which `$FindBin::Bin` is the only variable. */
function constantPath(node: Expression, script: string): string | undefined {
  if (node.kind === "string") return textOfBytes(node.value);
  if (node.kind === "variable") return /::(?:Real)?(?:Bin|Dir)$/.test(node.variable.name) ? dirname(script) : undefined;
  const isJoined = node.kind === "binary" && node.operator === ".";
  const parts = node.kind === "interpolation" ? node.parts : isJoined ? [node.left, node.right] : undefined;
  const texts = parts?.map((part) => constantPath(part, script));
  return texts?.includes(undefined) ? undefined : texts?.join("");
}

export function foldersAddedBy({ keyword, module, arguments: list }: Use, script: string): string[] {
  if (keyword !== "use" || module !== "lib" || list === undefined) return [];
  return membersOf([list])
    .flatMap((node) => constantPath(node, script) ?? [])
    .map((path) => join(path));
}
