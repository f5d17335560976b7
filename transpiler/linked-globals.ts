/**
 * The TypeScript compiler is in CommonJS form, and under Node it uses `require` and its own file's name as it loads. A
 * bundle in the form of an ES module has neither, so this lends them from when it is evaluated until they are taken back.
 */
import { dirname, HAS_SYSTEM, loadUnseen, process } from "../runtime/host/node.js";

const loans = HAS_SYSTEM
  ? { require: loadUnseen, __filename: process.execPath, __dirname: dirname(process.execPath) }
  : {};
const lent = Object.entries(loans).filter(([name]) => !(name in globalThis));
Object.assign(globalThis, Object.fromEntries(lent));

export function takeGlobalsBack(): void {
  for (const [name] of lent) Reflect.deleteProperty(globalThis, name);
}
