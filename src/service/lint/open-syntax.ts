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
import type { WorkerContext } from "../worker/context";
import { namesResource, type AuthoredFile } from "./authored-file";

export interface OpenSyntax {
  readonly packages: Packages;
  readonly linter: SyntaxLinter;
  readonly resource: ResourcePath;
  readonly pathOf: PathOf;
}

const linters = new WeakMap<Packages, SyntaxLinter>();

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
