import type Docker from "dockerode";
import { InputError, messageOf } from "../base/input-error";
import { thisMachine } from "../files/cache-directory";
import { engineAddresses, socketPathOf } from "./engine-address";
import { readBuiltImage } from "./image-marker";

/** A running engine answers in milliseconds. One that is waking its virtual machine takes a few seconds. */
const ANSWER_MILLISECONDS = 8_000;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "no such socket",
  ECONNREFUSED: "nothing is listening",
  EACCES: "permission denied",
  ABORT_ERR: "no answer in time",
};

/** Docker or Podman, known to answer. */
export interface Engine {
  readonly docker: Docker;
  /** As `DOCKER_HOST` would name it. */
  readonly address: string;
  /** Such as "Podman Engine 4.3.1". */
  readonly name: string;
}

/** The first engine that answers. The error names each address that was tried. */
export async function connectToEngine(): Promise<Engine> {
  const { default: Dockerode } = await import("dockerode");
  const failures: string[] = [];
  for (const address of engineAddresses(thisMachine(), readBuiltImage()?.engine)) {
    try {
      const socketPath = socketPathOf(address);
      // An address on the network can only be DOCKER_HOST, which dockerode reads along with the TLS variables.
      const docker = new Dockerode(socketPath === undefined ? undefined : { socketPath, host: undefined });
      const { Components, Version } = await askVersion(docker);
      return { docker, address, name: `${Components?.[0]?.Name.replace(/^Engine$/, "Docker") ?? "Docker"} ${Version}` };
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

interface EngineVersion {
  readonly Version: string;
  readonly Components?: readonly { readonly Name: string }[];
}

function askVersion(docker: Docker): Promise<EngineVersion> {
  // The types leave out the options that dockerode takes here.
  const version = docker.version.bind(docker) as unknown as (options: object) => Promise<EngineVersion>;
  return version({ abortSignal: AbortSignal.timeout(ANSWER_MILLISECONDS) });
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof Error && "statusCode" in error && statuses.includes(Number(error.statusCode));
}
