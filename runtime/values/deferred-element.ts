import type { PerlArray } from "./array.js";
import type { PerlHash } from "./hash.js";
import { hold } from "./lifetime.js";
import { magicScalar, type Scalar } from "./scalar.js";
import type { Value } from "./value.js";

/** Stands for an element that does not exist, and makes it only when it is assigned to. It keeps the container. */
export function deferredElement(container: PerlArray | PerlHash, key: Value): Scalar {
  if (container.count > 0) hold(container);
  return magicScalar({
    get: () => container.get(key),
    set: (_, value) => void container.set(key, value),
    existing: () => (container.has(key) ? container.element(key) : undefined),
  });
}
