import { expect, test } from "vitest";
import type { BridgeId, BridgeStatus, RecoveryStep } from "../../../src/bridge/session/status";
import type { RequestRecord } from "../../../src/core/request-log";
import { duration, type Block } from "../../../src/extension/panel/content";
import { healthBlocks, type HealthSnapshot } from "../../../src/extension/panel/health";
import type { Inventory } from "../../../src/extension/panel/inventory";
import type { PackagesDescription } from "../../../src/packages/package-set";
import { blocksOf, noticesIn, rowsIn } from "./samples";

const PACKAGES: PackagesDescription = {
  sources: [
    { kind: "folder", origin: "shipped", path: "/sublime/Packages" },
    { kind: "package", origin: "workspace", path: "/project", name: "Toy" },
  ],
  packages: [
    { name: "C", origin: "shipped", path: "/sublime/Packages/C", source: 0, syntaxes: 4 },
    { name: "D", origin: "shipped", path: "/sublime/Packages/D", source: 0, syntaxes: 2 },
    { name: "Toy", origin: "workspace", path: "/project", source: 1, syntaxes: 1 },
  ],
  problems: [],
};
const GRAMMARS = { grammars: 3, languages: ["c"], origins: [], problems: [] };

const stopped = (reference: BridgeId): BridgeStatus => ({ reference, state: "stopped", latencies: [], recovery: [] });
const failed = (code: string) => ({ state: "failed", problem: { code, message: `The cause: ${code}` } }) as const;

function blocksFor(change: Partial<HealthSnapshot>, bridge: Partial<BridgeStatus> = {}): Block[] {
  const id = change.reference === "desktop" ? "desktop" : "container";
  return healthBlocks({
    reference: "container",
    isAuto: false,
    isTrusted: true,
    hasImage: true,
    bridges: { container: stopped("container"), desktop: stopped("desktop"), [id]: { ...stopped(id), ...bridge } },
    inventory: { packages: PACKAGES, grammars: GRAMMARS },
    requests: [],
    now: 200_000,
    ...change,
  });
}

const embeddedWith = (inventory: Partial<Inventory>) =>
  blocksFor({ reference: "embedded", inventory: { packages: PACKAGES, grammars: GRAMMARS, ...inventory } });
const factsIn = (blocks: Block[]) =>
  Object.fromEntries(blocksOf(blocks, "facts")[0].facts.map(({ label, value }) => [label, value]));
const buttonsIn = (blocks: Block[]) =>
  blocksOf(blocks, "buttons")
    .flatMap(({ buttons }) => buttons.map(({ label, primary }) => (primary ? `[${label}]` : label)))
    .join(", ");

test("a running container gives all its facts", () => {
  const blocks = blocksFor(
    { isAuto: true },
    {
      state: "ready",
      build: "4200",
      container: { id: "0123456789ab", image: "scopediff-sublime:4200", engine: "Podman 4.3.1" },
      startedAt: 10_000,
      mainThread: { responsive: true, milliseconds: 2, checkedAt: 0 },
      latencies: [30, 1_500, 9],
    },
  );
  expect(factsIn(blocks)).toEqual({
    Reference: "Sublime Text in a container (auto)",
    State: "Ready",
    Build: "4200",
    Container: "0123456789ab on Podman 4.3.1",
    Image: "scopediff-sublime:4200",
    Uptime: "3 min",
    "Main thread": "Answered in 2 ms",
    Latency: "median\u00A030\u00A0ms, max\u00A01.5\u00A0s",
  });
});

test("a blocked main thread does not look ready", () => {
  const mainThread = { responsive: false, milliseconds: 2_000, checkedAt: 0 };
  const facts = factsIn(blocksFor({}, { state: "ready", mainThread }));
  expect(facts).toMatchObject({ State: "Not responding", "Main thread": "No answer in 2 s" });
});

