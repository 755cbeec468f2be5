import { chmodSync, existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileError } from "./file-error";

/**
 * Readers see the old content or the new, never a part. Creates missing folders, writes through a symbolic link and
 * keeps the file's mode. Throws `InputError`, and then leaves the old file as it was.
 * @param options.flush False skips waiting for the disk, for content that can be made again after a power cut.
 */
export function writeFileAtomically(path: string, content: string | Uint8Array, { flush = true } = {}): void {
  let temporary: string | undefined;
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old && !old.isFile()) {
      // Renaming would replace a device or a pipe, such as /dev/stdout, with a file.
      writeFileSync(path, content);
      return;
    }
    const target = old ? realpathSync(path) : path;
    mkdirSync(dirname(target), { recursive: true });
    temporary = join(dirname(target), `.${basename(target)}.${Math.random().toString(36).slice(2)}.tmp`);
    writeFileSync(temporary, content, { flag: "wx", flush, mode: old?.mode });
    if (old) chmodSync(temporary, old.mode);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary !== undefined && existsSync(temporary)) rmSync(temporary);
    throw fileError(error, "write", path);
  }
}
