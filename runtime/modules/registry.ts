/** The modules that are built in. Each entry is a thunk, so that nothing is set up until a program loads it. */
import { requireModule } from "../control/require.js";
import { glob } from "../symbols/glob.js";
import { attributesModule } from "./attributes.js";
import { bModule, deparseModule } from "./b.js";
import { builtinCoreModule } from "./builtin.js";
import { carpModule } from "./carp/module.js";
import { charnamesModule } from "./charnames.js";
import { configModule } from "./config.js";
import { constantModule } from "./constant.js";
import { coroFamily, javaScriptModule } from "./coro/index.js";
import { cwdModule } from "./cwd.js";
import { dataDumperModule } from "./data-dumper/module.js";
import { defineModule, isUnsupportedBody, type ModuleDefinition } from "./definition.js";
import { digestMd5 } from "./digest/md5.js";
import { digestSha } from "./digest/sha.js";
import { encode, encodeAliasModule, encodingTables } from "./encode/index.js";
import { errnoModule } from "./errno.js";
import { exporterModule } from "./exporter.js";
import { fcntlModule } from "./fcntl.js";
import { featureModule } from "./feature.js";
import { fieldHashModule } from "./field-hash.js";
import { fileGlobModule } from "./file-glob.js";
import { hashUtilModule } from "./hash-util.js";
import { baseModule, parentModule } from "./inheritance.js";
import { integerModule } from "./integer.js";
import { internalsCoreModule } from "./internals.js";
import { ioModule } from "./io.js";
import { libModule } from "./lib.js";
import { localeModule } from "./locale.js";
import { listUtil, withListUtil } from "./list-util/index.js";
import { mimeBase64 } from "./mime.js";
import { mroCoreModule, mroModule } from "./mro.js";
import { namedCaptureModule } from "./named-capture.js";
import { open2Module, open3Module } from "./open3.js";
import { overloadingModule, overloadModule } from "./overload.js";
import { perlioCore, perlioEncodingModule, perlioScalarModule } from "./perlio.js";
import { posixModule } from "./posix/index.js";
import { reCoreModule, reModule } from "./re.js";
import { scalarUtilModule } from "./scalar-util.js";
import { scopeModules } from "./scope/index.js";
import { socketModule } from "./socket.js";
import { sourceFilterModule } from "./source-filter.js";
import { storableModule } from "./storable/module.js";
import { strictCoreModule, strictModule } from "./strict.js";
import { subUtilModule } from "./sub-util.js";
import { sysHostnameModule } from "./sys-hostname.js";
import { timePieceModule } from "./time-piece/module.js";
import { timeHiResModule } from "./time-hires.js";
import { unicodeCollate } from "./unicode-collate.js";
import { unicodeNormalize } from "./unicode-normalize.js";
import { universalCoreModule, universalModule } from "./universal.js";
import { bytesPragma, utf8Functions, utf8Pragma } from "./utf8.js";
import { subsModule, varsModule } from "./vars.js";
import { versionCoreModule, versionModule } from "./version.js";
import { warningsCoreModule, warningsModule, warningsRegisterModule } from "./warnings.js";
import { xsAccessorModule } from "./xs-accessor.js";
import { dynaLoaderModule, xsLoaderModule } from "./xs-loader.js";
import { zlibModule } from "./zlib/module.js";

type ModuleTable = Readonly<Record<string, () => ModuleDefinition>>;

/** By package. These win over an installed file of the same name. */
const WHOLE_MODULES: ModuleTable = {
  ...scopeModules,
  attributes: () => attributesModule,
  B: () => bModule(),
  "B::Deparse": () => deparseModule,
  base: () => baseModule,
  builtin: () => ({ version: "0.006" }),
  bytes: () => bytesPragma(),
  Carp: () => carpModule,
  "Carp::Heavy": () => partOf("Carp", carpModule),
  charnames: () => charnamesModule,
  Config: () => configModule(),
  constant: () => constantModule,
  Coro: () => coroFamily("Coro"),
  "Coro::AnyEvent": () => coroFamily("Coro::AnyEvent"),
  "Coro::Channel": () => coroFamily("Coro::Channel"),
  "Coro::RWLock": () => coroFamily("Coro::RWLock"),
  "Coro::Semaphore": () => coroFamily("Coro::Semaphore"),
  "Coro::SemaphoreSet": () => coroFamily("Coro::SemaphoreSet"),
  "Coro::Signal": () => coroFamily("Coro::Signal"),
  "Coro::Specific": () => coroFamily("Coro::Specific"),
  "Coro::State": () => coroFamily("Coro::State"),
  "Coro::Timer": () => coroFamily("Coro::Timer"),
  DynaLoader: () => dynaLoaderModule,
  Encode: () => encode(),
  "Encode::Alias": () => encodeAliasModule(),
  "Encode::Byte": () => encodingTables(),
  "Encode::CN": () => encodingTables(),
  "Encode::JP": () => encodingTables(),
  "Encode::KR": () => encodingTables(),
  "Encode::TW": () => encodingTables(),
  "Encode::Unicode": () => encodingTables(),
  Errno: () => errnoModule(),
  Exporter: () => exporterModule,
  "Exporter::Heavy": () => partOf("Exporter", exporterModule),
  Fcntl: () => fcntlModule(),
  feature: () => featureModule,
  "Hash::Util": () => hashUtilModule(),
  integer: () => integerModule,
  "IPC::Open2": () => open2Module,
  "IPC::Open3": () => open3Module,
  lib: () => libModule,
  locale: () => localeModule,
  "List::Util": () => listUtil(),
  mro: () => mroModule,
  overload: () => overloadModule,
  overloading: () => overloadingModule,
  parent: () => parentModule,
  "PerlIO::encoding": () => perlioEncodingModule(),
  "PerlIO::scalar": () => perlioScalarModule(),
  POSIX: () => posixModule(),
  re: () => reModule,
  "Scalar::Util": () => withListUtil(scalarUtilModule()),
  Storable: () => storableModule(),
  strict: () => strictModule,
  "Sub::Util": () => withListUtil(subUtilModule),
  subs: () => subsModule,
  "Sys::Hostname": () => sysHostnameModule(),
  "Time::HiRes": () => timeHiResModule(),
  UNIVERSAL: () => universalModule,
  utf8: () => utf8Pragma(),
  vars: () => varsModule,
  version: () => versionModule,
  warnings: () => warningsModule,
  "warnings::register": () => warningsRegisterModule,
  XSLoader: () => xsLoaderModule,
};

