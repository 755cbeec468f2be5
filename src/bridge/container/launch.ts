import type Docker from "dockerode";
import type { ContainerCreateOptions } from "dockerode";
import { statSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../core/errors";
import { parseLogLine, type LogLevel } from "../../core/log-line";
import type { RequestLog } from "../../core/request-log";
import { Connection } from "../session/connection";
import type { CopiedPackages } from "../session/copied-packages";
import type { Mount } from "./mounts";
import { hasStatus, socketPathOf, type ContainerRuntime } from "./runtime";
import { attachToContainer, StreamTransport, type AttachedProcess } from "./stream-transport";
import { tarOf } from "./tar";

/** The bridge gives up on Sublime by itself, after 60 s unless told otherwise. This is for a bridge that is stuck. */
const START_GRACE_SECONDS = 30;

/** A container is started within seconds of being made, unless its client was killed in between. */
const ABANDONED_AFTER_SECONDS = 300;

/** A request's log lines can arrive after its answer. The bridge ends with its input, unless Sublime hangs. */
const LAST_LINES_MILLISECONDS = 2_000;

/** A runtime that has stopped answering must not keep its client from exiting. */
const REMOVE_MILLISECONDS = 15_000;
const REMOVE_AGAIN_MILLISECONDS = 100;

export interface Launch extends Omit<ContainerSpec, "user" | "logLevel" | "hideShippedPackages"> {
  readonly packages: CopiedPackages;
  readonly log: RequestLog;
  readonly signal: AbortSignal;
  /** The container has ended without being asked to. */
  readonly onExit: () => void;
}

export interface RunningContainer {
  readonly id: string;
  readonly connection: Connection;
  /** Resolves once the container is gone. Never fails. */
  remove(): Promise<void>;
}

/** Resolves once Sublime is ready. If that fails, nothing is left behind. */
export async function launchContainer(runtime: ContainerRuntime, launch: Launch): Promise<RunningContainer> {
  const { packages, log, signal } = launch;
  await removeAbandoned(runtime);
  let container: Docker.Container | undefined;
  let attached: AttachedProcess | undefined;
  let lastError: string | undefined;
  try {
    const settings = { user: userFor(runtime), logLevel: log.level, hideShippedPackages: packages.exclusive };
    container = await runtime.docker.createContainer(createOptions({ ...launch, ...settings }));
    if (packages.files.size > 0) {
      const files = Array.from(
        packages.files,
        ([path, text]) => [path.replace(/^Packages/, "packages"), text] as const,
      );
      await container.putArchive(await tarOf(files), { path: "/opt/scopediff" });
    }
    signal.throwIfAborted();
    attached = await attachToContainer(runtime.docker, container.id);
    const toLog = log.reader("container");
    createInterface({ input: attached.stderr }).on("line", (text) => {
      const line = parseLogLine(text);
      if (line === undefined || line.level === "ERROR") lastError = line?.message ?? text;
      toLog(text);
    });
    await container.start();
    const connection = await Connection.open(new StreamTransport(attached, LAST_LINES_MILLISECONDS), {
      seconds: (Number(process.env.SCOPEDIFF_START_SECONDS) || 60) + START_GRACE_SECONDS,
      signal,
      onClose: launch.onExit,
      onError: (error) => log.write("DEBUG", "container", error.message),
    });
    const { id } = container;
    return { id, connection, remove: () => connection.close().then(() => removeContainer(runtime, id)) };
  } catch (error) {
    attached?.socket.destroy();
    if (container) await removeContainer(runtime, container.id);
    signal.throwIfAborted();
    throw new InputError(
      "container-start-failed",
      `Sublime did not start in ${launch.image} on ${runtime.address}: ${(lastError ?? messageOf(error)).trim()}\n` +
        "See `scopediff bridge logs`.",
      { cause: error },
    );
  }
}

/** Once standard input has closed, the runtime may be removing it already, and then answers 409 or 500. */
async function removeContainer({ docker }: ContainerRuntime, id: string): Promise<void> {
  const options = { force: true, abortSignal: AbortSignal.timeout(REMOVE_MILLISECONDS) };
  for (;;) {
    try {
      await docker.getContainer(id).remove(options);
      return;
    } catch (error) {
      if (!hasStatus(error, 409, 500)) return;
      await sleep(REMOVE_AGAIN_MILLISECONDS);
    }
  }
}

async function removeAbandoned(runtime: ContainerRuntime): Promise<void> {
  const containers = await runtime.docker.listContainers({ all: true, filters: { label: [LABELS.client] } });
  const abandoned = containers.filter(
    ({ State, Created }) =>
      State !== "running" && State !== "paused" && Date.now() / 1000 - Created > ABANDONED_AFTER_SECONDS,
  );
  await Promise.all(abandoned.map(({ Id }) => removeContainer(runtime, Id)));
}

/**
 * Without capabilities even root reads only what permissions allow, so the container must run as the owner of the
 * mounted files. To a runtime that runs as the user, that is root. A runtime in a virtual machine maps owners itself.
 */
function userFor({ address }: ContainerRuntime): string | undefined {
  const socket = socketPathOf(address);
  if (process.platform !== "linux" || !socket || !process.getuid || !process.getgid) return undefined;
  return statSync(socket).uid === process.getuid() ? "0:0" : `${process.getuid()}:${process.getgid()}`;
}

/** Every container that Scopediff starts has the label `client`. */
export const LABELS = {
  client: "scopediff.client",
  pid: "scopediff.pid",
  workspace: "scopediff.workspace",
} as const;

/** Sublime with a large document and every default syntax compiled needs a few hundred megabytes. */
const MEMORY_BYTES = 2 * 1024 ** 3;

/** Threads count too: Sublime starts some for each core. */
const MAX_PROCESSES = 512;

/** The variables that are read inside the container. The first two are sublime-mcp's. */
const FORWARDED_VARIABLES = ["SUBLIME_MCP_HOST", "SUBLIME_MCP_PORT", "SCOPEDIFF_START_SECONDS"];

interface ContainerSpec {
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

function createOptions(spec: ContainerSpec, env = process.env): ContainerCreateOptions {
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
    // However the client ends, its socket closes, and so does standard input. The bridge then exits, and the runtime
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
      // Standard output carries the tokens of every document, which the runtime would keep on disk.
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
