/** The user and the groups of the process, and passwords. */
import { callC, cryptFromC, pointerFromC, stringAt } from "../host/c-library.js";
import { process } from "../host/node.js";
import { requireBytes } from "../text/characters.js";
import { toInteger, toText } from "../values/coerce.js";
import type { ScalarMagic } from "../values/scalar.js";
import { Dual, type Value } from "../values/value.js";
import { succeeds } from "./errno.js";
import { systemBytes } from "./paths.js";

export function crypt(phrase: Value, salt: Value): Value {
  return cryptFromC(requireBytes(phrase, "crypt"), systemBytes(salt, "crypt"));
}

export function getlogin(): Value {
  const pointer = pointerFromC("getlogin");
  return pointer === undefined ? undefined : stringAt(pointer);
}

export function userId(effective: boolean): number {
  return (effective ? process.geteuid?.() : process.getuid?.()) ?? 0;
}

export function groupId(effective: boolean): number {
  return (effective ? process.getegid?.() : process.getgid?.()) ?? 0;
}

export function groupIds(): number[] {
  // Node adds the effective group to the list.
  const groups = new Uint32Array(callC("getgroups", 0, null));
  return [...groups.subarray(0, callC("getgroups", groups.length, groups))];
}

/** Changes the real or the effective one alone, and leaves the saved one, so that the program can go back. */
function changeId(call: "setresuid" | "setresgid", effective: boolean, id: number): void {
  callC(call, effective ? -1 : id | 0, effective ? id | 0 : -1, -1);
}

/** `$<` or `$>`. */
export function userVariable(effective: boolean): ScalarMagic {
  return {
    get: () => userId(effective),
    set(_, value) {
      if (value !== undefined) changeId("setresuid", effective, toInteger(value));
    },
  };
}

/** `$(` or `$)`. */
export function groupVariable(effective: boolean): ScalarMagic {
  return {
    get: () => new Dual(groupId(effective), [groupId(effective), ...groupIds()].join(" ")),
    set(_, value) {
      if (value === undefined) return;
      const [first, ...others] = toText(value).trim().split(/\s+/).map(Number);
      if (effective && others.length > 0) succeeds(() => process.setgroups?.(others));
      changeId("setresgid", effective, first);
    },
  };
}
