/** The modules that a static environment knows: it reads their source for subs and exports, and runs none of it. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TranslationError } from "../diagnostic.js";
import { Source } from "../source.js";
import type { Environment, KnownSub } from "./environment.js";
import { parseProgram } from "./program.js";
import { expressionsOf, flatten, literalsOf } from "./static-imports.js";
import type { Statement } from "./syntax.js";

export interface StaticModule {
  /** By qualified name. */
  readonly subs: ReadonlyMap<string, KnownSub>;
  /** The names of each export tag, with those of `@EXPORT` as `DEFAULT`. */
  readonly tags: ReadonlyMap<string, readonly string[]>;
  /** Whether it may export more than its lists show. */
  readonly hasOwnImport: boolean;
  readonly isFilter: boolean;
}

const FILTER_MAKERS = new Set(["Filter::Simple", "Filter::Util::Call"]);

export type ModuleEnvironment = Environment & { readonly subs: ReadonlyMap<string, KnownSub> };

function exportTags(module: string, statements: readonly Statement[]): Map<string, readonly string[]> {
  const tags = new Map<string, readonly string[]>();
  for (const expression of expressionsOf(statements)) {
    if (expression.kind !== "assignment") continue;
    const target = expression.target.kind === "declaration" ? expression.target.variables[0] : expression.target;
    const name = target?.kind === "variable" ? target.variable.name : undefined;
    const values = flatten(expression.value);
    if (name === `${module}::EXPORT`) tags.set("DEFAULT", literalsOf(values));
    if (name !== `${module}::EXPORT_TAGS`) continue;
    values.forEach((tag, index) => {
      const names = values.at(index + 1);
      if (tag.kind === "string" && names?.kind === "anonymousArray")
        tags.set(tag.value, literalsOf(names.items.flatMap(flatten)));
    });
  }
  return tags;
}

/** Share one among the files of a project, so that each module is read once. */
export class StaticLibrary {
  private readonly modules = new Map<string, StaticModule | undefined>();

  /** @param folders Where modules are looked for, in order. */
  constructor(private readonly folders: readonly string[]) {}

  /** Gives nothing for a module that is not found, or that is still being read. */
  find(module: string, newEnvironment: () => ModuleEnvironment): StaticModule | undefined {
    if (!this.modules.has(module)) {
      this.modules.set(module, undefined);
      const file = this.folders
        .map((folder) => `${join(folder, ...module.split("::"))}.pm`)
        .find((path) => existsSync(path));
      if (file) this.modules.set(module, this.read(module, file, newEnvironment()));
    }
    return this.modules.get(module);
  }

  private read(module: string, file: string, environment: ModuleEnvironment): StaticModule {
    const { subs } = environment;
    try {
      const { statements } = parseProgram(new Source(file, readFileSync(file, "latin1")), environment).body;
      const used = statements.flatMap((statement) => (statement.kind === "use" ? (statement.module ?? []) : []));
      return {
        subs,
        tags: exportTags(module, statements),
        hasOwnImport: subs.has(`${module}::import`) || used.some((name) => /::Exporter\b/.test(name)),
        isFilter: !FILTER_MAKERS.has(module) && used.some((name) => FILTER_MAKERS.has(name)),
      };
    } catch (error) {
      // The problem belongs to that file. Its subs up to there are still known.
      if (error instanceof TranslationError) return { subs, tags: new Map(), hasOwnImport: true, isFilter: false };
      throw error;
    }
  }
}
