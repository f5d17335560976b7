/** Standard output and standard error in a browser. */

export type StandardOutput = 1 | 2;

const unfinished = { 1: "", 2: "" };

function show(descriptor: StandardOutput, line: string): void {
  if (descriptor === 1) console.log(line);
  else console.error(line);
}

/** The console takes whole lines. One without its end is shown when the program next gives way to the page. */
function writeLines(descriptor: StandardOutput, text: string): void {
  const lines = (unfinished[descriptor] + text).split("\n");
  const wasFinished = unfinished[descriptor] === "";
  unfinished[descriptor] = lines.pop()!;
  for (const line of lines) show(descriptor, line);
  if (!wasFinished || unfinished[descriptor] === "") return;
  queueMicrotask(() => {
    if (unfinished[descriptor] !== "") show(descriptor, unfinished[descriptor]);
    unfinished[descriptor] = "";
  });
}

/** A host that shows the output itself replaces `write`. */
export const output = { write: writeLines };

const decoders: Partial<Record<StandardOutput, InstanceType<typeof TextDecoder>>> = {};

/** The bytes are taken for UTF-8, as a terminal would. A character may come in two writes. */
export function writeBytes(descriptor: StandardOutput, bytes: Uint8Array): void {
  const decoder = (decoders[descriptor] ??= new TextDecoder("utf-8", { ignoreBOM: true }));
  output.write(descriptor, decoder.decode(bytes, { stream: true }));
}
