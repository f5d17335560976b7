/** The functions of C's mathematics library, which perl calls. JavaScript's differ from them, and between engines. */
import { mathematicsFromC } from "../host/c-library.js";

/** Takes one operand or two, as the `substitute` does that serves where there is no C library to call. */
export function fromLibrary(
  name: string,
  substitute: (x: number, y: number) => number,
): (x: number, y?: number) => number {
  const isBinary = substitute.length === 2;
  const native = mathematicsFromC(name, isBinary ? "double, double" : "double");
  let isAvailable = true;
  return (x, y = 0) => {
    try {
      if (isAvailable) return isBinary ? native(x, y) : native(x);
    } catch {
      isAvailable = false;
    }
    return substitute(x, y);
  };
}
