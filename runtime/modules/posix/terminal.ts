/** `termios.h` and `POSIX::Termios`, with the numbers and the layout of Linux. */
import { blessInto } from "../../control/destructors.js";
import { fail } from "../../control/errors.js";
import { callC } from "../../host/c-library.js";
import { Buffer } from "../../host/node.js";
import { stashNamed } from "../../symbols/stash.js";
import type { PerlArray } from "../../values/array.js";
import type { Body } from "../../values/code.js";
import { toInteger, toText } from "../../values/coerce.js";
import { Referent } from "../../values/counted.js";
import { newScalar } from "../../values/scalar.js";
import { answer, descriptor } from "./system.js";

/** Each list counts from zero. A dash is a number that POSIX has no name for. */
const ENUMERATIONS = [
  "VINTR VQUIT VERASE VKILL VEOF VTIME VMIN - VSTART VSTOP VSUSP VEOL",
  "TCSANOW TCSADRAIN TCSAFLUSH",
  "TCIFLUSH TCOFLUSH TCIOFLUSH",
  "TCOOFF TCOON TCIOFF TCION",
  "B0 B50 B75 B110 B134 B150 B200 B300 B600 B1200 B1800 B2400 B4800 B9600 B19200 B38400",
];

/** The bits of each word of flags, from the lowest. */
const FLAG_WORDS = {
  iflag: "IGNBRK BRKINT IGNPAR PARMRK INPCK ISTRIP INLCR IGNCR ICRNL - IXON - IXOFF",
  oflag: "OPOST",
  cflag: "- - - - CS6 CS7 CSTOPB CREAD PARENB PARODD HUPCL CLOCAL",
  lflag: "ISIG ICANON - ECHO ECHOE ECHOK ECHONL NOFLSH TOSTOP - - - - - - IEXTEN",
};

const NCCS = 32;
const FIRST_CONTROL_CHARACTER = 17;
const STRUCTURE_SIZE = 60;

export function terminalConstants(): Record<string, number> {
  const entries = [
    ...ENUMERATIONS.flatMap((names) => names.split(" ").map((name, index) => [name, index] as const)),
    ...Object.values(FLAG_WORDS).flatMap((names) => names.split(" ").map((name, bit) => [name, 1 << bit] as const)),
  ];
  return { ...Object.fromEntries(entries.filter(([name]) => name !== "-")), CS5: 0, CS8: 48, CSIZE: 48, NCCS };
}

export function terminalFunctions(): Record<string, Body> {
  const ofTwoIntegers = (["tcflow", "tcflush", "tcsendbreak", "tcsetpgrp"] as const).map((name): [string, Body] => [
    name,
    (args) => answer(callC(name, descriptor(args), toInteger(args.get(1)))),
  ]);
  return {
    ...Object.fromEntries(ofTwoIntegers),
    tcdrain: (args) => answer(callC("tcdrain", descriptor(args))),
    tcgetpgrp: (args) => callC("tcgetpgrp", descriptor(args)),
  };
}

const structures = new WeakMap<Referent, Buffer>();

function structureIn(args: PerlArray): Buffer {
  const object = args.get(0);
  return (object instanceof Referent && structures.get(object)) || fail("termios_ref is not of type POSIX::Termios");
}

function controlOffset(args: PerlArray): number {
  const index = toInteger(args.get(1));
  return index >= 0 && index < NCCS ? FIRST_CONTROL_CHARACTER + index : fail("Bad subscript of a control character");
}

export function termiosClass(): Record<string, Body> {
  const methods: Record<string, Body> = {
    new: (args) => {
      const object = blessInto(newScalar(0).reference(), stashNamed(toText(args.get(0))));
      structures.set(object, Buffer.alloc(STRUCTURE_SIZE));
      return object;
    },
    getattr: (args) => answer(callC("tcgetattr", descriptor(args, 1), structureIn(args))),
    setattr: (args) => answer(callC("tcsetattr", descriptor(args, 1), toInteger(args.get(2)), structureIn(args))),
    getcc: (args) => structureIn(args)[controlOffset(args)],
    setcc: (args) => void (structureIn(args)[controlOffset(args)] = toInteger(args.get(2))),
  };
  for (const [index, word] of Object.keys(FLAG_WORDS).entries()) {
    methods[`get${word}`] = (args) => structureIn(args).readUInt32LE(index * 4);
    methods[`set${word}`] = (args) => void structureIn(args).writeUInt32LE(toInteger(args.get(1)) >>> 0, index * 4);
  }
  return Object.fromEntries(Object.entries(methods).map(([name, body]) => [`POSIX::Termios::${name}`, body]));
}
