// The cases in which the container runtime plays a part: building, copying, mounts, limits, attaching and cleaning up.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { imageToRun } from "../../../src/bridge/container/image-settings";
import { Service } from "../../../src/service/service";
import { jsonOf } from "../client";
import { realImage } from "../rig";
import { expectNoContainerOf, folderWith, readyContainerOf, rig, scopediff } from "../suite";

if (!realImage) {
  test("build shows the licence note first, then its progress", () => {
    expect(rig.build?.stderr).toMatch(/^note: .*licence[^]*^STEP 2\/\d+/im);
    expect(rig.build?.stdout).toContain("Built scopediff-sublime:4200");
    // `bridge build --format json` prints the same fields.
    const marker = JSON.parse(readFileSync(join(rig.env.SCOPEDIFF_CACHE_DIR, "bridge/image.json"), "utf8"));
    expect(marker).toEqual({ version: 1, image: "scopediff-sublime:4200", engine: rig.env.DOCKER_HOST });
  });

  test("a tarball with the wrong checksum builds nothing", async () => {
    const cache = folderWith();
    const tarball = join(folderWith({ "sublime.tar.xz": "not Sublime" }), "sublime.tar.xz");
    const args = [
      ...["bridge", "build", "--sublime-build", "4199", "--network", "none", "--tarball", tarball],
      ...["--sha256", "0".repeat(64), "--build-arg", "BASE_IMAGE=localhost/scopediff-test-base"],
      ...["--build-arg", "SYSTEM_PACKAGES="],
    ];
    const { status, stderr } = await scopediff(args, { env: { SCOPEDIFF_CACHE_DIR: cache } }).ended;
    expect([status, stderr]).toEqual([2, expect.stringMatching(/could not be built[^]*(checksum|SHA-?256)/i)]);
    expect(readdirSync(join(cache, "bridge"))).not.toContain("image.json");
  });
}

test("with no image, the error names the socket and the command, and auto falls back with a reason", async () => {
  const env = { SCOPEDIFF_IMAGE: "scopediff-never-built" };
  const scopes = ["scopes", "samples/release.kiln:1:1", "--side", "sublime", "--format", "json"];
  const named = await scopediff([...scopes, "--reference", "container"], { env }).ended;
  expect([named.status, named.stdout + named.stderr]).toEqual([2, expect.stringContaining(rig.env.DOCKER_HOST)]);
  expect(named.stdout + named.stderr).toContain("`scopediff bridge build`");

  const failed = jsonOf(await scopediff(["bridge", "logs", "--level", "error", "--format", "json"]).ended).lines;
  const about = failed.filter(({ message }: { message: string }) => message.includes("scopediff-never-built"));
  expect(new Set(about.map(({ component }: { component: string }) => component))).toEqual(new Set(["container"]));

  const auto = await scopediff([...scopes, "--verbose"], { env }).ended;
  expect([jsonOf(auto).sublime.reference, auto.stderr]).toEqual(["embedded", expect.stringContaining("has no image")]);
});

test("a Sublime that does not start is an error that says why, and leaves nothing", async () => {
  const client = scopediff(["bridge", "inspect"], { env: { SCOPEDIFF_START_SECONDS: "0.001" } });
  const { status, stderr } = await client.ended;
  expect([status, stderr]).toEqual([2, expect.stringMatching(/Sublime did not start in .*within/)]);
  expect(await rig.containersOf(client.pid)).toEqual([]);
});

test("exec prints what a snippet prints, sees the workspace, and cannot write to it", async () => {
  const cwd = folderWith({ "note.txt": "from the host 😀" });
  const input = "print(open('/work/note.txt', encoding='utf-8').read())\nopen('/work/new.txt', 'w')";
  const { status, stdout, stderr } = await scopediff(["bridge", "exec", "--workspace", cwd], { cwd, input }).ended;
  expect([status, stdout, stderr]).toEqual([1, "from the host 😀\n", expect.stringContaining("Read-only file system")]);

  const failure = await scopediff(["bridge", "logs", "--failed", "--format", "json"]).ended;
  const { request } = jsonOf(failure).lines.findLast(({ level }: { level: string }) => level === "ERROR");
  const slice = await scopediff(["bridge", "logs", "--request", request]).ended;
  expect(slice.stdout).toMatch(new RegExp(`\\[plugin\\] +req=${request} [^]*Read-only file system`));
  const whole = await scopediff(["bridge", "logs"]).ended;
  expect(whole.stdout).toMatch(new RegExp(`req=${request} [^]*\\[bridge\\] +req=- +Standard input is closed`));
});

test("another client's container is locked down, can be reached, and goes when that client is killed", async () => {
  const mounted = folderWith({ "License.sublime_license": "not a licence" });
  const env = { SCOPEDIFF_SUBLIME_LICENSE: join(mounted, "License.sublime_license") };
  const owner = scopediff(["test", "--watch", "--verbose", "--mount", `${mounted}:/data`], { env });
  const id = await readyContainerOf(owner);
  const ask = async (...args: string[]) =>
    jsonOf(await scopediff(["bridge", ...args, "--container", id, "--format", "json"]).ended).answers[0];

  const { HostConfig, Mounts } = await rig.docker.getContainer(id).inspect();
  expect(HostConfig).toMatchObject({ NetworkMode: "none", Memory: 2 ** 31, PidsLimit: 512 });
  expect(Object.fromEntries(Mounts.map(({ Destination, RW }) => [Destination, RW]))).toEqual({
    "/work": false,
    "/data": false,
    "/opt/scopediff/License.sublime_license": false,
  });
  const { output } = (await ask("exec", "print(open('/proc/self/status').read(), find_resources('Kiln.*'))")).answer;
  expect(output).toMatch(/CapBnd:\s+0{16}[^]*NoNewPrivs:\s+1[^]*Packages\/Kiln\/Kiln.sublime-syntax/);

  expect(jsonOf(await scopediff(["bridge", "health", "--container", id, "--format", "json"]).ended)).toMatchObject({
    engine: { name: expect.stringMatching(/^(Docker|Podman) \d/), address: rig.env.DOCKER_HOST },
    image: { name: expect.any(String), outdated: false },
    answers: [{ container: { id, pid: owner.pid, temporary: false }, answer: { main_thread_responsive: true } }],
  });
  expect((await ask("inspect")).answer).toMatchObject({ display_reachable: true, stray_windows: [] });

  owner.process.kill("SIGKILL");
  await expectNoContainerOf(owner.pid);
});

test("Ctrl+C removes the container before the command exits", async () => {
  const client = scopediff(["bridge", "exec", "import time; time.sleep(55)", "--verbose"]);
  await readyContainerOf(client);
  client.process.kill("SIGINT");
  expect([(await client.ended).status, await rig.containersOf(client.pid)]).toEqual([130, []]);
});

test("a start sweeps away what a killed client never started, and does without a workspace it cannot mount", async () => {
  const service = new Service({ workspace: [join(folderWith({ "no folder": "" }), "no folder")] });
  onTestFinished(() => service.dispose());
  const { log, bridge } = service;
  const Labels = { "scopediff.client": "cli", "scopediff.pid": "1" };
  await rig.docker.createContainer({ Image: imageToRun(), Labels, HostConfig: { NetworkMode: "none" } });
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_600_000, shouldAdvanceTime: true });
  await bridge.container.start(undefined, { files: new Map(), exclusive: false }).finally(() => vi.useRealTimers());
  expect(await rig.containersOf(1)).toEqual([]);
  expect(log.lines().map(({ message }) => message)).toContainEqual(expect.stringContaining("Starting without /work"));
});
