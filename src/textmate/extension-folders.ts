import { parse } from "jsonc-parser";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { cached, type ContentCache } from "../core/cache";
import { InputError, messageOf } from "../core/errors";
import { isDictionary } from "../core/plist";
import type { GrammarOrigin } from "../core/results";
import { ifReadable } from "../files/file-error";
import { fileStamp } from "../files/paths";
import { readTextFile } from "../files/text";
import { catalogFromManifests, mergeCatalogs, stringOf, type GrammarCatalog } from "./catalog";

/** Sorted. None if the folder cannot be read. */
function namesIn(folder: string): string[] {
  return ifReadable(() => readdirSync(folder).sort()) ?? [];
}

export function readExtensions(folders: readonly string[], origin: GrammarOrigin): GrammarCatalog {
  return mergeCatalogs(
    folders.map((folder) => {
      const path = join(folder, "package.json");
      if (!existsSync(path)) return {};
      const { manifest, problems } = readManifest(path, origin !== "install");
      const catalog = catalogFromManifests([{ folder, manifest }], origin);
      const publisher = isDictionary(manifest) ? stringOf(manifest.publisher) : undefined;
      // The user works on the extensions in the workspace and those given, unless they are VS Code's own.
      const authored = origin !== "install" && publisher !== "vscode" && publisher !== "ms-vscode";
      return { ...catalog, grammars: catalog.grammars.map((grammar) => ({ ...grammar, authored })), problems };
    }),
  );
}

/** For whole installs: VS Code's manifests are a megabyte of JSON, which takes a tenth of a short run to parse. */
export function readExtensionsCached(
  folders: readonly string[],
  origin: GrammarOrigin,
  cache: ContentCache | undefined,
): GrammarCatalog {
  const stamps = folders.map((folder) => fileStamp(join(folder, "package.json")));
  return cached(cache, `${origin}-extensions`, stamps.join("\n"), () => readExtensions(folders, origin));
}

/** @param recover Takes what it can from broken JSON, so that no installed grammar answers for the user's own. */
function readManifest(path: string, recover: boolean): { manifest?: unknown; problems: string[] } {
  let text = "";
  try {
    text = readTextFile(path).text;
    return { manifest: JSON.parse(text), problems: [] };
  } catch (error) {
    if (!isUnusable(error)) throw error;
    const cause = messageOf(error).replace(/\s+/g, " ");
    if (!recover || !text.includes('"contributes"')) return { problems: [`${path} could not be read: ${cause}`] };
    return { manifest: parse(text), problems: [`${path} is not JSON, so VS Code would refuse it: ${cause}`] };
  }
}

export function foldersIn(parent: string): string[] {
  return namesIn(parent).map((name) => join(parent, name));
}

/** The user's extensions folder also holds old versions and uninstalled extensions, until the editor sweeps them. */
export function installedExtensionsIn(parent: string): string[] {
  const listed = readJsonIfAny(join(parent, "extensions.json"));
  const obsolete = readJsonIfAny(join(parent, ".obsolete"));
  const current = Array.isArray(listed) && new Set(listed.filter(isDictionary).map((entry) => entry.relativeLocation));
  return namesIn(parent)
    .filter((name) => (!current || current.has(name)) && !(isDictionary(obsolete) && obsolete[name] === true))
    .sort((a, b) => (versionOrder(a) < versionOrder(b) ? -1 : 1))
    .map((name) => join(parent, name));
}

/** Puts 1.10 after 1.9 without a collator, which is slow to start. */
function versionOrder(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
}

export function readJsonIfAny(path: string): unknown {
  try {
    return JSON.parse(readTextFile(path).text);
  } catch (error) {
    if (isUnusable(error)) return undefined;
    throw error;
  }
}

const isUnusable = (error: unknown) => error instanceof InputError || error instanceof SyntaxError;
