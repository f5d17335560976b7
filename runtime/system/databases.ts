/** The system's tables of users, groups, hosts, networks, protocols and services. */
import { program } from "../control/program-state.js";
import type { FunctionName } from "../host/c-functions.js";
import { bytesAt, callC, cString, pointerFromC, stringAt } from "../host/c-library.js";
import type { Buffer } from "../host/node.js";
import { requireBytes } from "../text/characters.js";
import { toInteger } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { systemBytes } from "./paths.js";

/** Perl's list for one of C's structures. */
type Reader = (pointer: bigint) => Value[];

function pointerAt(pointer: bigint, offset: number): bigint {
  return bytesAt(pointer + BigInt(offset), 8).readBigUInt64LE();
}

function textAt(pointer: bigint, offset: number): string {
  return stringAt(pointerAt(pointer, offset));
}

function numberAt(pointer: bigint, offset: number): number {
  return bytesAt(pointer + BigInt(offset), 4).readUInt32LE();
}

/** A list that ends with a null pointer. */
function pointersAt(pointer: bigint, offset: number): bigint[] {
  const [list, members]: [bigint, bigint[]] = [pointerAt(pointer, offset), []];
  for (let member; (member = pointerAt(list, 8 * members.length)) !== 0n;) members.push(member);
  return members;
}

function wordsAt(pointer: bigint, offset: number): string {
  return pointersAt(pointer, offset).map(stringAt).join(" ");
}

/** `struct passwd`. */
const user: Reader = (entry) => {
  const rest = [24, 32, 40].map((offset) => textAt(entry, offset));
  return [textAt(entry, 0), textAt(entry, 8), numberAt(entry, 16), numberAt(entry, 20), "", "", ...rest];
};
/** One who may read the shadow file gets the password from there. */
const userInFull: Reader = (entry) =>
  user(entry).with(1, textAt(pointerFromC("getspnam", pointerAt(entry, 0)) ?? entry, 8));
/** `struct group`. */
const group: Reader = (entry) => [textAt(entry, 0), textAt(entry, 8), numberAt(entry, 16), wordsAt(entry, 24)];
/** `struct protoent`. */
const protocol: Reader = (entry) => [textAt(entry, 0), wordsAt(entry, 8), numberAt(entry, 16)];
/** `struct netent`. */
const network: Reader = (entry) => [...protocol(entry), numberAt(entry, 20)];
/** `struct servent`. */
const service: Reader = (entry) => [
  textAt(entry, 0),
  wordsAt(entry, 8),
  swapped(numberAt(entry, 16)),
  textAt(entry, 24),
];
/** `struct hostent`. */
const host: Reader = (entry) => {
  const addresses = pointersAt(entry, 24).map((address) => bytesAt(address, numberAt(entry, 20)).toString("latin1"));
  return [...network(entry), ...addresses];
};

/** A port is kept in the byte order of the network. */
function swapped(port: number): number {
  return ((port & 0xff) << 8) | ((port >> 8) & 0xff);
}

function text(value: Value, operation: string): Buffer {
  return cString(systemBytes(value, operation));
}

function protocolName(value: Value, operation: string): Buffer | null {
  return systemBytes(value, operation) === "" ? null : text(value, operation);
}

function lookUp(read: Reader, name: FunctionName, ...keys: (number | Buffer | null)[]): Value[] {
  const entry = pointerFromC(name, ...keys);
  return entry === undefined ? [] : read(entry);
}

/** A failure leaves the resolver's own error in `$?`. */
function lookUpHost(name: FunctionName, ...keys: (number | Buffer)[]): Value[] {
  const fields = lookUp(host, name, ...keys);
  if (fields.length === 0) program.childStatus = numberAt(pointerFromC("__h_errno_location")!, 0);
  return fields;
}

function perform(name: FunctionName, ...flags: Value[]): boolean {
  callC(name, ...flags.map((flag) => toInteger(flag, name)));
  return true;
}

