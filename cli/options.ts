/** The options that several commands share. */
import { Option } from "commander";

export function includeOption(): Option {
  return new Option("-I, --include <folder>", "look for modules here too; may be repeated").argParser(
    (folder, earlier: string[] = []) => [...earlier, folder],
  );
}

export function jsonOption(): Option {
  return new Option("--json", "print the result as JSON");
}
