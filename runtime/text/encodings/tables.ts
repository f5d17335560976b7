/** The tables of the legacy encodings. They come from `iconv-lite`, as those of Node change with its version. */
import { Buffer, lateModule } from "../../host/node.js";
import { REPLACEMENT } from "./check.js";

/** From each of these byte sequences that is one character to that character. None may hold a newline. */
export function readTable(label: string, sequences: readonly string[]): Map<string, string> {
  const library = lateModule("iconv-lite");
  const bytes = Buffer.from(sequences.join("\n"), "latin1");
  const table = new Map<string, string>();
  for (const [index, text] of library.getDecoder(label).write(bytes).split("\n").entries()) {
    if (text.length === 1 && text !== REPLACEMENT) table.set(sequences[index], text);
  }
  return table;
}

export function bytesBetween(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index));
}

/** Changes a table where perl's differs. `amendments` is such as `bd:3a9 ca:`, where the second removes a sequence. */
export function amend(table: Map<string, string>, amendments: string): void {
  for (const [, digits, code] of amendments.matchAll(/(\w+):(\w*)/g)) {
    const bytes = Buffer.from(digits, "hex").toString("latin1");
    if (code === "") table.delete(bytes);
    else table.set(bytes, String.fromCharCode(parseInt(code, 16)));
  }
}
