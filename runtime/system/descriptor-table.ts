/**
 * The numbers that Perl code knows descriptors by. Node holds the system's from 3 to about 17, and aborts if it loses
 * one. So the program has numbers of its own, which are given out as the system would, and which its children see.
 * The three standard descriptors are always themselves.
 */
import { signalWatch } from "../control/safe-points.js";
import { callC, F_DUPFD_CLOEXEC, O_CLOEXEC } from "../host/c-library.js";
import { closeSync, openSync, process } from "../host/node.js";
import { succeeds, systemCall } from "./errno.js";
import { inheritedDescriptors, LAST_STANDARD } from "./inherited-descriptors.js";
import { cPath, type NodePath } from "./paths.js";
import { interruptibly } from "./waits.js";

interface Entry {
  /** The system's descriptor. Above 2, it always closes on `exec`. */
  readonly descriptor: number;
  isInheritable: boolean;
}

const entries = new Map<number, Entry>();
const numbers = new Map<number, number>();
/** No number below `firstFree` is free. A TypeScript program that uses a module shares the system's numbers with it. */
const table = { isOwn: false, isSurveyed: false, firstFree: LAST_STANDARD + 1 };

/** For a process that runs one Perl program. */
export function takeOverDescriptors(): void {
  table.isOwn = true;
}

function enter(number: number, descriptor: number, isInheritable: boolean): number {
  entries.set(number, { descriptor, isInheritable });
  numbers.set(descriptor, number);
  return number;
}

/** Enters what the process has inherited. This must come before the program opens anything. */
function surveyDescriptors(): void {
  if (table.isSurveyed || !table.isOwn) return;
  table.isSurveyed = true;
  for (const descriptor of inheritedDescriptors()) enter(descriptor, descriptor, true);
}

/** The number of one of the system's descriptors. A new one gets the lowest that is free, from `least` on. */
export function numberFor(descriptor: number, least: number = 0): number {
  if (descriptor <= LAST_STANDARD) return descriptor;
  const known = numbers.get(descriptor);
  if (known !== undefined || !table.isOwn) return known ?? enter(descriptor, descriptor, false);
  while (entries.has(table.firstFree)) table.firstFree++;
  let number = Math.max(least, table.firstFree);
  while (entries.has(number)) number++;
  return enter(number, descriptor, false);
}

/** Stands for a number that is not open: the system answers `EBADF` to it. */
const UNOPENED = 2 ** 31 - 1;

/** The system's descriptor for a number. */
export function descriptorFor(number: number): number {
  if (number < 0 || number > UNOPENED) return UNOPENED;
  if (number <= LAST_STANDARD || !table.isOwn) return number;
  surveyDescriptors();
  return entries.get(number)?.descriptor ?? UNOPENED;
}

export function closeDescriptor(descriptor: number): boolean {
  const number = numbers.get(descriptor);
  if (number !== undefined) {
    numbers.delete(descriptor);
    entries.delete(number);
    table.firstFree = Math.min(table.firstFree, number);
  }
  return succeeds(() => closeSync(descriptor));
}

export function isInheritable(descriptor: number): boolean {
  return descriptor <= LAST_STANDARD || entries.get(numberFor(descriptor))!.isInheritable;
}

export function setInheritable(descriptor: number, inheritable: boolean = true): void {
  if (descriptor > LAST_STANDARD) entries.get(numberFor(descriptor))!.isInheritable = inheritable;
}

/** A descriptor of ours, and the number that a child has it under. */
export type Redirection = readonly [ours: number, theirs: number];

/** What a child gets beside the standard descriptors. */
export function bequeathed(): Redirection[] {
  surveyDescriptors();
  return [...entries].filter(([, entry]) => entry.isInheritable).map(([number, entry]) => [entry.descriptor, number]);
}

/** As `fcntl` with `F_DUPFD`, but the copy is not inheritable. Gives the system's descriptor, or -1. */
export function duplicate(descriptor: number, least: number = 0): number {
  surveyDescriptors();
  const copy = callC("fcntl", descriptor, F_DUPFD_CLOEXEC, table.isOwn ? Math.min(least, LAST_STANDARD + 1) : least);
  numberFor(copy, least);
  return copy;
}

/** As `dup2`. False if it fails. */
export function duplicateAs(descriptor: number, number: number): boolean {
  const target = descriptorFor(number);
  if (target === descriptor || number <= LAST_STANDARD) return callC("dup2", descriptor, target) >= 0;
  const copy = target === UNOPENED ? duplicate(descriptor, number) : callC("dup3", descriptor, target, O_CLOEXEC);
  setInheritable(copy);
  return copy >= 0;
}

/** The end to read and the end to write, as the system's descriptors. No child inherits them. */
export function createPipe(): [number, number] | undefined {
  surveyDescriptors();
  const ends = new Int32Array(2);
  if (callC("pipe2", ends, O_CLOEXEC) < 0) return undefined;
  for (const end of ends) numberFor(end);
  return [ends[0], ends[1]];
}

/** Opens a file, and gives the system's descriptor. Node would not let a signal end the wait for a FIFO's other end. */
export function openFile(path: NodePath, flags: number, permissions: number = 0o666): number | undefined {
  surveyDescriptors();
  const descriptor = signalWatch.isOn
    ? interruptibly(() => callC("open", cPath(path), flags | O_CLOEXEC, permissions))
    : (systemCall(() => openSync(path, flags, permissions)) ?? -1);
  numberFor(descriptor);
  return descriptor < 0 ? undefined : descriptor;
}

/** A path such as `/dev/fd/3` names a descriptor by the program's number. */
export function withSystemNumber(path: string): string {
  const found = /^\/(?:dev|proc\/(self|\d+))\/fd\/(\d+)/.exec(path);
  if (found === null || !["self", `${process.pid}`].includes(found[1] ?? "self")) return path;
  return found[0].replace(/\d+$/, `${descriptorFor(Number(found[2]))}`) + path.slice(found[0].length);
}
