/** The commands other than `run`. */
import { Command } from "commander";
import { addBuild } from "./build.js";
import { addCheck } from "./check.js";
import { addConvert } from "./convert.js";
import { packageVersion } from "./messages.js";
import { addVerify } from "./verify.js";

const EXAMPLES = `
Examples:
  perl2ts check lib script.pl
  perl2ts convert lib script.pl -o out
  perl2ts verify -I lib t
  perl2ts run -Ilib script.pl`;

export async function runCommand(args: string[]): Promise<void> {
  // A reader that has gone is no error.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
  const command = new Command("perl2ts")
    .description("Converts Perl into readable, strictly typed TypeScript.")
    .version(packageVersion())
    .showHelpAfterError("(--help shows the usage)")
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .addHelpText("after", EXAMPLES);
  for (const add of [addCheck, addConvert, addBuild, addVerify]) add(command);
  command
    .command("run")
    .description("translate a Perl program and run it; `perl2ts run -h` lists the switches")
    .argument("[switches...]");
  await command.parseAsync(args, { from: "user" });
}
