/** Installs the project as a user would. It compiles the grammar and takes minutes: `npm run test:install`. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "./product.js";

const isWanted = import.meta.env.MODE === "install";
const MINUTES = 60_000;

const FILES = {
  "package.json": '{ "name": "user", "private": true }',
  "threads.pl": `use Coro; my $channel = Coro::Channel->new(1);
    async { $channel->put($_) for 1 .. 3; $channel->shutdown };
    while (my $item = $channel->get) { print eval "$item * 2" }`,
};

function inFolder(cwd: string) {
  // What `npm run` sets would point the inner npm at this project.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_)|^npm_config_(?:local_)?prefix$/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), PERL2TS_CACHE: join(cwd, "cache") };
  return (command: string, ...args: string[]) =>
    execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

function installAndUse(source: string) {
  const cwd = folderWith(FILES);
  const shell = inFolder(cwd);
  const perl2ts = (...args: string[]) => shell(join(cwd, "node_modules/.bin/perl2ts"), ...args);
  for (const name of ["lib", "receipt.pl"]) cpSync(join("examples", name), join(cwd, name), { recursive: true });
  shell("npm", "install", "--no-audit", "--no-fund", source);
  expect(perl2ts("--version")).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(perl2ts("check", "lib", "receipt.pl")).toContain("Nothing blocks");
  const receipt = perl2ts("run", "-Ilib", "receipt.pl");
  expect(receipt).toContain("Total:       13.20");
  expect(perl2ts("run", "threads.pl")).toBe("246");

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
  installAndUse(`git+${pathToFileURL(project)}`);
});

test.runIf(isWanted)("from the tarball of npm pack", { timeout: 30 * MINUTES }, () => {
  symlinkSync(resolve("node_modules"), join(project, "node_modules"));
  inFolder(project)("npm", "pack");
  const tarball = readdirSync(project).find((name) => name.endsWith(".tgz"))!;
  installAndUse(join(project, tarball));
});
