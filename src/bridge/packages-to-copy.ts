import { InputError } from "../core/errors";
import { isSyntaxFile } from "../packages/file-kinds";
import type { Packages } from "../packages/packages";
import { packageOf, type CopiedPackages } from "./copied-packages";

/** Real Sublime has default packages of its own, made for its build. */
const DEFAULT_ORIGINS: readonly unknown[] = ["shipped", "downloaded", "bundled"];

const known = new WeakMap<Packages, CopiedPackages>();

/** Every package that the user has added to or changed, whole. Never a package's plugins or settings. */
export function packagesToCopy(packages: Packages): CopiedPackages {
  let copied = known.get(packages);
  if (copied) return copied;
  const resources = definitionsIn(packages);
  const own = resources.filter((resource) => !DEFAULT_ORIGINS.includes(packages.originOf(resource)));
  const names = new Set(own.map(packageOf));
  const files = readAll(
    packages,
    resources.filter((resource) => names.has(packageOf(resource))),
  );
  // `--packages` stands in place of the default packages, here as it does for the embedded engine.
  const exclusive = packages.sources.sources.some(({ kind, origin }) => kind === "folder" && origin === "given");
  known.set(packages, (copied = { files, exclusive, faultIn: (syntax) => faultIn(packages, syntax) }));
  return copied;
}

/** Exactly what the embedded engine reads, so that a difference between the two is one of engines. */
export function allPackagesToCopy(packages: Packages): CopiedPackages {
  return {
    files: readAll(packages, definitionsIn(packages)),
    exclusive: true,
    faultIn: (syntax) => faultIn(packages, syntax),
  };
}

async function faultIn(packages: Packages, syntax: string): Promise<string | undefined> {
  return (await import("./syntax-fault")).firstFault(packages, syntax);
}

function definitionsIn(packages: Packages): string[] {
  return packages.findResources("*").filter((resource) => isSyntaxFile(resource) || /\.tmPreferences$/i.test(resource));
}

function readAll(packages: Packages, resources: readonly string[]): Map<string, string> {
  const files = new Map<string, string>();
  for (const resource of resources) {
    try {
      const text = packages.read(resource);
      if (text !== undefined) files.set(resource, text);
    } catch (error) {
      // One unreadable file must not keep the rest from Sublime, which says so if a document needs that syntax.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return files;
}
