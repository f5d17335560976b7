/**
 * The modules that are built in. Each is an export of its own, so that a bundle holds only those that its code names.
 * Nothing is set up until a program loads it.
 */
import { program } from "../control/program-state.js";
import { upper } from "../control/upper-layers.js";
import { giveCallsCoroutines } from "../interop/functions.js";
import { linkTwins } from "../interop/twins.js";
import { layerCodecs } from "../io/encodings.js";
import { linkProperties } from "../regex/unicode-linking.js";
import { linkNames } from "../text/unicode/names.js";
import { evalString } from "../units/eval-string.js";
import { nativeHalves, wholeModules, type Part } from "../units/parts.js";
import { requireModule } from "../units/require.js";
import { attributesModule } from "./attributes.js";
import { bModule, deparseModule } from "./b.js";
import { carpModule } from "./carp/module.js";
import { charnamesModule } from "./charnames.js";
import { configModule } from "./config.js";
import { constantModule } from "./constant.js";
import { defineCoreFunctions } from "./core.js";
import { coroModule } from "./coro/coro.js";
import { lockModule, signalModule, specificModule } from "./coro/locks.js";
import { channelModule, semaphoreModule, semaphoreSetModule } from "./coro/semaphores.js";
import { stateModule } from "./coro/state.js";
import { anyEventModule, javaScriptModule, timerModule } from "./coro/timers.js";
import { cwdModule } from "./cwd.js";
import { dataDumperModule } from "./data-dumper/module.js";
import { defineModule, offer, type ModuleDefinition } from "./definition.js";
import { digestMd5 } from "./digest/md5.js";
import { digestSha } from "./digest/sha.js";
import { codecNamed, encode, encodeAliasModule, encodingTables } from "./encode/index.js";
import { errnoModule } from "./errno.js";
import { exporterModule, heavyExporter } from "./exporter.js";
import { fcntlModule } from "./fcntl.js";
import { featureModule } from "./feature.js";
import { fieldHashModule } from "./field-hash.js";
import { fileGlobModule } from "./file-glob.js";
import { hashUtilModule } from "./hash-util.js";
import { baseModule, parentModule } from "./inheritance.js";
import { integerModule } from "./integer.js";
import { ioModule } from "./io.js";
import { libModule } from "./lib.js";
import { listUtil, withListUtil } from "./list-util/index.js";
import { localeModule } from "./locale.js";
import { mimeBase64 } from "./mime.js";
import { mroModule } from "./mro.js";
import { open2Module, open3Module } from "./open3.js";
import { overloadingModule, overloadModule } from "./overload.js";
import { selectMatching } from "./patterns.js";
import { perlioEncodingModule, perlioScalarModule } from "./perlio.js";
import { posixModule } from "./posix/index.js";
import { reModule } from "./re.js";
import { scalarUtilModule } from "./scalar-util.js";
import { develHints } from "./scope/devel-hints.js";
import { develPragma } from "./scope/devel-pragma.js";
import { endOfScope } from "./scope/end-of-scope.js";
import { guardModule } from "./scope/guard.js";
import { padWalker } from "./scope/pad-walker.js";
import { scopeContext } from "./scope/scope-context.js";
import { scopeUpper } from "./scope/scope-upper.js";
import { socketModule } from "./socket.js";
import { sourceFilterModule } from "./source-filter.js";
import { storableModule } from "./storable/module.js";
import { strictModule } from "./strict.js";
import { subUtilModule } from "./sub-util.js";
import { sysHostnameModule } from "./sys-hostname.js";
import { timeHiResModule } from "./time-hires.js";
import { timePieceModule } from "./time-piece/module.js";
import { unicodeCollate } from "./unicode-collate.js";
import { unicodeNormalize } from "./unicode-normalize.js";
import { universalModule } from "./universal.js";
import { bytesPragma, utf8Pragma } from "./utf8.js";
import { subsModule, varsModule } from "./vars.js";
import { versionModule } from "./version.js";
import { warningsModule, warningsRegisterModule } from "./warnings.js";
import { xsAccessorModule } from "./xs-accessor.js";
import { dynaLoaderModule, xsLoaderModule } from "./xs-loader.js";
import { zlibModule } from "./zlib/module.js";

type Define = () => ModuleDefinition;

/* @__NO_SIDE_EFFECTS__ */
function whole(packageName: string, define: Define, needs?: Part["needs"]): Part {
  return { install: () => offer(wholeModules, packageName, define), needs };
}