/** By package: the C halves of modules whose `.pm` half is translated. `XSLoader::load` sets them up. */
const NATIVE_HALVES: ModuleTable = {
  "Class::XSAccessor": () => xsAccessorModule(),
  "Compress::Raw::Zlib": () => zlibModule(),
  Cwd: () => cwdModule(),
  "Data::Dumper": () => dataDumperModule(),
  "Digest::MD5": () => digestMd5(),
  "Digest::SHA": () => digestSha(),
  "File::Glob": () => fileGlobModule(),
  "Filter::Util::Call": () => sourceFilterModule,
  "Hash::Util::FieldHash": () => fieldHashModule(),
  IO: () => ioModule(),
  "MIME::Base64": () => mimeBase64(),
  Socket: () => socketModule(),
  "Time::Piece": () => timePieceModule(),
  "Unicode::Collate": () => unicodeCollate(),
  "Unicode::Normalize": () => unicodeNormalize(),
};

/** By package: the subs that perl has without any `require`. */
const CORE_MODULES: ModuleTable = {
  builtin: () => builtinCoreModule(),
  // Cwd and others load their C halves only if this sub exists.
  DynaLoader: () => ({ subs: { boot_DynaLoader: () => true } }),
  Internals: () => internalsCoreModule,
  "IO::File": () => ({
    setUp: () => void glob("IO::File::ISA").array.assign("IO::Handle", "IO::Seekable", "Exporter"),
  }),
  JS: () => javaScriptModule(),
  mro: () => mroCoreModule,
  PerlIO: () => perlioCore(),
  re: () => reCoreModule,
  strict: () => strictCoreModule,
  "Tie::Hash::NamedCapture": () => namedCaptureModule(),
  UNIVERSAL: () => universalCoreModule,
  utf8: () => utf8Functions(),
  version: () => versionCoreModule(),
  warnings: () => warningsCoreModule(),
};

/** A file whose code perl has moved into another module, and that older modules still load. */
function partOf(packageName: string, { version }: ModuleDefinition): ModuleDefinition {
  return { version, setUp: () => void requireModule(packageName) };
}

function defineFrom(table: ModuleTable, packageName: string): boolean {
  if (!Object.hasOwn(table, packageName)) return false;
  defineModule(packageName, table[packageName]());
  return true;
}

function packageOf(path: string): string {
  return path.endsWith(".pm") && !path.includes(":") ? path.slice(0, -3).replaceAll("/", "::") : "";
}

/** Sets up the built-in module that `require` looks for under this path, such as `List/Util.pm`. False if there is none. */
export function loadBuiltinModule(path: string): boolean {
  return defineFrom(WHOLE_MODULES, packageOf(path));
}

export function isBuiltinModule(path: string): boolean {
  return Object.hasOwn(WHOLE_MODULES, packageOf(path));
}

export function hasNativeHalf(packageName: string): boolean {
  return Object.hasOwn(NATIVE_HALVES, packageName);
}

/** False if there is none. */
export function loadNativeHalf(packageName: string): boolean {
  return defineFrom(NATIVE_HALVES, packageName);
}

export function defineCoreModules(): void {
  for (const [packageName, definition] of Object.entries(CORE_MODULES)) defineModule(packageName, definition());
}

/** The whole modules and those with a native half, sorted. */
export function builtinModuleNames(): string[] {
  return [...Object.keys(WHOLE_MODULES), ...Object.keys(NATIVE_HALVES)].toSorted();
}

/** Whether a built-in module has this sub only to say that it is not supported. Sets nothing up. */
export function isUnsupportedSub(packageName: string, name: string): boolean {
  const table = [WHOLE_MODULES, NATIVE_HALVES].find((modules) => Object.hasOwn(modules, packageName));
  const subs = table?.[packageName]().subs;
  const sub = subs?.[name] ?? subs?.[`${packageName}::${name}`];
  return sub !== undefined && isUnsupportedBody(typeof sub === "function" ? sub : sub[1]);
}
