/** `%ENV`. */
import { warnByDefault } from "../control/warnings.js";
import { cString, pointerFromC, stringAt } from "../host/c-library.js";
import { Buffer, process, readFileSync } from "../host/node.js";
import { adoptLocale } from "../text/locale.js";
import { toText } from "../values/coerce.js";
import type { HashMagic } from "../values/hash.js";
import { encodeUtf8, isAscii } from "../values/utf8.js";
import type { Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";

/** Node keeps the environment as text, which loses bytes that are not UTF-8, and has no `undef`. */
const assigned = new Map<string, { readonly text: string; readonly bytes: string | undefined }>();
/** Node has no place for a variable whose name is not UTF-8, or not well formed, so those are kept here. */
let unseen: Map<string, string | undefined> | undefined;

/** None without /proc, or once the program has changed its user. */
function firstEntries(): string[] {
  try {
    return readFileSync("/proc/self/environ", "latin1").split("\0").filter(Boolean);
  } catch {
    return [];
  }
}

function unseenVariables(): Map<string, string | undefined> {
  if (unseen !== undefined) return unseen;
  const pairs = firstEntries()
    .map((entry) => entry.split(/=(.*)/s, 2))
    .filter(([name]) => nodeName(name) === undefined);
  return (unseen = new Map(pairs.map(([name, bytes]) => [name, bytes])));
}

function decoded(bytes: string): string {
  return isAscii(bytes) ? bytes : Buffer.from(bytes, "latin1").toString();
}

function nodeName(name: string): string | undefined {
  const text = decoded(name);
  return text === "" || ["=", "\0", "\ufffd"].some((odd) => text.includes(odd)) ? undefined : text;
}

function bytesOf(value: Value): string {
  const text = toText(value);
  if (!hasWideCharacter(text)) return text;
  warnByDefault("utf8", "Wide character in setenv");
  return encodeUtf8(text);
}

function has(name: string): boolean {
  const key = nodeName(name);
  return key === undefined ? unseenVariables().has(name) : Object.hasOwn(process.env, key);
}

function lookUp(name: string): string | undefined {
  const key = nodeName(name);
  if (key === undefined) return unseenVariables().get(name);
  const text = Object.hasOwn(process.env, key) ? process.env[key] : undefined;
  if (text === undefined) return undefined;
  const known = assigned.get(name);
  if (known?.text === text) return known.bytes;
  const raw = text.includes("\ufffd") ? pointerFromC("getenv", cString(name)) : undefined;
  return raw === undefined ? encodeUtf8(text) : stringAt(raw);
}

function names(): string[] {
  return [...Object.keys(process.env).map(encodeUtf8), ...unseenVariables().keys()];
}

function beforeChange(name: string): void {
  if (name === "LANG" || name.startsWith("LC_")) adoptLocale();
}

function store(name: string, bytes: string | undefined): void {
  const key = nodeName(name);
  if (key === undefined) return void unseenVariables().set(name, bytes);
  beforeChange(name);
  const text = decoded(bytes ?? "").split("\0")[0];
  process.env[key] = text;
  assigned.set(name, { text, bytes });
}

function remove(name: string): string | undefined {
  const [key, old] = [nodeName(name), lookUp(name)];
  beforeChange(name);
  if (key === undefined) unseenVariables().delete(name);
  else delete process.env[key];
  assigned.delete(name);
  return old;
}

export const environment: HashMagic = {
  get: (key) => lookUp(bytesOf(key)),
  has: (key) => has(bytesOf(key)),
  keys: names,
  set: (key, value) => store(bytesOf(key), value === undefined ? undefined : bytesOf(value)),
  delete: (key) => remove(bytesOf(key)),
  clear: () => names().forEach(remove),
};

/** What a child gets. */
export function environmentEntries(): string[] {
  return names().map((name) => `${name}=${lookUp(name) ?? ""}`);
}
