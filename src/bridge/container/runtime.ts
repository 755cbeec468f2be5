import type Docker from "dockerode";
import type { IncomingMessage } from "node:http";
import { posix } from "node:path";
import { InputError, messageOf } from "../../core/errors";
import { thisMachine, type Machine } from "../../files/machine";
import { readBuiltImage } from "./image-settings";

/** A runtime that is up answers in milliseconds. One that is waking its virtual machine takes a few seconds. */
const ANSWER_MILLISECONDS = 15_000;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "no such socket",
  ECONNREFUSED: "nothing is listening",
  EACCES: "permission denied",
  ABORT_ERR: "no answer in time",
};

/** Docker or Podman, known to answer. */
export interface ContainerRuntime {
  readonly docker: Docker;
  /** As `DOCKER_HOST` would name it. */
  readonly address: string;
  /** Such as "Podman 4.3.1". */
  readonly name: string;
}

/** The first runtime that answers. The error names each address that was tried. */
export async function connectToRuntime(): Promise<ContainerRuntime> {
  const { default: Dockerode } = await import("dockerode");
  const failures: string[] = [];
  for (const address of runtimeAddresses(thisMachine(), readBuiltImage()?.engine)) {
    try {
      const socketPath = socketPathOf(address);
      // An address on the network can only be DOCKER_HOST, which dockerode reads along with the TLS variables.
      const docker = new Dockerode(socketPath === undefined ? undefined : { socketPath, host: undefined });
      return { docker, address, name: await pingForName(docker) };
    } catch (error) {
      const code = error instanceof Error && "code" in error ? String(error.code) : "";
      failures.push(`${address} (${CAUSES[code] ?? messageOf(error)})`);
    }
  }
  const remedy = failures.some((failure) => failure.endsWith("(permission denied)"))
    ? "Give your user access to that socket (for Docker, join the group `docker`)"
    : "Start Docker or Podman (`podman system service`), or set DOCKER_HOST to its socket";
  throw new InputError(
    "no-container-engine",
    `No container engine answers. Tried ${failures.join(", ")}. ${remedy}. The embedded reference needs neither.`,
  );
}

/** The name is read from a ping's headers: to answer `version`, Podman runs several programs and can take seconds. */
async function pingForName(docker: Docker): Promise<string> {
  const abortSignal = AbortSignal.timeout(ANSWER_MILLISECONDS);
  const request = { path: "/_ping", method: "GET", isStream: true, statusCodes: { 200: true }, abortSignal };
  const response = await dial<IncomingMessage>(docker, request);
  response.on("error", () => undefined).resume();
  const [, product = "Docker", version = ""] = /^(\w+)\/(\S+)/.exec(String(response.headers.server)) ?? [];
  return `${product === "Libpod" ? "Podman" : product} ${version}`.trim();
}

/** For the requests that dockerode has no fitting method for. */
export function dial<Stream>(docker: Docker, request: Parameters<Docker["modem"]["dial"]>[0]): Promise<Stream> {
  return new Promise((resolve, reject) => {
    docker.modem.dial(request, (error, stream) => (error ? reject(error) : resolve(stream as Stream)));
  });
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof Error && "statusCode" in error && statuses.includes(Number(error.statusCode));
}

/**
 * Where a container runtime may be listening, most likely first, as `DOCKER_HOST` would name them. An address in the
 * environment is the only one tried: the user has said which runtime they mean.
 *
 * @param lastUsed The runtime that built the image, which matters when Docker and Podman both run.
 */
export function runtimeAddresses(host: Machine, lastUsed?: string): string[] {
  const chosen = host.env.DOCKER_HOST?.trim();
  if (chosen) return [chosen];
  const usual = host.platform === "win32" ? WINDOWS_PIPES : unixSockets(host).map((path) => `unix://${path}`);
  const isLocal = lastUsed !== undefined && socketPathOf(lastUsed) !== undefined;
  return [...new Set(isLocal ? [lastUsed, ...usual] : usual)];
}

/** Undefined for a runtime that is reached over the network. */
export function socketPathOf(address: string): string | undefined {
  return /^(?:unix|npipe):\/\/(.*)$/s.exec(address)?.[1] ?? (address.startsWith("/") ? address : undefined);
}

const WINDOWS_PIPES = ["docker_engine", "dockerDesktopLinuxEngine", "podman-machine-default"].map(
  (name) => `npipe:////./pipe/${name}`,
);

function unixSockets({ platform, home, env }: Machine): string[] {
  const under = (folder: string | undefined, ...paths: string[]) =>
    folder ? paths.map((path) => posix.join(folder, path)) : [];
  if (platform === "darwin") {
    return [
      "/var/run/docker.sock",
      ...under(home, ".docker/run/docker.sock", ".orbstack/run/docker.sock", ".colima/default/docker.sock"),
      ...under(home, ".rd/docker.sock", ".local/share/containers/podman/machine/podman.sock"),
      ...under(env.TMPDIR, "podman/podman-machine-default-api.sock"),
    ];
  }
  return [
    "/var/run/docker.sock",
    ...under(env.XDG_RUNTIME_DIR, "docker.sock", "podman/podman.sock"),
    ...under(home, ".docker/desktop/docker.sock", ".rd/docker.sock"),
    "/run/podman/podman.sock",
  ];
}
