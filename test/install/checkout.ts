import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "../support/folders";
import { outputOf, projectRoot } from "../support/processes";

/** The files that a clone would have, uncommitted changes included. Building there leaves this tree's `dist` alone. */
export async function freshCheckout({ withDependencies }: { withDependencies: boolean }): Promise<string> {
  const checkout = join(temporaryFolder(), "scopediff");
  const listing = await outputOf("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: projectRoot,
  });
  for (const file of listing.split("\0")) {
    if (file && existsSync(join(projectRoot, file))) cpSync(join(projectRoot, file), join(checkout, file));
  }
  if (withDependencies) symlinkSync(join(projectRoot, "node_modules"), join(checkout, "node_modules"), "junction");
  return checkout;
}

/** A new npm project outside the checkout, with Scopediff installed from `spec`. */
export async function projectWith(spec: string): Promise<string> {
  const cwd = temporaryFolder({ "package.json": '{ "private": true }' });
  await outputOf("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", spec], { cwd });
  return cwd;
}

/** Builds the checkout and gives the tarball's path and contents. */
export async function pack(cwd: string, env?: Record<string, string>): Promise<{ tarball: string; files: string[] }> {
  const [{ filename, files }] = JSON.parse(await outputOf("npm", ["pack", "--json", "--silent"], { cwd, env }));
  return { tarball: join(cwd, filename), files: files.map(({ path }: { path: string }) => path) };
}

export function readJson(...path: string[]) {
  return JSON.parse(readFileSync(join(...path), "utf8"));
}

export const hasGitCheckout = () => (existsSync(join(projectRoot, ".git")) ? undefined : "this is not a Git checkout");
