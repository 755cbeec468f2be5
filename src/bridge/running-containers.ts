import { InputError, messageOf } from "../core/errors";
import { executeInContainer } from "./attach";
import { Connection, PROBE_SECONDS } from "./connection";
import { LABELS } from "./container-spec";
import type { ContainerRuntime } from "./runtime";
import { StreamTransport } from "./stream-transport";

/** A container that belongs to some client, such as an editor window or an MCP server. */
export interface ClientContainer {
  readonly id: string;
  readonly image: string;
  /** `cli`, `vscode` or `mcp`. */
  readonly client: string;
  readonly pid: number;
  readonly workspace?: string;
}

/** Oldest first. */
export async function runningContainers({ docker }: ContainerRuntime): Promise<ClientContainer[]> {
  const containers = await docker.listContainers({ filters: { label: [LABELS.client] } });
  return containers
    .sort((a, b) => a.Created - b.Created)
    .map(({ Id, Image, Labels }) => ({
      id: Id.slice(0, 12),
      image: Image,
      client: Labels[LABELS.client] ?? "",
      pid: Number(Labels[LABELS.pid]),
      workspace: Labels[LABELS.workspace] || undefined,
    }));
}

/** Opens a second connection to another client's container. Closing it leaves the container as it is. */
export async function visitContainer({ docker }: ContainerRuntime, id: string): Promise<Connection> {
  try {
    const attached = await executeInContainer(docker, id, ["scopediff-bridge", "attach"]);
    attached.stderr.resume();
    return await Connection.open(new StreamTransport(attached), { seconds: 2 * PROBE_SECONDS });
  } catch (error) {
    throw new InputError(
      "container-unreachable",
      `Container ${id} does not answer (${messageOf(error).trim()}). It may be starting or stopping: try again.`,
      { cause: error },
    );
  }
}
