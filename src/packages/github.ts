import * as z from "zod";
import { InputError } from "../core/errors";
import { MAX_ARCHIVE_BYTES, MAX_FILE_BYTES } from "../core/limits";
import { blobId } from "../files/revision";
import type { PackageSpec } from "./community";
import { download, type DownloadOptions } from "./download";
import { mayBeTestFile } from "./file-kinds";

/** Each is a request of its own. Sublime's default packages have 219 between them. */
const MAX_TEST_FILES = 500;

const REGULAR_FILE = /^100/;

const Tree = z.object({
  tree: z.array(z.object({ path: z.string(), mode: z.string(), sha: z.string(), size: z.number().optional() })),
});

export function archiveUrl({ repository, ref = "HEAD" }: PackageSpec): string {
  return urlOf("codeload.github.com", `${repository}/zip/${ref}`);
}

/**
 * The syntax tests of a commit, one by one. Many packages mark them `export-ignore`, so that Package Control does not
 * install them, and GitHub then leaves them out of every archive. Rejects with `InputError`.
 */
export async function downloadTests(
  repository: string,
  commit: string,
  isWanted: (file: string) => boolean,
  { proxy, signal }: DownloadOptions,
): Promise<Map<string, Buffer>> {
  const refuse = (cause: string) => new InputError("download-failed", `GitHub ${cause}.`);
  const url = `${urlOf("api.github.com", `repos/${repository}/git/trees/${commit}`)}?recursive=1`;
  const listing = Tree.safeParse(parseJson(await download(url, { proxy, signal })));
  if (!listing.success) throw refuse("gave no list of its files");
  const tests = listing.data.tree.filter(
    ({ path, mode, size = 0 }) =>
      mayBeTestFile(path) && isWanted(path) && isPlainPath(path) && REGULAR_FILE.test(mode) && size <= MAX_FILE_BYTES,
  );
  const bytes = tests.reduce((sum, { size = 0 }) => sum + size, 0);
  if (tests.length > MAX_TEST_FILES || bytes > MAX_ARCHIVE_BYTES) throw refuse("lists too many tests to fetch");

  const files = new Map<string, Buffer>();
  for (const { path, sha } of tests) {
    const content = await download(urlOf("raw.githubusercontent.com", `${repository}/${commit}/${path}`), {
      proxy,
      signal,
    });
    if (blobId(content) !== sha) throw refuse(`sent another ${path} than the commit has`);
    files.set(path, content);
  }
  return files;
}

/** `SCOPEDIFF_GITHUB_MIRROR` serves each of GitHub's hosts under a folder of the host's name. */
function urlOf(host: string, path: string): string {
  const mirror = process.env.SCOPEDIFF_GITHUB_MIRROR?.replace(/\/+$/, "");
  return `${mirror ? `${mirror}/` : "https://"}${host}/${path.split("/").map(encodeURIComponent).join("/")}`;
}

/** Whether it stays inside the folder that it is written to, on every system. */
function isPlainPath(path: string): boolean {
  return path.split("/").every((step) => /^[^.\\:][^\\:]*$/.test(step));
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
