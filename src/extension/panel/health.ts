import type { BridgeId, BridgeState, BridgeStatus, RecoveryStep } from "../../bridge/session/status";
import type { RequestRecord } from "../../core/request-log";
import type { ReferenceId } from "../../core/results";
import { briefly, inEditorWords } from "../common/next-steps";
import {
  clockTime,
  commandButton,
  duration,
  MARKS,
  type Block,
  type Button,
  type Fact,
  type Mark,
  type Row,
} from "./content";
import { inventoryBlocks, packagesState, type Inventory } from "./inventory";

/** All that the Health view is made from. */
export interface HealthSnapshot {
  /** Undefined while `auto` is being worked out. */
  readonly reference: ReferenceId | undefined;
  readonly isAuto: boolean;
  readonly isTrusted: boolean;
  readonly hasImage: boolean;
  readonly bridges: Readonly<Record<BridgeId, BridgeStatus>>;
  /** Undefined until packages and grammars have been looked for. */
  readonly inventory: Inventory | undefined;
  /** Oldest first. */
  readonly requests: readonly RequestRecord[];
  /** When packages, grammars or settings last changed, if they have. */
  readonly sourcesChangedAt?: number;
  readonly now: number;
}

const MAX_BARS = 40;

const REFERENCE_NAMES: Record<ReferenceId, string> = {
  embedded: "Embedded engine",
  container: "Sublime Text in a container",
  desktop: "Desktop Sublime Text",
};

const STATES: Record<BridgeState, { mark: Mark; container: string; desktop?: string }> = {
  stopped: { mark: MARKS.idle, container: "Stopped until it is needed", desktop: "Not connected" },
  building: { mark: MARKS.busy, container: "Building the image…" },
  starting: { mark: MARKS.busy, container: "Starting…", desktop: "Connecting…" },
  ready: { mark: MARKS.good, container: "Ready", desktop: "Connected" },
  recovering: { mark: { ...MARKS.busy, tone: "warning" }, container: "Recovering…" },
  failed: { mark: MARKS.error, container: "Failed", desktop: "Cannot connect" },
};

const STEP_MARKS: Record<RecoveryStep["outcome"], Mark> = {
  running: MARKS.busy,
  continued: { icon: "arrow-small-down", tone: "quiet" },
  recovered: MARKS.good,
  failed: MARKS.error,
};

const SWITCH = commandButton("Switch Reference…", "scopediff.switchReference");
const buildButton = (primary = false) => commandButton("Build Image…", "scopediff.buildImage", primary);

export function healthBlocks(health: HealthSnapshot): Block[] {
  const { reference, bridges } = health;
  if (reference === undefined) return [{ kind: "notice", key: "wait", mark: MARKS.busy, text: "Looking for Docker…" }];
  const inUse: Fact = { label: "Reference", value: REFERENCE_NAMES[reference] + (health.isAuto ? " (auto)" : "") };
  const showsSpare = reference !== "container" && mattersWhenNotInUse(bridges.container);
  const shownBridge = reference !== "embedded" ? bridges[reference] : showsSpare ? bridges.container : undefined;
  const spareHeading: Block = { kind: "heading", key: "spare", text: "Container", detail: "not in use" };
  return [
    ...(reference === "embedded"
      ? embeddedBlocks(health, inUse, !showsSpare)
      : bridgeBlocks(health, bridges[reference], inUse)),
    ...trustBlocks(health),
    ...(showsSpare ? [spareHeading, ...bridgeBlocks(health, bridges.container)] : []),
    ...failureBlocks(health, shownBridge?.problem?.message),
    ...(health.inventory ? inventoryBlocks(health.inventory) : []),
  ];
}

/** A container that is being built or is left running does. Its failure to start does not, once the user has switched. */
function mattersWhenNotInUse({ state, problem }: BridgeStatus): boolean {
  return state === "failed" ? problem?.code === "build-failed" : state !== "stopped";
}

