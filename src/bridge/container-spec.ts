import type { ContainerCreateOptions } from "dockerode";
import type { LogLevel } from "../core/log-line";
import type { Mount } from "./mounts";

/** Every container of ours has the first label. */
export const LABELS = {
  client: "scopediff.client",
  pid: "scopediff.pid",
  workspace: "scopediff.workspace",
} as const;

/** Sublime with a large document and every default syntax compiled needs a few hundred megabytes. */
const MEMORY_BYTES = 2 * 1024 ** 3;

/** Threads count too: Sublime starts some for each core. */
const MAX_PROCESSES = 512;

/** sublime-mcp's variables that concern the inside of the container, and ours. */
const FORWARDED_VARIABLES = ["SUBLIME_MCP_HOST", "SUBLIME_MCP_PORT", "SCOPEDIFF_START_SECONDS"];

export interface ContainerSpec {
  readonly image: string;
  /** The kind of host that owns the container, for people who list them. */
  readonly client: string;
  readonly workspace?: string;
  readonly mounts: readonly Mount[];
  readonly logLevel: LogLevel;
  readonly hideShippedPackages: boolean;
  /** `uid:gid`, or the image's own user. */
  readonly user?: string;
}

export function createOptions(spec: ContainerSpec, env = process.env): ContainerCreateOptions {
  const forwarded = FORWARDED_VARIABLES.flatMap((name) => (env[name] ? [`${name}=${env[name]}`] : []));
  return {
    Image: spec.image,
    User: spec.user,
    Labels: {
      [LABELS.client]: spec.client,
      [LABELS.pid]: String(process.pid),
      [LABELS.workspace]: spec.workspace ?? "",
    },
    Env: [
      `SUBLIME_MCP_LOG_LEVEL=${spec.logLevel}`,
      ...(spec.hideShippedPackages ? ["SCOPEDIFF_ONLY_COPIED_PACKAGES=1"] : []),
      ...forwarded,
    ],
    // However the client ends, its socket closes, and so does standard input. The bridge then exits, and the engine
    // removes the container.
    OpenStdin: true,
    StdinOnce: true,
    AttachStdin: true,
    AttachStdout: true,
    AttachStderr: true,
    HostConfig: {
      AutoRemove: true,
      NetworkMode: "none",
      CapDrop: ["ALL"],
      SecurityOpt: ["no-new-privileges"],
      Memory: MEMORY_BYTES,
      PidsLimit: MAX_PROCESSES,
      // Standard output carries the tokens of every document, which the engine would keep on disk.
      LogConfig: { Type: "none", Config: {} },
      Mounts: spec.mounts.map(({ host, container, writable }) => ({
        Type: "bind",
        Source: host,
        Target: container,
        ReadOnly: !writable,
      })),
    },
  };
}