export const getpwnamList = (name: Value): Value[] => lookUp(userInFull, "getpwnam", text(name, "getpwnam"));
export const getpwnam = (name: Value): Value => lookUp(user, "getpwnam", text(name, "getpwnam"))[2];
export const getpwuidList = (id: Value): Value[] => lookUp(userInFull, "getpwuid", toInteger(id, "getpwuid"));
export const getpwuid = (id: Value): Value => lookUp(user, "getpwuid", toInteger(id, "getpwuid"))[0];
export const getpwentList = (): Value[] => lookUp(userInFull, "getpwent");
export const getpwent = (): Value => lookUp(user, "getpwent")[0];
export const setpwent = (): boolean => perform("setpwent");
export const endpwent = (): boolean => perform("endpwent");

export const getgrnamList = (name: Value): Value[] => lookUp(group, "getgrnam", text(name, "getgrnam"));
export const getgrnam = (name: Value): Value => getgrnamList(name)[2];
export const getgrgidList = (id: Value): Value[] => lookUp(group, "getgrgid", toInteger(id, "getgrgid"));
export const getgrgid = (id: Value): Value => getgrgidList(id)[0];
export const getgrentList = (): Value[] => lookUp(group, "getgrent");
export const getgrent = (): Value => getgrentList()[0];
export const setgrent = (): boolean => perform("setgrent");
export const endgrent = (): boolean => perform("endgrent");

export const getprotobynameList = (name: Value): Value[] =>
  lookUp(protocol, "getprotobyname", text(name, "getprotobyname"));
export const getprotobyname = (name: Value): Value => getprotobynameList(name)[2];
export const getprotobynumberList = (number: Value): Value[] =>
  lookUp(protocol, "getprotobynumber", toInteger(number, "getprotobynumber"));
export const getprotobynumber = (number: Value): Value => getprotobynumberList(number)[0];
export const getprotoentList = (): Value[] => lookUp(protocol, "getprotoent");
export const getprotoent = (): Value => getprotoentList()[0];
export const setprotoent = (stayOpen: Value): boolean => perform("setprotoent", stayOpen);
export const endprotoent = (): boolean => perform("endprotoent");

export const getservbynameList = (name: Value, over: Value): Value[] =>
  lookUp(service, "getservbyname", text(name, "getservbyname"), protocolName(over, "getservbyname"));
export const getservbyname = (name: Value, over: Value): Value => getservbynameList(name, over)[2];
export const getservbyportList = (port: Value, over: Value): Value[] =>
  lookUp(service, "getservbyport", swapped(toInteger(port, "getservbyport")), protocolName(over, "getservbyport"));
export const getservbyport = (port: Value, over: Value): Value => getservbyportList(port, over)[0];
export const getserventList = (): Value[] => lookUp(service, "getservent");
export const getservent = (): Value => getserventList()[0];
export const setservent = (stayOpen: Value): boolean => perform("setservent", stayOpen);
export const endservent = (): boolean => perform("endservent");

export const getnetbynameList = (name: Value): Value[] => lookUp(network, "getnetbyname", text(name, "getnetbyname"));
export const getnetbyname = (name: Value): Value => getnetbynameList(name)[3];
export const getnetbyaddrList = (address: Value, family: Value): Value[] =>
  lookUp(network, "getnetbyaddr", toInteger(address, "getnetbyaddr"), toInteger(family, "getnetbyaddr"));
export const getnetbyaddr = (address: Value, family: Value): Value => getnetbyaddrList(address, family)[0];
export const getnetentList = (): Value[] => lookUp(network, "getnetent");
export const getnetent = (): Value => getnetentList()[0];
export const setnetent = (stayOpen: Value): boolean => perform("setnetent", stayOpen);
export const endnetent = (): boolean => perform("endnetent");

export const gethostbynameList = (name: Value): Value[] => lookUpHost("gethostbyname", text(name, "gethostbyname"));
export const gethostbyname = (name: Value): Value => gethostbynameList(name)[4];
export function gethostbyaddrList(address: Value, family: Value): Value[] {
  const bytes = requireBytes(address, "gethostbyaddr");
  return lookUpHost("gethostbyaddr", cString(bytes), bytes.length, toInteger(family, "gethostbyaddr"));
}
export const gethostbyaddr = (address: Value, family: Value): Value => gethostbyaddrList(address, family)[0];
export const gethostentList = (): Value[] => lookUpHost("gethostent");
export const gethostent = (): Value => gethostentList()[0];
export const sethostent = (stayOpen: Value): boolean => perform("sethostent", stayOpen);
export const endhostent = (): boolean => perform("endhostent");
