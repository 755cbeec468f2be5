import { InputError, messageOf } from "../core/errors";
import type { Bridges } from "./bridges";
import { findImage, type Image } from "./container/image";
import { imageToRun } from "./container/image-settings";
import { LABELS } from "./container/launch";
import { connectToRuntime, type ContainerRuntime } from "./container/runtime";
import { executeInContainer, StreamTransport } from "./container/stream-transport";
import { Connection, PROBE_SECONDS } from "./session/connection";
import { RESTART_SECONDS } from "./session/recovery";
import type { BridgeId } from "./session/status";
import type { ToolAnswer, ToolResult } from "./session/tool-result";

export interface SurveyRequest {
  readonly reference: BridgeId;
  readonly tool: string;
  readonly args?: ToolAnswer;
  /** The id of one running container, or the start of it. */
  readonly container?: string;
  /** Whom to ask when no container is named. A new container lasts only as long as this client. */
  readonly ask: "running" | "running-or-new" | "new";
  readonly signal?: AbortSignal;
}

export interface SurveyAnswer extends ToolResult {
  /** Absent on a desktop. `temporary` says that it was started for this call. */
  readonly container?: ClientContainer & { readonly temporary: boolean };
}

export interface Survey {
  readonly reference: BridgeId;
  /** The container runtime, under the name that the JSON output gives it. */
  readonly engine?: Pick<ContainerRuntime, "name" | "address">;
  readonly image?: Image;
  /** The desktop plugin's URL. */
  readonly address?: string;
  readonly answers: readonly SurveyAnswer[];
}

/** Calls one tool in the real Sublimes on this machine, whichever clients they belong to. */
export async function survey(bridges: Bridges, request: SurveyRequest): Promise<Survey> {
  const { reference, tool, args = {}, ask, signal } = request;
  if (reference === "desktop") {
    const result = await bridges.desktop.callTool(tool, args, { signal });
    return { reference, address: bridges.desktop.status.address, answers: [result] };
  }

  const runtime = await connectToRuntime();
  const facts = { reference, engine: { name: runtime.name, address: runtime.address } };
  const running = await containersToVisit(runtime, request);
  if (running.length > 0) {
    const answers = await Promise.all(running.map((container) => visit(runtime, container, request)));
    return { ...facts, image: await imageIfBuilt(runtime), answers };
  }
  const image = await findImage(runtime, imageToRun());
  if (ask === "running") return { ...facts, image, answers: [] };

  await bridges.container.start(signal);
  const id = bridges.container.status.container?.id ?? "";
  const container = { id, image: image.name, client: "cli", pid: process.pid, temporary: true };
  return { ...facts, image, answers: [{ container, ...(await bridges.container.callTool(tool, args, { signal })) }] };
}

/** Containers can run on after their image has been removed. */
async function imageIfBuilt(runtime: ContainerRuntime): Promise<Image | undefined> {
  try {
    return await findImage(runtime, imageToRun());
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function containersToVisit(
  runtime: ContainerRuntime,
  { container, ask }: SurveyRequest,
): Promise<ClientContainer[]> {
  if (container === undefined) return ask === "new" ? [] : runningContainers(runtime);
  const running = await runningContainers(runtime);
  const named = running.filter(({ id }) => id.startsWith(container.slice(0, id.length)));
  if (named.length === 1) return named;
  const known = running.length === 0 ? "None is running." : `Running: ${running.map(({ id }) => id).join(", ")}.`;
  const cause = named.length === 0 ? "No container of Scopediff's has" : "Several containers have";
  throw new InputError("no-such-container", `${cause} an id that starts with "${container}". ${known}`);
}

/** One container that does not answer must not hide the others. */
async function visit(
  runtime: ContainerRuntime,
  running: ClientContainer,
  request: SurveyRequest,
): Promise<SurveyAnswer> {
  const { tool, args = {}, signal } = request;
  const container = { ...running, temporary: false };
  let connection;
  try {
    connection = await visitContainer(runtime, container.id);
    const options = { request: `cli-${process.pid}`, seconds: RESTART_SECONDS, signal };
    return { container, ...(await connection.call(tool, args, options)) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { container, isError: true, answer: { code: error.code, error: error.message } };
  } finally {
    await connection?.close();
  }
}

/** A container that belongs to some client, such as an editor window or an MCP server. */
interface ClientContainer {
  readonly id: string;
  readonly image: string;
  /** `cli`, `vscode` or `mcp`. */
  readonly client: string;
  readonly pid: number;
  readonly workspace?: string;
}

/** Oldest first. */
async function runningContainers({ docker }: ContainerRuntime): Promise<ClientContainer[]> {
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
async function visitContainer({ docker }: ContainerRuntime, id: string): Promise<Connection> {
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
