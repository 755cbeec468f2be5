import type Docker from "dockerode";
import type { IncomingMessage } from "node:http";
import { InputError, messageOf } from "../core/errors";
import { thisMachine } from "../files/cache-directory";
import { readBuiltImage } from "./image-marker";
import { engineAddresses, socketPathOf } from "./runtime-address";

/** A running engine answers in milliseconds. One that is waking its virtual machine takes a few seconds. */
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

/** The first engine that answers. The error names each address that was tried. */
export async function connectToRuntime(): Promise<ContainerRuntime> {
  const { default: Dockerode } = await import("dockerode");
  const failures: string[] = [];
  for (const address of engineAddresses(thisMachine(), readBuiltImage()?.engine)) {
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
