/** `feature`. A bundle is a number in `$^H`; any other set of features is spelled out in `%^H`. */
import { frameAt } from "../control/caller.js";
import { fail } from "../control/errors.js";
import {
  BUNDLE_VERSIONS,
  compiling,
  FEATURE_BUNDLE_MASK,
  FEATURE_BUNDLE_SHIFT,
  FEATURES,
  hasFeature,
  HINT_UNICODE_STRINGS,
} from "../control/hints.js";
import { siteRecord, type Site } from "../control/sites.js";
import { glob } from "../symbols/glob.js";
import { featuresOfVersion, setUnicodeStrings, useFeatureBundle } from "../units/feature-bundles.js";
import { newArray } from "../values/array.js";
import { toInteger, toText } from "../values/coerce.js";
import type { Value } from "../values/value.js";
import { textArguments, type ModuleDefinition } from "./definition.js";
import { hintHash, setHint } from "./hint-hash.js";

const ALWAYS_ON = ["postderef", "lexical_subs"];
const REMOVED = "array_base";
const NEWEST_VERSION = 36;

function bundleNamed(name: string): string[] | undefined {
  if (name === "all") return [...FEATURES.keys()];
  if (name === "default") return featuresOfVersion(0);
  const minorVersion = name === "5.9.5" ? 10 : Number(/^5\.(\d\d)(?:\.\d+)?$/.exec(name)?.[1]);
  return minorVersion >= 10 && minorVersion <= NEWEST_VERSION ? featuresOfVersion(minorVersion) : undefined;
}

function bundleIn(hints: number): number | undefined {
  return BUNDLE_VERSIONS[(hints & FEATURE_BUNDLE_MASK) >> FEATURE_BUNDLE_SHIFT];
}

function bundleName(minorVersion: number): string {
  return minorVersion === 0 ? "default" : `5.${minorVersion}`;
}

function spellOutBundle(): void {
  const bundle = bundleIn(compiling.hints);
  if (bundle === undefined) return;
  compiling.hints |= FEATURE_BUNDLE_MASK;
  const members = featuresOfVersion(bundle);
  for (const name of FEATURES.keys()) switchFeature(name, members.includes(name));
}

function switchFeature(name: string, on: boolean): void {
  if (name.startsWith(":")) {
    const members =
      bundleNamed(name.slice(1)) ?? fail(`Feature bundle "${name.slice(1)}" is not supported by Perl 5.36.0`);
    return members.forEach((member) => switchFeature(member, on));
  }
  if (ALWAYS_ON.includes(name) || (name === REMOVED && !on)) return;
  const { key } = FEATURES.get(name) ?? fail(`Feature "${name}" is not supported by Perl 5.36.0`);
  if (on) setHint(key, 1);
  else hintHash().delete(key);
  if (name === "unicode_strings") setUnicodeStrings(on);
}

function switchFeatures(names: readonly string[], on: boolean): Value[] {
  spellOutBundle();
  for (const name of names) switchFeature(name, on);
  return [];
}

function siteAt(depth: Value): Site | undefined {
  const frame = frameAt(toInteger(depth));
  return frame && siteRecord(frame.site);
}

export const featureModule: ModuleDefinition = {
  version: "1.72",
  subs: {
    import: (args) => (args.length < 2 ? fail("No features specified") : switchFeatures(textArguments(args, 1), true)),
    unimport: (args) => (args.length < 2 ? void useFeatureBundle(0) : switchFeatures(textArguments(args, 1), false)),
    feature_enabled: (args) => {
      const name = toText(args.get(0));
      if (!FEATURES.has(name)) fail(`Unknown feature ${name}`);
      const site = siteAt(args.get(1));
      return site === undefined ? [] : hasFeature(site, name);
    },
    features_enabled: (args) => {
      const site = siteAt(args.get(0));
      return site === undefined ? [] : [...FEATURES.keys()].filter((name) => hasFeature(site, name));
    },
    feature_bundle: (args) => {
      const site = siteAt(args.get(0));
      const bundle = site && bundleIn(site.hints);
      return bundle === undefined ? undefined : bundleName(bundle);
    },
  },
  setUp: () => {
    for (const [name, { key }] of FEATURES) glob("feature::feature").hash.set(name, key);
    const numbered = Array.from({ length: NEWEST_VERSION - 9 }, (_, index) => bundleName(index + 10));
    for (const name of ["all", "default", "5.9.5", ...numbered]) {
      glob("feature::feature_bundle").hash.set(name, newArray(bundleNamed(name) ?? []));
    }
    glob("feature::hint_bundles").array.assign(BUNDLE_VERSIONS.map(bundleName));
    glob("feature::hint_shift").set(FEATURE_BUNDLE_SHIFT);
    glob("feature::hint_mask").set(FEATURE_BUNDLE_MASK);
    glob("feature::hint_uni8bit").set(HINT_UNICODE_STRINGS);
  },
};
