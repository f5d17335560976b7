/** A program in the fragment of a URL, which a browser sends to no server: UTF-8, deflated, in base64url. */

const PREFIX = "#perl=";
/** A short link could otherwise unpack to gigabytes. */
const MOST_BYTES = 1_000_000;

export async function fragmentFor(source: string): Promise<string> {
  const plain = new Blob([source]);
  if (plain.size > MOST_BYTES) throw new Error("The program is too long for a link.");
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function holdsProgram(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

/** Nothing if the link is damaged, or its program too long. */
export async function programIn(fragment: string): Promise<string | undefined> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, controller) =>
      (size += chunk.length) > MOST_BYTES ? controller.error() : controller.enqueue(chunk),
  });
  try {
    const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]);
    return await new Response(
      packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
    ).text();
  } catch {
    return undefined;
  }
}
