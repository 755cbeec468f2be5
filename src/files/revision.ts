// An earlier version of a repository's files, copied to a temporary folder. The work tree and the index are not touched.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { cp, mkdir, mkdtemp, rm, utimes, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../core/errors";
import { MAX_ARCHIVE_BYTES, MAX_FILE_BYTES } from "../core/limits";
import { fileError, ifReadable } from "./file-error";
import { foldersUpFrom, isFolder, isRepositoryRoot, isWithin } from "./paths";

export interface RevisionCopy {
  /** The top of the repository, and the temporary folder that stands for it. */
  readonly root: string;
  readonly copy: string;
  /** Whether a file of `root`, copied or not, is new or has other content than it had. */
  hasChanged(path: string): boolean;
  remove(): Promise<void>;
}

/** Leaves out links and submodules. Throws `InputError`. */
export async function copyRevision(
  folder: string,
  revision: string,
  isWanted: (path: string) => boolean,
  signal?: AbortSignal,
): Promise<RevisionCopy> {
  const root = foldersUpFrom(resolve(folder)).find(isRepositoryRoot);
  if (root === undefined) {
    const advice = "Give --base a folder that holds the earlier version.";
    throw new InputError("no-repository", `${folder} is in no Git repository. ${advice}`);
  }
  const unknown = `The repository in ${root} has no revision "${revision}", and there is no such folder. A shallow clone has to fetch it first.`;
  const run = (args: string[], input?: string) => git(root, args, { input, signal, otherwise: unknown });
  const tree = (await run(["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{tree}`]))
    .toString()
    .trim();
  const listing = (await run(["ls-tree", "-r", "-z", "--long", tree])).toString();
  const all = [...listing.matchAll(/(?:^|\0)100\d{3} blob (\w+) +(\d+)\t([^\0]+)/g)].map(
    ([, id = "", size, path = ""]) => ({ id, size: Number(size), path }),
  );
  const blobs = all.filter(({ size, path }) => size <= MAX_FILE_BYTES && isWanted(join(root, path)));
  const contents = await run(["cat-file", "--batch="], blobs.map(({ id }) => `${id}\n`).join(""));

  const ids = new Map(all.map(({ id, path }) => [join(root, path), id]));
  const hasChanged = (path: string) => !isBlob(path, ids.get(path));

  return temporaryCopy({ root, hasChanged }, async (copy) => {
    let offset = 0;
    for (const { size, path } of blobs) {
      // Each content lies between two newlines.
      const content = contents.subarray(offset + 1, (offset += size + 2) - 1);
      const file = join(copy, path);
      if (!isWithin(copy, file)) continue;
      await mkdir(dirname(file), { recursive: true });
      await writeFile(file, content);
      // Their times would otherwise suggest that a source is newer than what was built from it.
      await utimes(file, 0, 0);
    }
  });
}

/** Hashed here because `git diff` may write to the index. A checkout may have converted the line endings. */
function isBlob(path: string, id: string | undefined): boolean {
  const content = id === undefined ? undefined : bytesOf(path);
  if (content === undefined) return false;
  const withLineFeeds = () => Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
  const algorithm = id?.length === 64 ? "sha256" : "sha1";
  return blobId(content, algorithm) === id || blobId(withLineFeeds(), algorithm) === id;
}

/** The name under which Git stores a file's content. */
export function blobId(content: Buffer, algorithm = "sha1"): string {
  return createHash(algorithm).update(`blob ${content.length}\0`).update(content).digest("hex");
}

function bytesOf(path: string): Buffer | undefined {
  return ifReadable(() => readFileSync(path));
}

/** Like `copyRevision`, for a folder that holds another version of `root`. Files that Git ignores are copied too: it may hold a build. */
export function copyFolder(root: string, folder: string, isWanted: (path: string) => boolean): Promise<RevisionCopy> {
  const filter = (path: string) =>
    isFolder(path) ? !/^(\.git|node_modules)$/.test(basename(path)) : isWanted(join(root, relative(folder, path)));
  const hasChanged = (path: string) => !isDeepStrictEqual(bytesOf(path), bytesOf(join(folder, relative(root, path))));
  return temporaryCopy({ root, hasChanged }, (copy) =>
    cp(`${resolve(folder)}${sep}.`, copy, { recursive: true, preserveTimestamps: true, filter }).catch(
      (error: unknown) => {
        throw fileError(error, "read", folder);
      },
    ),
  );
}

async function temporaryCopy(
  { root, hasChanged }: Pick<RevisionCopy, "root" | "hasChanged">,
  fill: (copy: string) => Promise<void>,
): Promise<RevisionCopy> {
  const temporary = await mkdtemp(join(tmpdir(), "scopediff-base-"));
  const remove = () => rm(temporary, { recursive: true, force: true });
  // A Sublime package takes its name from its folder.
  const copy = join(temporary, basename(root) || "repository");
  try {
    await mkdir(copy);
    await fill(copy);
  } catch (error) {
    await remove();
    throw error;
  }
  return { root, copy, hasChanged, remove };
}

/** @param otherwise The message for a failure that Git does not explain. */
function git(
  cwd: string,
  args: string[],
  { input, signal, otherwise }: { input?: string; signal?: AbortSignal; otherwise: string },
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { cwd, signal, encoding: "buffer", maxBuffer: MAX_ARCHIVE_BYTES } as const;
    const child = execFile("git", args, options, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else if (signal?.aborted) reject(signal.reason as Error);
      else if (error.code === "ENOENT") {
        reject(
          new InputError("no-git", "Git is not installed. Install it, or give --base a folder.", { cause: error }),
        );
      } else {
        const said = stderr.toString().trim();
        reject(new InputError("bad-base", said === "" ? otherwise : `Git failed in ${cwd}: ${said}`, { cause: error }));
      }
    });
    // Git may have failed before it has read its input, and says why itself.
    child.stdin?.on("error", () => undefined).end(input);
  });
}
