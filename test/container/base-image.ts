import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { testCachePath } from "../../scripts/test-data.mjs";

/** What the Dockerfile's apt step would install, less the libraries that only Sublime itself needs. */
const PACKAGES = [
  ...["base-files", "bash", "dash", "coreutils", "tar", "gzip", "xz-utils", "libstdc++6"],
  ...["python3", "tini", "xvfb", "xdotool", "x11-utils"],
];

/** Declared to be installed, so that apt leaves out Mesa, LLVM and Perl, which are two thirds of the bytes. */
const LEFT_OUT = ["libglx-mesa0", "usrmerge", "fonts-dejavu-core"];

/**
 * A root file system with Python, Xvfb, the X tools and Node, as a tar file in the test cache. No registry is needed:
 * it is made from the machine's own apt sources. The packages are only unpacked, which takes a tenth of the time that
 * debootstrap needs to install them.
 */
export function baseImageTarball(): string {
  const recipe = createHash("sha256")
    .update(readFileSync(__filename))
    .update(process.version + process.arch);
  const tarball: string = testCachePath(`container-base-${recipe.digest("hex").slice(0, 12)}.tar`);
  if (existsSync(tarball)) return tarball;

  mkdirSync(dirname(tarball), { recursive: true });
  const work = mkdtempSync(`${tarball}.`);
  try {
    const root = join(work, "root");
    for (const deb of download(work)) run("dpkg-deb", "--extract", deb, root);
    copyFileSync(process.execPath, join(root, "usr/bin/node"));
    // What the packages' install scripts would do. Without the last, every Python process compiles its library.
    mkdirSync(join(root, "opt"));
    writeFileSync(join(root, "etc/passwd"), "root:x:0:0::/root:/bin/sh\n");
    writeFileSync(join(root, "etc/group"), "root:x:0:\n");
    run("chroot", root, "python3", "-m", "compileall", "-q", "-r", "3", "/usr/lib");
    run("tar", "--directory", root, "--create", "--file", join(work, "root.tar"), ".");
    renameSync(join(work, "root.tar"), tarball);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return tarball;
}

function download(work: string): string[] {
  const debs = join(work, "debs");
  mkdirSync(join(debs, "partial"), { recursive: true });
  const architecture = run("dpkg", "--print-architecture").trim();
  const installed = (name: string) =>
    `Package: ${name}\nStatus: install ok installed\nVersion: 9999\nArchitecture: ${architecture}\n`;
  writeFileSync(join(work, "status"), LEFT_OUT.map(installed).join("\n"));
  const settings = {
    "Dir::State::status": join(work, "status"),
    "Dir::Cache::archives": debs,
    "Dir::Cache::pkgcache": "",
    "Debug::NoLocking": "1",
  };
  const options = Object.entries(settings).flatMap(([name, value]) => ["-o", `${name}=${value}`]);
  run("apt-get", ...options, "install", "--yes", "--download-only", "--no-install-recommends", ...PACKAGES);
  return readdirSync(debs)
    .filter((name) => name.endsWith(".deb"))
    .map((name) => join(debs, name));
}

function run(program: string, ...args: string[]): string {
  return execFileSync(program, args, { encoding: "utf8", stdio: "pipe" });
}
