import { describe, expect, test, vi } from "vitest";
import { EXAMPLES, jsonOf, type Client, type Ending } from "../client";
import { expectNoContainerOf, folderWith, PATIENTLY, readyContainerOf, rig, scopediff } from "../suite";

/** Short, so that hangs are found soon, yet long enough for an honest answer on a busy machine. */
const SECONDS = 8;

function compare(documents: Record<string, string>, seconds = SECONDS): Client {
  const sources = ["--package", EXAMPLES, "--grammars", EXAMPLES, "--no-workspace"];
  const run = ["--reference", "container", "--format", "json", "--verbose", "--jobs", "1"];
  return scopediff(["compare", ...Object.keys(documents), ...sources, ...run], {
    cwd: folderWith(documents),
    env: { SCOPEDIFF_BRIDGE_SECONDS: String(seconds) },
  });
}

const documentThat = (directive: string) => `# stand-in:${directive}\nlet x = 30_000\n`;
const stepsIn = ({ stderr }: Ending) => Array.from(stderr.matchAll(/recovery: ([a-z-]+):/g), ([, step]) => step);

async function expectAnswerAfter(client: Client, steps: string[]): Promise<void> {
  const ending = await client.ended;
  expect(stepsIn(ending), ending.stderr).toEqual(steps);
  expect(jsonOf(ending).files).toMatchObject([{ status: "compared", divergences: [{ kind: "category" }] }]);
  expect(await rig.containersOf(client.pid)).toEqual([]);
}

/** Another client's health check gets through while this one's request hangs. */
async function expectSeenBlocked(client: Client): Promise<void> {
  const health = ["bridge", "health", "--container", await readyContainerOf(client), "--format", "json"];
  await vi.waitFor(async () => {
    const ending = await scopediff(health).ended;
    expect([ending.status, jsonOf(ending).answers[0].answer.state]).toEqual([1, "blocked"]);
  }, PATIENTLY);
}

// These mostly wait, so they run side by side.
describe.concurrent("the request is answered after", () => {
  test.each([
    ["a hung main thread", "hang:once", ["health-check", "inspect", "restart-sublime"]],
    ["a dead plugin host", "kill-host:once", ["health-check", "inspect", "restart-sublime"]],
  ])("%s", (_fault, directive, steps) => expectAnswerAfter(compare({ "a.kiln": documentThat(directive) }), steps));

  test("a dialog, without waiting for its timeout", () =>
    expectAnswerAfter(compare({ "a.kiln": documentThat("dialog:once") }, 3_000), [
      "health-check",
      "inspect",
      "dismiss-dialog",
    ]));

  test("a killed container", async () => {
    // A new container forgets what has happened once, so the document must be one that is answered in the end.
    const client = compare({ "a.kiln": documentThat("slow=8") }, 60);
    await rig.docker.getContainer(await readyContainerOf(client)).kill();
    await expectAnswerAfter(client, ["health-check", "inspect", "replace-container"]);
  });

  test("two hangs only as an error, which is remembered, and other documents go on", async () => {
    const hanging = documentThat("hang");
    const client = compare({ "a.kiln": hanging, "b.kiln": hanging, "c.kiln": "let x = 1\n" });
    const ending = await client.ended;
    const refused = { status: "error", reason: expect.stringContaining("hung or crashed twice") };
    expect(jsonOf(ending).files).toMatchObject([refused, refused, { status: "compared" }]);
    expect(stepsIn(ending).filter((step) => step === "restart-sublime")).toHaveLength(2);
    expect(ending.status).toBe(2);
  });
});

test("a client that is killed while Sublime hangs and ignores TERM leaves no container", async () => {
  const client = compare({ "a.kiln": documentThat("stubborn-hang") }, 600);
  await expectSeenBlocked(client);
  client.process.kill("SIGKILL");
  await expectNoContainerOf(client.pid);
});
