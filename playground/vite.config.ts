import { join, relative, resolve } from "node:path";
import { defineConfig, type Plugin } from "vite";

const project = resolve(import.meta.dirname, "..");

/** The playground is typed by perl2ts's source, and made of its built modules, which can suspend for coroutines. */
function builtModules(): Plugin {
  return {
    name: "built-modules",
    enforce: "pre",
    resolveId(specifier, importer) {
      if (importer === undefined || !specifier.startsWith("../")) return undefined;
      const path = relative(project, resolve(importer, "..", specifier));
      if (!/^(?:runtime|transpiler)\b/.test(path)) return undefined;
      return this.resolve(`./dist/esm/${path}`, join(project, "package.json"));
    },
  };
}

const headers = {
  // These two let `sleep` wait without keeping the processor busy.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  // Translated code is evaluated, and CodeMirror writes styles. Nothing needs the network.
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src data:",
};

export default defineConfig({
  base: "./",
  worker: { format: "es", plugins: () => [builtModules()] },
  // The TypeScript compiler, which only coroutines need, is one large file.
  build: {
    chunkSizeWarningLimit: 8000,
    reportCompressedSize: false,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
  preview: { host: "127.0.0.1", headers },
});
