/** The C half of `Socket`: Linux's constants and the forms of addresses. It opens no sockets and looks up no names. */
import { fail, failUnsupported } from "../control/errors.js";
import { Buffer, lateModule, type LateModules } from "../host/node.js";
import type { PerlArray } from "../values/array.js";
import { toInteger, toText } from "../values/coerce.js";
import { LIST, type Result, type Value, type Want } from "../values/value.js";
import type { ModuleDefinition } from "./definition.js";

const FAMILIES = { UNSPEC: 0, UNIX: 1, LOCAL: 1, INET: 2, INET6: 10 } as const;

/** By prefix. */
const CONSTANTS: Readonly<Record<string, Readonly<Record<string, Value>>>> = {
  AF_: FAMILIES,
  PF_: FAMILIES,
  SOCK_: { STREAM: 1, DGRAM: 2, RAW: 3, RDM: 4, SEQPACKET: 5, NONBLOCK: 0x800, CLOEXEC: 0x80000 },
  SO: { L_SOCKET: 1, MAXCONN: 4096 },
  SO_: { REUSEADDR: 2, TYPE: 3, ERROR: 4, BROADCAST: 6, SNDBUF: 7, RCVBUF: 8, KEEPALIVE: 9, LINGER: 13, REUSEPORT: 15 },
  IPPROTO_: { IP: 0, ICMP: 1, TCP: 6, UDP: 17, IPV6: 41, ICMPV6: 58, RAW: 255 },
  MSG_: { OOB: 1, PEEK: 2, DONTROUTE: 4, DONTWAIT: 0x40, WAITALL: 0x100, NOSIGNAL: 0x4000 },
  SHUT_: { RD: 0, WR: 1, RDWR: 2 },
  TCP_: { NODELAY: 1 },
  IPV6_: { V6ONLY: 26 },
  INADDR_: { ANY: "\0\0\0\0", LOOPBACK: "\x7f\0\0\x01", BROADCAST: "\xff\xff\xff\xff", NONE: "\xff\xff\xff\xff" },
  IN6ADDR_: { ANY: "\0".repeat(16), LOOPBACK: `${"\0".repeat(15)}\x01` },
};

function net(): LateModules["node:net"] {
  return lateModule("node:net");
}

function sized(value: Value, size: number, name: string): Buffer {
  const bytes = Buffer.from(toText(value), "latin1");
  return bytes.length === size
    ? bytes
    : fail(`Bad arg length for Socket::${name}, length is ${bytes.length}, should be ${size}`);
}

function fromDotted(text: string): string | undefined {
  return net().isIPv4(text) ? String.fromCharCode(...text.split(".").map(Number)) : undefined;
}

function fromColons(text: string): string | undefined {
  if (!net().isIPv6(text) || text.includes("%")) return undefined;
  const group = (digits: string): string =>
    fromDotted(digits) ?? Buffer.from(digits.padStart(4, "0"), "hex").toString("latin1");
  const [head, tail = ""] = text.split("::").map((half) => half.split(":").filter(Boolean).map(group).join(""));
  return head + tail.padStart(16 - head.length, "\0");
}

function isSix(family: Value, name: string): boolean {
  const number = toInteger(family);
  if (number !== FAMILIES.INET && number !== FAMILIES.INET6)
    fail(`Bad address family for Socket::${name}, got ${number}, should be either AF_INET or AF_INET6`);
  return number === FAMILIES.INET6;
}

function addressText(args: PerlArray): Value {
  if (!isSix(args.get(0), "inet_ntop")) return sized(args.get(1), 4, "inet_ntop").join(".");
  const bytes = sized(args.get(1), 16, "inet_ntop");
  // A URL shortens the address as C does, but never ends it in dotted form.
  const short = new URL(`http://[${bytes.toString("hex").replaceAll(/.{4}(?!$)/g, "$&:")}]`).hostname.slice(1, -1);
  return short.replace(/^(::(?:ffff:)?)\w+:\w+$/, `$1${bytes.subarray(12).join(".")}`);
}

/** Where the host's address lies in the structure of each family. */
const LAYOUTS = {
  in: { family: FAMILIES.INET, size: 16, start: 4, length: 4 },
  in6: { family: FAMILIES.INET6, size: 28, start: 8, length: 16 },
} as const;

function packAddress(kind: keyof typeof LAYOUTS, args: PerlArray): Value {
  const { family, size, start, length } = LAYOUTS[kind];
  const structure = Buffer.alloc(size);
  structure.writeUInt16LE(family);
  structure.writeUInt16BE(toInteger(args.get(0)) & 0xffff, 2);
  if (kind === "in6") {
    structure.writeUInt32LE(toInteger(args.get(2)) >>> 0, 24);
    structure.writeUInt32BE(toInteger(args.get(3)) >>> 0, 4);
  }
  sized(args.get(1), length, `pack_sockaddr_${kind}`).copy(structure, start);
  return structure.toString("latin1");
}

function unpackAddress(kind: keyof typeof LAYOUTS, args: PerlArray, want: Want): Result {
  const { size, start, length } = LAYOUTS[kind];
  const structure = sized(args.get(0), size, `unpack_sockaddr_${kind}`);
  const host = structure.toString("latin1", start, start + length);
  const rest = kind === "in6" ? [structure.readUInt32LE(24), structure.readUInt32BE(4)] : [];
  return want === LIST ? [structure.readUInt16BE(2), host, ...rest] : host;
}

const PATH_ROOM = 108;

export function socketModule(): ModuleDefinition {
  const constants = Object.entries(CONSTANTS).flatMap(([prefix, members]) =>
    Object.entries(members).map(([name, value]) => [prefix + name, value]),
  );
  return {
    constants: Object.fromEntries(constants),
    subs: {
      inet_aton: (args) =>
        fromDotted(toText(args.get(0))) ?? failUnsupported("Socket::inet_aton of anything but four numbers"),
      inet_ntoa: (args) => sized(args.get(0), 4, "inet_ntoa").join("."),
      inet_pton: (args) => (isSix(args.get(0), "inet_pton") ? fromColons : fromDotted)(toText(args.get(1))),
      inet_ntop: addressText,
      sockaddr_family: (args) => sized(toText(args.get(0)).slice(0, 2), 2, "sockaddr_family").readUInt16LE(),
      pack_sockaddr_in: (args) => packAddress("in", args),
      pack_sockaddr_in6: (args) => packAddress("in6", args),
      pack_sockaddr_un: (args) => `\x01\0${toText(args.get(0)).slice(0, PATH_ROOM).padEnd(PATH_ROOM, "\0")}`,
      unpack_sockaddr_in: (args, want) => unpackAddress("in", args, want),
      unpack_sockaddr_in6: (args, want) => unpackAddress("in6", args, want),
      // A name in the abstract namespace starts with a zero byte, and has no end.
      unpack_sockaddr_un: (args) =>
        toText(args.get(0))
          .slice(2)
          .replace(/^([^\0]+)\0.*/s, "$1"),
    },
  };
}
