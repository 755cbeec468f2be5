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
    renameWhenFree(temporary, target);
  } catch (error) {
    if (temporary !== undefined && existsSync(temporary)) rmSync(temporary);
    throw fileError(error, "write", path);
  }
}

/** Windows refuses to replace a file that is open, and virus scanners and indexers open each new one for a moment. */
const BUSY_CODES = new Set(["EPERM", "EACCES", "EBUSY"]);

/** About a second and a quarter in all. */
const RETRY_MILLISECONDS = [10, 20, 40, 80, 160, 320, 640];

function renameWhenFree(from: string, to: string): void {
  for (const pause of process.platform === "win32" ? RETRY_MILLISECONDS : []) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!(error instanceof Error && "code" in error && BUSY_CODES.has(String(error.code)))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  renameSync(from, to);
}
