/** Installs the project as a user would. It builds the grammar twice, and takes minutes: `npm run test:install`. */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { folderWith } from "./product.js";

const isWanted = import.meta.env.MODE === "install";
const MINUTES = 60_000;

const FILES = {
  "package.json": '{ "name": "user", "private": true }',
  "typos.pl": "my $x = ;\nsub f {\n    g(1, 2;\n}\nprint 1 1;\n",
  "threads.pl": `use Coro; my $channel = Coro::Channel->new(1);
    async { $channel->put($_) for 1 .. 3; $channel->shutdown };
    while (my $item = $channel->get) { print eval "$item * 2" }`,
};

/** A folder for `PATH` with Node, npm and what their scripts need, but no compiler, make or Python. */
function pathWithoutCompiler() {
  const folder = folderWith();
  for (const name of ["node", "npm", "sh", "env", "sed", "dirname", "uname", "perl"]) {
    const found = process.env.PATH!.split(delimiter).map((each) => join(each, name));
    if (found.some(existsSync)) symlinkSync(found.find(existsSync)!, join(folder, name));
  }
  return folder;
}

function environmentFor(cwd: string, PATH = process.env.PATH) {
  // What `npm run` sets would point the inner npm at this project.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_)|^npm_config_(?:local_)?prefix$|^NODE_PATH$/.test(name),
  );
  return { ...Object.fromEntries(inherited), PATH, PERL2TS_CACHE: join(cwd, "cache") };
}

function inFolder(cwd: string, path?: string) {
  return (command: string, ...args: string[]) =>
    execFileSync(command, args, { cwd, env: environmentFor(cwd, path), encoding: "utf8", stdio: "pipe" });
}

const NPM_INSTALL = ["npm", "install", "--no-audit", "--no-fund"];

function installAndUse([installer, ...options]: string[], path?: string) {
  const cwd = folderWith(FILES);
  const shell = inFolder(cwd, path);
  const command = join(cwd, "node_modules/.bin/perl2ts");
  const perl2ts = (...args: string[]) => shell(command, ...args);
  for (const name of ["lib", "receipt.pl"]) cpSync(join("examples", name), join(cwd, name), { recursive: true });
  shell(installer, ...options);
  expect(perl2ts("--version")).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(perl2ts("check", "lib", "receipt.pl")).toContain("Nothing blocks");
  const receipt = perl2ts("run", "-Ilib", "receipt.pl");
  expect(receipt).toContain("Total:       13.20");
  expect(perl2ts("run", "threads.pl")).toBe("246");
  for (const args of [["check"], ["convert", "-o", "typos"]]) {
    const { output } = spawnSync(command, [...args, "typos.pl"], { cwd, env: environmentFor(cwd, path) });
    expect(output.join("").match(/(?<=typos\.pl:)\d+/g)).toEqual(["1", "3", "5"]);
  }

  const next = perl2ts("convert", "lib", "receipt.pl", "-o", "out").split("\n").slice(1).join("\n");
  cpSync("examples/shop.ts", join(cwd, "out/shop.ts"));
  expect(shell("sh", "-ec", next)).toBe(receipt);
  expect(shell("node", "out/dist/shop.js")).toContain("cream-tea");
  expect(shell("sh", "-ec", perl2ts("convert", "threads.pl", "-o", "threads").split("\n").slice(1).join("\n"))).toBe(
    "246",
  );
  perl2ts("build", "threads");
  expect(shell("node", "threads/dist/threads.js")).toBe("246");
}

/** A repository of the working tree, so that what is not committed yet is tested too. */
function snapshot() {
  const folder = folderWith();
  const shell = inFolder(folder);
  const names = inFolder(".")("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const name of names.filter((each) => each !== "" && existsSync(each))) cpSync(name, join(folder, name));
  shell("git", "init", "--quiet");
  shell("git", "add", ".");
  shell("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "--quiet", "-m", "Snapshot");
  return folder;
}

const project = isWanted ? snapshot() : "";

test.runIf(isWanted)("from a git URL", { timeout: 30 * MINUTES }, () => {
  installAndUse([...NPM_INSTALL, `git+${pathToFileURL(project)}`]);
});

describe.runIf(isWanted)("from the tarball of npm pack, without a compiler", { timeout: 30 * MINUTES }, () => {
  let tarball: string;

  beforeAll(() => {
    symlinkSync(resolve("node_modules"), join(project, "node_modules"));
    // Packing builds it anew if its sources have changed.
    if (existsSync("dist/grammar")) cpSync("dist/grammar", join(project, "dist/grammar"), { recursive: true });
    inFolder(project)("npm", "pack");
    tarball = join(
      project,
      readdirSync(project).find((name) => name.endsWith(".tgz"))!,
    );
  }, 30 * MINUTES);

  test("with npm", () => installAndUse([...NPM_INSTALL, tarball], pathWithoutCompiler()));

  test("with --ignore-scripts", () =>
    installAndUse([...NPM_INSTALL, "--ignore-scripts", tarball], pathWithoutCompiler()));

  test("with pnpm", () => {
    const home = folderWith({ "package.json": "{}" });
    inFolder(home)("npm", "install", "--no-audit", "--no-fund", "pnpm@10");
    const pnpm = join(home, "node_modules/.bin/pnpm");
    installAndUse([pnpm, "add", "--store-dir", join(home, "store"), tarball], pathWithoutCompiler());
  });
});
