import type Docker from "dockerode";
import { statSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../core/errors";
import { parseLogLine } from "../core/log-line";
import type { RequestLog } from "../core/request-log";
import { tarOf } from "./archive";
import { attachToContainer } from "./attach";
import { Connection } from "./connection";
import { createOptions, LABELS, type ContainerSpec } from "./container-spec";
import type { CopiedPackages } from "./copied-packages";
import { hasStatus, type ContainerRuntime } from "./runtime";
import { socketPathOf } from "./runtime-address";
import { StreamTransport, type AttachedProcess } from "./stream-transport";

/** The bridge gives up on Sublime by itself, after 60 s unless told otherwise. This is for a bridge that is stuck. */
const START_GRACE_SECONDS = 30;

/** A container is started within seconds of being made, unless its client was killed in between. */
const ABANDONED_AFTER_SECONDS = 300;

/** A request's log lines can arrive after its answer. The bridge ends with its input, unless Sublime hangs. */
const LAST_LINES_MILLISECONDS = 2_000;

/** An engine that has stopped answering must not keep its client from exiting. */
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
export async function launchContainer(engine: ContainerRuntime, launch: Launch): Promise<RunningContainer> {
  const { packages, log, signal } = launch;
  await removeAbandoned(engine);
  let container: Docker.Container | undefined;
  let attached: AttachedProcess | undefined;
  let lastTrouble: string | undefined;
  try {
    const settings = { user: userFor(engine), logLevel: log.level, hideShippedPackages: packages.exclusive };
    container = await engine.docker.createContainer(createOptions({ ...launch, ...settings }));
    if (packages.files.size > 0) {
      const files = Array.from(
        packages.files,
        ([path, text]) => [path.replace(/^Packages/, "packages"), text] as const,
      );
      await container.putArchive(await tarOf(files), { path: "/opt/scopediff" });
    }
    signal.throwIfAborted();
    attached = await attachToContainer(engine.docker, container.id);
    const toLog = log.reader("container");
    createInterface({ input: attached.stderr }).on("line", (text) => {
      const line = parseLogLine(text);
      if (line === undefined || line.level === "ERROR") lastTrouble = line?.message ?? text;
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
    return { id, connection, remove: () => connection.close().then(() => removeContainer(engine, id)) };
  } catch (error) {
    attached?.socket.destroy();
    if (container) await removeContainer(engine, container.id);
    signal.throwIfAborted();
    throw new InputError(
      "container-start-failed",
      `Sublime did not start in ${launch.image} on ${engine.address}: ${(lastTrouble ?? messageOf(error)).trim()}\n` +
        "See `scopediff bridge logs`.",
      { cause: error },
    );
  }
}

/** The engine may be removing it already, its standard input having closed. Each engine then refuses in its own way. */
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

async function removeAbandoned(engine: ContainerRuntime): Promise<void> {
  const containers = await engine.docker.listContainers({ all: true, filters: { label: [LABELS.client] } });
  const abandoned = containers.filter(
    ({ State, Created }) =>
      State !== "running" && State !== "paused" && Date.now() / 1000 - Created > ABANDONED_AFTER_SECONDS,
  );
  await Promise.all(abandoned.map(({ Id }) => removeContainer(engine, Id)));
}

/**
 * Without capabilities even root reads only what permissions allow, so the container must run as the owner of the
 * mounted files. To an engine that runs as the user, that is root. Engines in a virtual machine see to it themselves.
 */
function userFor({ address }: ContainerRuntime): string | undefined {
  const socket = socketPathOf(address);
  if (process.platform !== "linux" || !socket || !process.getuid || !process.getgid) return undefined;
  return statSync(socket).uid === process.getuid() ? "0:0" : `${process.getuid()}:${process.getgid()}`;
}
