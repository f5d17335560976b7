/** Users and groups. */
import { toInteger, toText } from "../values/coerce.js";
import type { ScalarMagic } from "../values/scalar.js";
import { Dual, type Value } from "../values/value.js";
import { succeeds } from "./errno.js";
import { bytesAt, callC, cString, pointerFromC, stringAt } from "./os.js";
import { systemBytes } from "./paths.js";

/** From a `struct passwd`. */
function userFields(pointer: bigint | undefined): Value[] {
  if (pointer === undefined) return [];
  const entry = bytesAt(pointer, 48);
  const [name, password, ...rest] = [0, 8, 24, 32, 40].map((offset) => stringAt(entry.readBigUInt64LE(offset)));
  return [name, password, entry.readUInt32LE(16), entry.readUInt32LE(20), "", "", ...rest];
}

/** From a `struct group`. */
function groupFields(pointer: bigint | undefined): Value[] {
  if (pointer === undefined) return [];
  const entry = bytesAt(pointer, 32);
  const members: string[] = [];
  for (let cursor = entry.readBigUInt64LE(24); ; cursor += 8n) {
    const member = bytesAt(cursor, 8).readBigUInt64LE();
    if (member === 0n) break;
    members.push(stringAt(member));
  }
  const [name, password] = [0, 8].map((offset) => stringAt(entry.readBigUInt64LE(offset)));
  return [name, password, entry.readUInt32LE(16), members.join(" ")];
}

export function getpwnamList(name: Value): Value[] {
  return userFields(pointerFromC("getpwnam", cString(systemBytes(name, "getpwnam"))));
}

export function getpwuidList(id: Value): Value[] {
  return userFields(pointerFromC("getpwuid", toInteger(id, "getpwuid")));
}

export function getgrnamList(name: Value): Value[] {
  return groupFields(pointerFromC("getgrnam", cString(systemBytes(name, "getgrnam"))));
}

export function getgrgidList(id: Value): Value[] {
  return groupFields(pointerFromC("getgrgid", toInteger(id, "getgrgid")));
}

export function getpwnam(name: Value): Value {
  return getpwnamList(name)[2];
}

export function getpwuid(id: Value): Value {
  return getpwuidList(id)[0];
}

export function getgrnam(name: Value): Value {
  return getgrnamList(name)[2];
}

export function getgrgid(id: Value): Value {
  return getgrgidList(id)[0];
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
  return process.getgroups?.() ?? [];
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
