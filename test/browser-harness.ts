/** Headless Chromium, which can reach nothing but the loopback. */
import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? "/usr/bin/chromium";
export const hasChromium = existsSync(executablePath);

export const launchChromium = () =>
  chromium.launch({ executablePath, args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"] });

if (!hasChromium)
  process.stderr.write(
    `Skipping the tests in a browser: ${executablePath} is missing. Install Chromium, or set CHROMIUM.\n`,
  );
