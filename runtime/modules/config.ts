/** `Config`: what holds for the perl that perl2ts stands in for, on this platform. */
import { fail } from "../control/errors.js";
import { currentSite } from "../control/sites.js";
import { delimiter, dirname, endianness, existsSync, HAS_SYSTEM, hostname, machine, release } from "../host/node.js";
import { print } from "../io/output.js";
import { glob } from "../symbols/glob.js";
import { SIGNAL_NAMES, signalNumber, SYNONYMS } from "../system/signal-names.js";
import { builtinModuleNames } from "../units/parts.js";
import { toText } from "../values/coerce.js";
import { textArguments, type ModuleDefinition } from "./definition.js";
import { importInto } from "./exporter.js";
import { selectMatching } from "./patterns.js";

const DEFINED = `use64bitint use64bitall uselargefiles useperlio d_quad d_double_has_inf d_double_has_nan
  d_double_has_negative_zero d_double_has_subnormals d_double_style_ieee d_symlink d_readlink d_link d_lstat d_flock
  d_truncate d_rename d_mkdir d_rmdir d_readdir d_chown d_fchmod d_fcntl d_pipe d_select d_waitpid d_umask d_times
  d_gettimeod d_getppid d_alarm d_fchown d_futimes d_fchdir d_dirfd d_pwgecos d_pwpasswd d_grpasswd d_sigaction d_sigprocmask
  d_crypt d_setlocale d_getprior d_setprior d_setpgid d_setpgrp d_getpgrp d_chroot d_getpwent d_setpwent d_endpwent
  d_getgrent d_setgrent d_endgrent d_setitimer d_getitimer d_ualarm d_strcoll d_longdbl`;

const UNDEFINED = `d_fork d_pseudofork d_vfork useithreads usethreads use5005threads usemultiplicity uselongdouble
  usequadmath usedl usedevel usecrosscompile userelocatableinc usesitecustomize d_nv_preserves_uv d_socket ebcdic
  d_pwage d_pwchange d_pwclass d_pwcomment d_pwexpire d_pwquota`;

const FIXED = {
  package: "perl5",
  version: "5.36.0",
  api_versionstring: "5.36.0",
  api_revision: "5",
  api_version: "36",
  api_subversion: "0",
  revision: "5",
  patchlevel: "36",
  subversion: "0",
  PERL_REVISION: "5",
  PERL_VERSION: "36",
  PERL_SUBVERSION: "0",
  charbits: "8",
  charsize: "1",
  shortsize: "2",
  intsize: "4",
  longsize: "8",
  longlongsize: "8",
  ptrsize: "8",
  sizesize: "8",
  lseeksize: "8",
  alignbytes: "8",
  ivsize: "8",
  uvsize: "8",
  nvsize: "8",
  doublesize: "8",
  randbits: "48",
  ivtype: "long",
  uvtype: "unsigned long",
  nvtype: "double",
  nvmantbits: "52",
  nv_preserves_uv_bits: "53",
  longdblsize: "16",
  longdblkind: "3",
  afsroot: "/afs",
  ccflags: "",
  optimize: "",
  config_args: "",
  static_ext: " ",
  dynamic_ext: "",
  inc_version_list: "",
  dlext: "so",
  so: "so",
  exe_ext: "",
  _exe: "",
  pager: "more",
  make: "make",
  lib_ext: ".a",
  obj_ext: ".o",
  sh: "/bin/sh",
  startsh: "#!/bin/sh",
  taint_support: "",
};

function signalSettings(): Record<string, string> {
  const names = [...SIGNAL_NAMES, ...Object.keys(SYNONYMS)];
  return {
    sig_name: names.map((name) => `${name} `).join(""),
    sig_num: names.map((name) => `${signalNumber(name)} `).join(""),
    sig_count: `${SIGNAL_NAMES.length}`,
  };
}

/** As perl's own installation names them, or Debian's. */
const SITE_DIRECTORY = /\/site_perl\b|^\/usr\/local\/(?:share|lib\/[^/]+)\/perl\/5/;
const VENDOR_DIRECTORY = /\/vendor_perl\b|^\/usr\/(?:share|lib\/[^/]+)\/perl5(?:\/5[.\d]+)?$/;