test.each<[Partial<HealthSnapshot>, Partial<BridgeStatus>, string]>([
  [{}, {}, "[Start], Build Image…, Switch Reference…"],
  [{ hasImage: false }, {}, "[Build Image…], Start, Switch Reference…"],
  [{}, failed("no-image"), "[Build Image…], Start, Switch Reference…"],
  [{}, { state: "building" }, "Cancel Build, Switch Reference…"],
  [{}, { state: "ready" }, "Restart, Stop, Switch Reference…"],
  [{}, { state: "recovering" }, "Stop, Switch Reference…"],
  [{ reference: "desktop" }, { state: "ready" }, "Reconnect, Switch Reference…"],
  [{ reference: "desktop" }, failed("desktop-blocked"), "[Connect], Install Plugin, Switch Reference…"],
  [{ reference: "desktop" }, failed("plugin-not-installed"), "[Install Plugin], Connect, Switch Reference…"],
  [{ reference: "embedded", hasImage: false }, {}, "Switch Reference…, Build Image…"],
  [{ reference: "embedded" }, { state: "ready" }, "Switch Reference…, Restart, Stop"],
  [{ isTrusted: false }, {}, "Switch Reference…, Manage Trust"],
  [{ isTrusted: false, reference: "embedded" }, {}, "Switch Reference…, Manage Trust"],
  [{ isTrusted: false, reference: "desktop" }, {}, "Switch Reference…, Manage Trust"],
])("with %j and %j the buttons are %s", (health, bridge, buttons) => {
  expect(buttonsIn(blocksFor(health, bridge))).toBe(buttons);
});

test("a failed build shows its cause while the embedded engine answers", () => {
  expect(noticesIn(blocksFor({ reference: "embedded" }, failed("build-failed")))).toEqual(["The cause: build-failed"]);
});

test("the steps of the latest recovery lead to its request", () => {
  const step = (request: string, outcome: RecoveryStep["outcome"], detail: string) =>
    ({ action: "inspect", request, startedAt: 0, outcome, detail }) as const;
  const recovery = [
    step("old", "recovered", "Done."),
    step("new", "continued", "Stuck."),
    step("new", "running", "Restarting…"),
  ];
  const intent = { do: "chooseRequest", id: "new" };
  const blocks = blocksFor({}, { state: "recovering", recovery });
  expect(factsIn(blocks).State).toBe("Recovering…\nRestarting…");
  expect(rowsIn(blocks, "Recovery steps")).toMatchObject([
    { label: "Stuck.", intent },
    { label: "Restarting…", mark: { label: "running" }, intent },
  ]);
});

test("the embedded engine gives its packages, its timings and its latest failure", () => {
  const request = (id: string, operation: string, milliseconds: number, error?: string): RequestRecord => {
    const outcome = error ? "failed" : "succeeded";
    return { id, reference: "embedded", operation, startedAt: 0, outcome, milliseconds, error };
  };
  const requests = [
    request("a", "compareDocument", 40),
    request("b", "compareDocument", 900, "A bad regex.\nIts details."),
    request("c", "describePackages", 700),
  ];
  const blocks = blocksFor({ reference: "embedded", requests });
  expect(factsIn(blocks)).toEqual({ Reference: "Embedded engine", State: "Ready", Comparing: "40 ms" });
  expect(rowsIn(blocks, "Latest failure")).toMatchObject([{ label: "A bad regex.", intent: { id: "b" } }]);
  expect(rowsIn(blocks, "Sublime packages")).toMatchObject([
    { description: "/sublime/Packages", figure: "6 syntaxes" },
    { label: "Workspace", description: "/project", figure: "1 syntax" },
  ]);
});

test("missing default packages give the places searched and the download", () => {
  const blocks = embeddedWith({ packages: { ...PACKAGES, searchedInVain: ["/opt/sublime_text"] } });
  expect(factsIn(blocks).State).toBe("No default packages");
  expect(noticesIn(blocks).join()).toContain("/opt/sublime_text");
  expect(buttonsIn(blocks)).toContain("[Download Packages]");
});

test("load problems of both sides are listed, and packages that cannot be read are not ready", () => {
  const blocks = embeddedWith({
    packages: { status: "error", code: "not-found", reason: "No such folder." },
    grammars: { ...GRAMMARS, problems: ["A bad manifest."] },
  });
  expect(factsIn(blocks).State).toBe("Cannot read the packages");
  expect(rowsIn(blocks, "Load problems").map(({ label }) => label)).toEqual(["No such folder.", "A bad manifest."]);
});

test.each([
  [-5, "0 ms"],
  [999, "999 ms"],
  [9_999, "9.9 s"],
  [59_999, "59 s"],
  [60_000, "1 min"],
  [7_500_000, "2 h 5 min"],
])("%d milliseconds are %s", (milliseconds, text) => expect(duration(milliseconds)).toBe(text));
