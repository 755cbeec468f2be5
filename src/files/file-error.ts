import { InputError, messageOf } from "../core/errors";

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the path is too long",
};

/** Node's own refusals of a path or a file, which come without a system call: a NUL in the path, a file over 2 GiB. */
const REFUSALS = /^ERR_(FS_|INVALID_ARG_VALUE$)/;

/** Whether a file, and not our code, is at fault: the file system failed, or the content was refused. */
export function isFileFailure(error: unknown): boolean {
  if (error instanceof InputError) return true;
  return error instanceof Error && ("syscall" in error || ("code" in error && REFUSALS.test(String(error.code))));
}

/** For a file that is optional, or whose failure is reported where it is used. Bugs are thrown on. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isFileFailure(error)) return undefined;
    throw error;
  }
}

/**
 * Puts a failure of the file system in words. The code is `file-not-found`, `cannot-read` or `cannot-write`.
 * Any other error is a bug, and is thrown on.
 */
export function fileError(error: unknown, action: "read" | "write", path: string): InputError {
  if (!isFileFailure(error)) throw error;
  if (error instanceof InputError) return error;
  const errno = error instanceof Error && "code" in error ? String(error.code) : "";
  const code = action === "read" && errno === "ENOENT" ? "file-not-found" : `cannot-${action}`;
  return new InputError(code, `Cannot ${action} ${path}: ${CAUSES[errno] ?? messageOf(error)}.`, { cause: error });
}

export function formatSize(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toFixed(1))} MiB`;
}