/** The C half of a module whose `.pm` half is translated. */
/* @__NO_SIDE_EFFECTS__ */
function half(packageName: string, define: Define, needs?: Part["needs"]): Part {
  return { install: () => offer(nativeHalves, packageName, define), needs };
}

/** A file whose code perl has moved into another module, and that older modules still load. */
function partOf(packageName: string, { version }: ModuleDefinition): ModuleDefinition {
  return { version, setUp: () => void requireModule(packageName) };
}

/** All code that is translated from here on keeps at least so much. */
function reflecting(kept: "contexts" | "names", definition: ModuleDefinition): ModuleDefinition {
  if (program.reflective !== "names") program.reflective = kept;
  return definition;
}

/** What makes calls resumable, which is of no use without a scheduler. */
const resumableCalls: Part = { install: linkTwins };
const callsInCoroutines: Part = { install: giveCallsCoroutines };

const codeInPatterns: Part = { install: () => void (upper.evalString = evalString) };

/** The subs that perl has from the start in `builtin`, `Internals`, `mro`, `next`, `PerlIO`, `re` and `Tie::Hash::NamedCapture`. */
export const coreFunctions: Part = { install: defineCoreFunctions };
/** For `\p{}`, `\X` and `\b{}`. */
export const unicodeProperties: Part = { install: linkProperties };
/** For `\N{name}` in a pattern, and `\p{name=...}`. */
export const unicodeNames: Part = { install: linkNames };

export const attributes = whole("attributes", () => attributesModule);
export const B = whole("B", () => bModule());
export const B_Deparse = whole("B::Deparse", () => deparseModule);
export const B_Hooks_EndOfScope = whole("B::Hooks::EndOfScope", () => endOfScope());
export const base = whole("base", () => baseModule);
export const builtin = whole(
  "builtin",
  () => ({ version: "0.006" }),
  () => [coreFunctions],
);
export const bytes = whole("bytes", () => bytesPragma());
export const Carp = whole("Carp", () => carpModule);
export const Carp_Heavy = whole(
  "Carp::Heavy",
  () => partOf("Carp", carpModule),
  () => [Carp],
);
export const charnames = whole(
  "charnames",
  () => charnamesModule,
  () => [unicodeNames],
);
export const Config = whole("Config", () => configModule());
export const constant = whole("constant", () => constantModule);
export const Coro: Part = whole(
  "Coro",
  () => coroModule(),
  () => [
    Guard,
    Coro_State,
    Coro_Channel,
    Coro_RWLock,
    Coro_Semaphore,
    Coro_SemaphoreSet,
    Coro_Signal,
    Coro_Specific,
    callsInCoroutines,
  ],
);
export const Coro_AnyEvent = whole(
  "Coro::AnyEvent",
  () => anyEventModule(),
  () => [Coro],
);
export const Coro_Channel = whole(
  "Coro::Channel",
  () => channelModule(),
  () => [Coro],
);
export const Coro_RWLock = whole(
  "Coro::RWLock",
  () => lockModule(),
  () => [Coro],
);
export const Coro_Semaphore = whole(
  "Coro::Semaphore",
  () => semaphoreModule(),
  () => [Coro],
);
export const Coro_SemaphoreSet = whole(
  "Coro::SemaphoreSet",
  () => semaphoreSetModule(),
  () => [Coro],
);
export const Coro_Signal = whole(
  "Coro::Signal",
  () => signalModule(),
  () => [Coro],
);
export const Coro_Specific = whole(
  "Coro::Specific",
  () => specificModule(),
  () => [Coro],
);
export const Coro_State = whole(
  "Coro::State",
  () => stateModule(),
  () => [resumableCalls],
);
export const Coro_Timer = whole(
  "Coro::Timer",
  () => timerModule(),
  () => [Coro_AnyEvent],
);
export const Devel_Hints = whole("Devel::Hints", () => reflecting("names", develHints()));
export const Devel_Pragma = whole("Devel::Pragma", () => reflecting("contexts", develPragma()));
export const DynaLoader = whole("DynaLoader", () => dynaLoaderModule);
export const Encode = whole("Encode", () => encode());
export const Encode_Alias = whole("Encode::Alias", () => encodeAliasModule());
export const Encode_Byte = whole(
  "Encode::Byte",
  () => encodingTables(),
  () => [Encode],
);
export const Encode_CN = whole(
  "Encode::CN",
  () => encodingTables(),
  () => [Encode],
);
export const Encode_JP = whole(
  "Encode::JP",
  () => encodingTables(),
  () => [Encode],
);
export const Encode_KR = whole(
  "Encode::KR",
  () => encodingTables(),
  () => [Encode],
);
export const Encode_TW = whole(
  "Encode::TW",
  () => encodingTables(),
  () => [Encode],
);
export const Encode_Unicode = whole(
  "Encode::Unicode",
  () => encodingTables(),
  () => [Encode],
);
export const Errno = whole("Errno", () => errnoModule());
export const Exporter = whole("Exporter", () => exporterModule);
export const Exporter_Heavy: Part = {
  needs: () => [whole("Exporter::Heavy", () => partOf("Exporter", exporterModule))],
  install: () => void (heavyExporter.selectMatching = selectMatching),
};
export const Fcntl = whole("Fcntl", () => fcntlModule());
export const feature = whole("feature", () => featureModule);
export const Guard = whole("Guard", () => guardModule());
export const Hash_Util = whole(
  "Hash::Util",
  () => hashUtilModule(),
  () => [Hash_Util_FieldHash],
);
export const integer = whole("integer", () => integerModule);
export const IPC_Open2 = whole("IPC::Open2", () => open2Module);
export const IPC_Open3 = whole("IPC::Open3", () => open3Module);
export const lib = whole("lib", () => libModule);
export const List_Util = whole("List::Util", () => listUtil());
export const locale = whole("locale", () => localeModule);
export const mro = whole(
  "mro",
  () => mroModule,
  () => [coreFunctions],
);
export const overload = whole("overload", () => overloadModule);
export const overloading = whole("overloading", () => overloadingModule);
export const PadWalker = whole("PadWalker", () => reflecting("names", padWalker()));
export const parent = whole("parent", () => parentModule);
export const PerlIO_encoding: Part = {
  needs: () => [whole("PerlIO::encoding", () => perlioEncodingModule())],
  install: () => void (layerCodecs.named = codecNamed),
};
export const PerlIO_scalar = whole("PerlIO::scalar", () => perlioScalarModule());
export const POSIX = whole("POSIX", () => posixModule());
export const re = whole(
  "re",
  () => reModule,
  () => [coreFunctions, codeInPatterns],
);
export const Scalar_Util = whole(
  "Scalar::Util",
  () => withListUtil(scalarUtilModule()),
  () => [List_Util],
);
export const Scope_Context = whole(
  "Scope::Context",
  () => reflecting("contexts", scopeContext()),
  () => [Scope_Upper],
);
export const Scope_Upper = whole("Scope::Upper", () => reflecting("contexts", scopeUpper()));
export const Storable = whole("Storable", () => storableModule());
export const strict = whole("strict", () => strictModule);
export const Sub_Util = whole(
  "Sub::Util",
  () => withListUtil(subUtilModule),
  () => [List_Util],
);
export const subs = whole("subs", () => subsModule);
export const Sys_Hostname = whole("Sys::Hostname", () => sysHostnameModule());
export const Time_HiRes = whole("Time::HiRes", () => timeHiResModule());
export const UNIVERSAL = whole("UNIVERSAL", () => universalModule);
export const utf8 = whole("utf8", () => utf8Pragma());
export const vars = whole("vars", () => varsModule);
export const version = whole("version", () => versionModule);
export const warnings = whole("warnings", () => warningsModule);
export const warnings_register = whole("warnings::register", () => warningsRegisterModule);
export const XSLoader = whole("XSLoader", () => xsLoaderModule);

