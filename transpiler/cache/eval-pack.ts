/** The translations of the strings that one file evaluates. They are many and small, so they share an entry on disk. */
import { bundles } from "../../runtime/host/bundles.js";
import { Buffer } from "../../runtime/host/node.js";
import { codeCacheOf, dataOf, restoreUnit, type CachedUnit, type UnitData } from "./compiled-code.js";

/** A program that makes up code as it goes would otherwise fill the disk with strings that never come again. */
const MOST_UNITS = 3000;
const MOST_CHARACTERS = 3_000_000;

/** The entry's texts are each unit's key and code, and its attachment is their code caches in a row. */
type Stored = readonly (readonly [UnitData, codeCacheBytes: number])[];

export class EvalPack {
  /** What this run has asked for or added. It goes before the rest when there is no room for both. */
  private readonly used = new Map<string, CachedUnit>();
  private readonly unused = new Map<string, CachedUnit>();
  private usedCharacters = 0;
  private hasChanged = false;

  constructor(private readonly name: string) {
    const entry = bundles.cache.read<Stored>(name);
    let offset = 0;
    entry?.data.forEach(([data, bytes], index) => {
      const codeCache = entry.attachment.subarray(offset, (offset += bytes));
      this.unused.set(entry.texts[index * 2], restoreUnit(data, entry.texts[index * 2 + 1], codeCache));
    });
  }

  find(key: string): CachedUnit | undefined {
    const unit = this.unused.get(key);
    if (unit !== undefined) this.use(key, unit);
    return unit ?? this.used.get(key);
  }

  add(key: string, unit: CachedUnit): void {
    if (this.use(key, unit)) this.hasChanged = true;
  }

  /** False if there is no room. */
  private use(key: string, unit: CachedUnit): boolean {
    this.unused.delete(key);
    this.used.delete(key);
    const characters = this.usedCharacters + key.length + unit.code.length;
    if (this.used.size >= MOST_UNITS || characters > MOST_CHARACTERS) return false;
    this.usedCharacters = characters;
    this.used.set(key, unit);
    return true;
  }

  save(): void {
    if (!this.hasChanged) return;
    this.hasChanged = false;
    for (const [key, unit] of this.unused) this.use(key, unit);
    const units = [...this.used.values()];
    const codeCaches = units.map(codeCacheOf);
    const stored: Stored = units.map((unit, index) => [dataOf(unit), codeCaches[index].length]);
    const texts = [...this.used].flatMap(([key, { code }]) => [key, code]);
    bundles.cache.write(this.name, stored, texts, Buffer.concat(codeCaches));
  }
}
