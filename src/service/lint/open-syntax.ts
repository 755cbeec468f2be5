import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { remember } from "../../base/remember";
import type { ResourcePath } from "../../engine/syntax-source";
import { DiskCache } from "../../files/disk-cache";
import type { PathOf } from "../../lint/finding";
import { Library } from "../../lint/library";
import { SyntaxLinter } from "../../lint/syntax-linter";
import { isSyntaxFile } from "../../packages/file-kinds";
import { attempt } from "../../packages/folder";
import type { Packages } from "../../packages/packages";
import { isResourcePath } from "../../packages/resources";
import type { WorkerContext } from "../worker/context";

/** A syntax or a test. At least one field is given. */
export interface AuthoredFile {
  /** A file, which need not exist if there is `text`, or a `Packages/` path. */
  readonly path?: string;
  readonly text?: string;
}

export interface OpenSyntax {
  readonly packages: Packages;
  readonly linter: SyntaxLinter;
  readonly resource: ResourcePath;
  readonly pathOf: PathOf;
}

const linters = new WeakMap<Packages, SyntaxLinter>();

/** A real file in a folder called Packages is a file. */
export function namesResource(path: string): boolean {
  return isResourcePath(path) && !existsSync(path);
}

/** Puts the text among the packages, under the name that its file has or would have. */
export async function openSyntax(context: WorkerContext, { path, text }: AuthoredFile): Promise<OpenSyntax> {
  const syntaxFile = path === undefined || namesResource(path) ? undefined : resolve(path);
  let { packages } = await context.sublime({ syntaxFile });
  const known = syntaxFile === undefined ? path : packages.resourceOf(syntaxFile);
  const resource = known ?? `Packages/Inline/${inlineName(path, text)}`;
  if (text === undefined) packages.resolve(resource);
  else if (text !== attempt(resource, [], () => packages.read(resource))) {
    ({ packages } = await context.sublime({ syntaxFile, overlays: new Map([[resource, text]]) }));
  }
  const linter = remember(linters, packages, () => new SyntaxLinter(new Library(packages, new DiskCache())));
  return { packages, linter, resource, pathOf: (other) => packages.pathOf(other) };
}

function inlineName(path: string | undefined, text = ""): string {
  if (path !== undefined && isSyntaxFile(path)) return basename(path);
  return /^\s*<(?:\?xml|plist|!DOCTYPE)/.test(text) ? "Inline.tmLanguage" : "Inline.sublime-syntax";
}