export const Class_XSAccessor = half("Class::XSAccessor", () => xsAccessorModule());
export const Compress_Raw_Zlib = half("Compress::Raw::Zlib", () => zlibModule());
export const Cwd = half("Cwd", () => cwdModule());
export const Data_Dumper = half(
  "Data::Dumper",
  () => dataDumperModule(),
  () => [B_Deparse],
);
export const Digest_MD5 = half("Digest::MD5", () => digestMd5());
export const Digest_SHA = half("Digest::SHA", () => digestSha());
export const File_Glob = half("File::Glob", () => fileGlobModule());
export const Filter_Util_Call = half("Filter::Util::Call", () => sourceFilterModule);
export const Hash_Util_FieldHash = half("Hash::Util::FieldHash", () => fieldHashModule());
export const IO = half("IO", () => ioModule());
export const MIME_Base64 = half("MIME::Base64", () => mimeBase64());
export const Socket = half("Socket", () => socketModule());
export const Time_Piece = half("Time::Piece", () => timePieceModule());
export const Unicode_Collate = half("Unicode::Collate", () => unicodeCollate());
export const Unicode_Normalize = half("Unicode::Normalize", () => unicodeNormalize());

/** `JS::await`, which needs no `use`. */
export const JS: Part = { needs: () => [Coro], install: () => defineModule("JS", javaScriptModule()) };
