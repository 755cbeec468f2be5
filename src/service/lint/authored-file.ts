import { existsSync } from "node:fs";
import { isResourcePath } from "../../packages/resources";

/** A syntax or a test. At least one field is given. */
export interface AuthoredFile {
  /** A file, which need not exist if there is `text`, or a `Packages/` path. */
  readonly path?: string;
  readonly text?: string;
}

/** A real file in a folder called Packages is a file. */
export function namesResource(path: string): boolean {
  return isResourcePath(path) && !existsSync(path);
}