function embeddedBlocks(health: HealthSnapshot, inUse: Fact, offersContainer: boolean): Block[] {
  const { inventory, requests, isTrusted, hasImage } = health;
  const timesOf = (operations: readonly string[]) =>
    requests.flatMap(({ operation, outcome, milliseconds }) =>
      outcome === "succeeded" && operations.includes(operation) ? (milliseconds ?? []) : [],
    );
  const facts = [
    inUse,
    { label: "State", ...packagesState(inventory) },
    ...timesFact("Comparing", timesOf(["compare", "compareDocument"])),
    ...timesFact("Testing", timesOf(["runTest"])),
  ];
  const container = hasImage ? commandButton("Start Container", "scopediff.startContainer") : buildButton();
  return [
    { kind: "facts", key: "embedded", facts },
    {
      kind: "buttons",
      key: "embedded-buttons",
      buttons: isTrusted && offersContainer ? [SWITCH, container] : [SWITCH],
    },
  ];
}

/** @param inUse Given for the bridge that answers. */
function bridgeBlocks(health: HealthSnapshot, status: BridgeStatus, inUse?: Fact): Block[] {
  const { reference: id, problem, recovery } = status;
  const own = id === "container" ? containerButtons(status, health.hasImage) : desktopButtons(status);
  const buttons = [...(health.isTrusted ? own : []), ...(inUse ? [SWITCH] : [])];
  const blocks: Block[] = [
    { kind: "facts", key: id, facts: [...(inUse ? [inUse] : []), ...bridgeFacts(status, health.now)] },
  ];
  if (problem)
    blocks.push({
      kind: "notice",
      key: `${id}-problem`,
      mark: MARKS.error,
      text: inEditorWords(problem.message, problem.code),
    });
  blocks.push({ kind: "buttons", key: `${id}-buttons`, buttons });
  // Earlier recoveries are in the log, under their requests.
  const last = recovery.at(-1);
  const steps = recovery.filter(({ request }) => request === last?.request);
  if (!last) return blocks;
  return [
    ...blocks,
    { kind: "heading", key: `${id}-recovery`, text: "Recovery", detail: clockTime(last.startedAt) },
    { kind: "list", key: `${id}-steps`, label: "Recovery steps", rows: steps.map(stepRow) },
  ];
}

function bridgeFacts(status: BridgeStatus, now: number): Fact[] {
  const { build, container, address, startedAt, mainThread, latencies } = status;
  const facts: (Fact | undefined)[] = [
    { label: "State", ...stateOf(status) },
    textFact("Build", build),
    textFact("Container", container && `${container.id} on ${container.engine}`),
    textFact("Image", container?.image),
    textFact("Address", address),
    textFact("Uptime", startedAt === undefined ? undefined : duration(now - startedAt)),
    textFact(
      "Main thread",
      mainThread && `${mainThread.responsive ? "Answered in" : "No answer in"} ${duration(mainThread.milliseconds)}`,
    ),
  ];
  return [...facts.filter((fact) => fact !== undefined), ...timesFact("Latency", latencies)];
}

function stateOf({ reference, state, mainThread, recovery }: BridgeStatus): Omit<Fact, "label"> {
  if (state === "ready" && mainThread?.responsive === false) return { mark: MARKS.warning, value: "Not responding" };
  const { mark, [reference]: value = STATES[state].container } = STATES[state];
  // In a short view the list of steps is out of sight.
  const step = state === "recovering" ? recovery.find(({ outcome }) => outcome === "running") : undefined;
  return { mark, value: step ? `${value}\n${step.detail}` : value };
}

