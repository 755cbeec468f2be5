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

/** Puts a failure of the file system in words. The code is `file-not-found`, `cannot-read` or `cannot-write`. */
export function fileError(error: unknown, action: "read" | "write", path: string): InputError {
  if (error instanceof InputError) return error;
  const errno = error instanceof Error && "code" in error ? String(error.code) : "";
  const code = action === "read" && errno === "ENOENT" ? "file-not-found" : `cannot-${action}`;
  return new InputError(code, `Cannot ${action} ${path}: ${CAUSES[errno] ?? messageOf(error)}.`, { cause: error });
}

export function formatSize(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toFixed(1))} MiB`;
}
