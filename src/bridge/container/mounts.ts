import { existsSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { InputError } from "../../core/errors";

/** A host file or folder that Python snippets can see in the container. */
export interface Mount {
  readonly host: string;
  readonly container: string;
  readonly writable?: boolean;
}

/** Where the workspace is mounted, as sublime-mcp's users have it. */
export const WORKSPACE_MOUNT = "/work";

/** Reads `HOST:CONTAINER`, with an optional `:ro` or `:rw`. The host path may start with a drive letter. */
export function parseMount(text: string): Mount {
  const [, host, container, mode] = /^((?:[A-Za-z]:[\\/])?[^:]+):(\/[^:]*)(?::(ro|rw))?$/.exec(text) ?? [];
  if (host === undefined || container === undefined) {
    throw new InputError(
      "bad-mount",
      `Cannot mount "${text}". Write HOST:CONTAINER with an absolute container path, such as .:${WORKSPACE_MOUNT}.`,
    );
  }
  if (!existsSync(host)) throw new InputError("bad-mount", `Cannot mount ${host}: there is no such file or folder.`);
  return { host: resolve(host), container: posix.resolve(container), writable: mode === "rw" };
}

/** The host path that a container path stands for, if it lies in a mount. */
export function hostPathOf(path: string, mounts: readonly Mount[]): string | undefined {
  const normal = posix.normalize(path);
  const [innermost] = mounts
    .filter(({ container }) => normal === container || normal.startsWith(`${container}/`))
    .sort((a, b) => b.container.length - a.container.length);
  return innermost && join(innermost.host, normal.slice(innermost.container.length));
}