function containerButtons({ state, problem }: BridgeStatus, hasImage: boolean): Button[] {
  const stop = (label: string) => commandButton(label, "scopediff.stopContainer");
  if (state === "building") return [stop("Cancel Build")];
  if (state === "starting" || state === "recovering") return [stop("Stop")];
  if (state === "ready") return [commandButton("Restart", "scopediff.restartContainer"), stop("Stop")];
  const needsImage = !hasImage || problem?.code === "no-image";
  const start = commandButton("Start", "scopediff.startContainer", !needsImage);
  return needsImage ? [buildButton(true), start] : [start, buildButton()];
}

/** The user's own Sublime is never restarted or stopped. */
function desktopButtons({ state, problem }: BridgeStatus): Button[] {
  if (state !== "stopped" && state !== "failed") return [commandButton("Reconnect", "scopediff.connectToDesktop")];
  const needsPlugin = problem?.code === "plugin-not-installed";
  const connect = commandButton("Connect", "scopediff.connectToDesktop", !needsPlugin);
  const install = commandButton("Install Plugin", "scopediff.installPlugin", needsPlugin);
  return needsPlugin ? [install, connect] : [connect, install];
}

function stepRow({ action, request, outcome, detail }: RecoveryStep, index: number): Row {
  return {
    key: `${request}-${index}`,
    style: "sentence",
    mark: { ...STEP_MARKS[outcome], label: outcome },
    label: inEditorWords(detail),
    tooltip: `${action}: show the log of request ${request}`,
    intent: { do: "chooseRequest", id: request },
  };
}

function trustBlocks({ isTrusted }: HealthSnapshot): Block[] {
  if (isTrusted) return [];
  const text = "In Restricted Mode only the embedded engine answers.";
  return [
    { kind: "notice", key: "trust", mark: { icon: "shield", tone: "info" }, text },
    { kind: "buttons", key: "trust-buttons", buttons: [commandButton("Manage Trust", "workbench.trust.manage")] },
  ];
}

/** A failure's cause may be gone once packages, grammars or settings have changed. If it is not, it fails again. */
function currentFailure({ requests, sourcesChangedAt = 0 }: HealthSnapshot): RequestRecord | undefined {
  const keyOf = ({ reference, operation, subject }: RequestRecord) => [reference, operation, subject].join("\n");
  const succeededSince = new Set<string>();
  for (const request of requests.toReversed()) {
    if (request.startedAt < sourcesChangedAt) return undefined;
    if (request.outcome === "succeeded" || request.outcome === "recovered") succeededSince.add(keyOf(request));
    if (request.outcome === "failed" && !succeededSince.has(keyOf(request))) return request;
  }
  return undefined;
}

function failureBlocks(health: HealthSnapshot, shownAbove: string | undefined): Block[] {
  const failure = currentFailure(health);
  if (!failure) return [];
  const { id, error = "", startedAt } = failure;
  if (error === shownAbove) return [];
  const row: Row = {
    key: id,
    style: "sentence",
    mark: MARKS.error,
    label: briefly(error),
    tooltip: `Show the log of request ${id}`,
    intent: { do: "chooseRequest", id },
  };
  return [
    { kind: "heading", key: "failure", text: "Latest failure", detail: clockTime(startedAt) },
    { kind: "list", key: "failures", label: "Latest failure", rows: [row] },
  ];
}

function textFact(label: string, value: string | undefined): Fact | undefined {
  return value === undefined ? undefined : { label, value };
}

function timesFact(label: string, all: readonly number[]): Fact[] {
  const bars = all.slice(-MAX_BARS);
  const sorted = bars.toSorted((a, b) => a - b);
  const [median, slowest] = [sorted[(sorted.length - 1) >> 1], sorted.at(-1)];
  if (median === undefined || slowest === undefined) return [];
  if (bars.length === 1) return [{ label, value: duration(median) }];
  // In a side bar the line breaks, and should do so at the comma.
  const parts = [`median ${duration(median)}`, `max ${duration(slowest)}`].map((part) =>
    part.replaceAll(" ", "\u00A0"),
  );
  return [{ label, value: parts.join(", "), bars }];
}