/** Where an installed perl's library is, if `@INC` has one. */
function directorySettings(bin: string): Record<string, string> {
  const directories = textArguments(glob("main::INC").array);
  const holding = (file: string): string => directories.find((directory) => existsSync(`${directory}/${file}`)) ?? "";
  const [privlib, archlib] = [holding("Benchmark.pm"), holding("B.pm")];
  const named = (pattern: RegExp, isForMachine: boolean): string =>
    directories.find((directory) => pattern.test(directory) && directory.includes(machine()) === isForMachine) ?? "";
  const own = {
    privlib,
    archlib,
    sitelib: named(SITE_DIRECTORY, false),
    sitearch: named(SITE_DIRECTORY, true),
    vendorlib: named(VENDOR_DIRECTORY, false),
    vendorarch: named(VENDOR_DIRECTORY, true),
    bin,
    prefix: dirname(bin),
  };
  return Object.fromEntries([
    ...Object.entries(own).flatMap(([name, path]) => [name, `${name}exp`, `install${name}`].map((key) => [key, path])),
    ...["scriptdir", "scriptdirexp", "installscript"].map((key) => [key, bin]),
  ]);
}

function gatherSettings(): Map<string, string | undefined> {
  const perlpath = toText(glob("main::^X").value);
  const osname = toText(glob("main::^O").value);
  const isLittleEndian = endianness() === "LE";
  const settings = new Map<string, string | undefined>(
    Object.entries({
      ...FIXED,
      ...signalSettings(),
      ...directorySettings(dirname(perlpath)),
      osname,
      osvers: release(),
      myuname: `${osname} ${HAS_SYSTEM ? hostname() : "localhost"} ${release()} ${machine()}`.toLowerCase(),
      archname: `${machine()}-${osname}`,
      byteorder: isLittleEndian ? "12345678" : "87654321",
      doublekind: isLittleEndian ? "3" : "4",
      path_sep: delimiter,
      perlpath,
      startperl: `#!${perlpath}`,
    }),
  );
  for (const name of DEFINED.split(/\s+/)) settings.set(name, "define");
  for (const name of UNDEFINED.split(/\s+/)) settings.set(name, undefined);
  const builtIn = builtinModuleNames().filter(
    (name) => /^[A-Z]/.test(name) || ["mro", "re", "attributes"].includes(name),
  );
  settings.set("extensions", builtIn.map((name) => name.replaceAll("::", "/")).join(" "));
  return new Map([...settings].toSorted(([left], [right]) => (left < right ? -1 : 1)));
}

export function configModule(): ModuleDefinition {
  const settings = gatherSettings();
  const line = (name: string): string =>
    `${name}='${settings.has(name) ? (settings.get(name) ?? "undef") : "UNKNOWN"}'`;
  const matching = (pattern: string): string[] => selectMatching(`^(?:${pattern})$`, [...settings.keys()]).map(line);
  const summarized = ["osname", "osvers", "archname", "useithreads", "use64bitint", "ivsize", "nvsize", "byteorder"];
  const functions = {
    myconfig: () =>
      "Summary of my perl5 (revision 5 version 36 subversion 0) configuration:\n   \n  Platform:\n" +
      summarized.map((name) => `    ${name}=${settings.get(name) ?? "undef"}\n`).join(""),
    config_sh: () => Array.from(settings.keys(), (name) => `${line(name)}\n`).join(""),
    config_re: (args) => matching(toText(args.get(0))),
    config_vars: (args) => {
      const lines = textArguments(args).flatMap((name) => (/\W/.test(name) ? matching(name) : [line(name)]));
      return print(lines.map((text) => `${text};\n`).join(""));
    },
    compile_date: () => [],
    local_patches: () => [],
    bincompat_options: () => ["PERLIO_LAYERS", "USE_64_BIT_ALL", "USE_64_BIT_INT", "USE_LARGE_FILES", "USE_PERLIO"],
    non_bincompat_options: () => [],
    header_files: () => [],
  } satisfies ModuleDefinition["subs"];
  const refuse = (): never => fail("%Config::Config is read-only\n");
  return {
    version: "5.036000",
    subs: {
      ...functions,
      import: (args) => {
        const importer = currentSite().package;
        const names = args.length > 1 ? textArguments(args, 1) : ["%Config"];
        for (const name of names) {
          if (name === "%Config") importInto(glob(`${importer}::Config`), glob("Config::Config").hash);
          else if (!Object.hasOwn(functions, name)) fail(`"${name}" is not exported by the Config module\n`);
          else importInto(glob(`${importer}::${name}`), glob(`Config::${name}`).ensureCode());
        }
        return [];
      },
    },
    setUp: () => {
      glob("main::INC").hash.set("Config_heavy.pl", "perl2ts/Config.pm");
      glob("Config::Config").hash.enchant({
        get: (key) => settings.get(toText(key)),
        has: (key) => settings.has(toText(key)),
        keys: () => settings.keys(),
        set: refuse,
        delete: refuse,
        clear: refuse,
      });
    },
  };
}
