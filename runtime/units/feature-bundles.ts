/** The features that come with a version of perl. */
import {
  BUNDLE_VERSIONS,
  compiling,
  FEATURE_BUNDLE_MASK,
  FEATURE_BUNDLE_SHIFT,
  FEATURES,
  HINT_UNICODE_STRINGS,
} from "../control/hints.js";

export function featuresOfVersion(minorVersion: number): string[] {
  return [...FEATURES]
    .filter(([, { versions }]) => minorVersion >= versions[0] && minorVersion < versions[1])
    .map(([name]) => name);
}

export function setUnicodeStrings(on: boolean): void {
  compiling.hints = on ? compiling.hints | HINT_UNICODE_STRINGS : compiling.hints & ~HINT_UNICODE_STRINGS;
}

/** What `use v5.N` does to the features. */
export function useFeatureBundle(minorVersion: number): void {
  const bundle = BUNDLE_VERSIONS.findLastIndex((first) => first <= minorVersion);
  compiling.hints = (compiling.hints & ~FEATURE_BUNDLE_MASK) | (bundle << FEATURE_BUNDLE_SHIFT);
  setUnicodeStrings(featuresOfVersion(minorVersion).includes("unicode_strings"));
}
