/** `%ENV`. */
import { warnByDefault } from "../control/warnings.js";
import { toText } from "../values/coerce.js";
import type { HashMagic } from "../values/hash.js";
import { encodeUtf8, isAscii } from "../values/utf8.js";
import type { Value } from "../values/value.js";
import { hasWideCharacter } from "../values/wide-string.js";
import { adoptLocale } from "./locale.js";
import { cString, pointerFromC, stringAt } from "./os.js";

/** Node keeps the environment as text, which loses bytes that are not UTF-8, and has no `undef`. */
const assigned = new Map<string, { readonly text: string; readonly bytes: string | undefined }>();

function decoded(bytes: string): string {
  return isAscii(bytes) ? bytes : Buffer.from(bytes, "latin1").toString();
}

function bytesOf(value: Value): string {
  const text = toText(value);
  if (!hasWideCharacter(text)) return text;
  warnByDefault("utf8", "Wide character in setenv");
  return encodeUtf8(text);
}

function nameOf(key: Value): string {
  return decoded(bytesOf(key));
}

function lookUp(name: string): string | undefined {
  const text = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  if (text === undefined) return undefined;
  const known = assigned.get(name);
  if (known?.text === text) return known.bytes;
  const raw = text.includes("\ufffd") ? pointerFromC("getenv", cString(encodeUtf8(name))) : undefined;
  return raw === undefined ? encodeUtf8(text) : stringAt(raw);
}

function beforeChange(name: string): void {
  if (name === "LANG" || name.startsWith("LC_")) adoptLocale();
}

export const environment: HashMagic = {
  get: (key) => lookUp(nameOf(key)),
  has: (key) => Object.hasOwn(process.env, nameOf(key)),
  keys: () => Object.keys(process.env).map(encodeUtf8),
  set(key, value) {
    const name = nameOf(key);
    beforeChange(name);
    const bytes = value === undefined ? undefined : bytesOf(value);
    const text = decoded(bytes ?? "").split("\0")[0];
    process.env[name] = text;
    assigned.set(name, { text, bytes });
  },
  delete(key) {
    const name = nameOf(key);
    const old = lookUp(name);
    beforeChange(name);
    delete process.env[name];
    assigned.delete(name);
    return old;
  },
  clear() {
    adoptLocale();
    for (const name of Object.keys(process.env)) delete process.env[name];
    assigned.clear();
  },
};

/** What a child gets. */
export function environmentEntries(): string[] {
  return Object.keys(process.env).map((name) => `${encodeUtf8(name)}=${lookUp(name) ?? ""}`);
}
