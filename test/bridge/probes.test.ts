import { beforeAll, expect, test } from "vitest";
import { bearsOut, embeddedReading, PROBES, verifyProbes } from "../../src/bridge/verify/verify-probes";
import { InputError } from "../../src/core/errors";
import { ScopeStack } from "../../src/core/scope-stack";
import { loadOniguruma } from "../../src/files/installation";
import type { ReadRequest, Reference } from "../../src/reference/reference";

beforeAll(loadOniguruma);

test.each(PROBES.filter(({ shows }) => shows !== "refusal"))("the embedded engine does what $id assumes", (probe) => {
  const reading = embeddedReading(probe);
  expect(bearsOut(reading, probe), String(reading.tokens[Number(probe.shows[0])]?.map(({ stack }) => stack))).toBe(
    true,
  );
});

test("a Sublime that answers otherwise, or not at all, is reported with the syntax that shows it", async () => {
  const read = async ({ lines, syntax }: ReadRequest) => {
    if (syntax.includes("empty-push")) throw new InputError("hangs-sublime", "It hung.");
    const stack = ScopeStack.root().push("other");
    return { tokens: lines.map(({ length }) => [{ start: 0, end: length + 1, stack }]), notes: [] };
  };
  const verdicts = [];
  for await (const verdict of verifyProbes({ read } as unknown as Reference)) verdicts.push(verdict);

  expect(verdicts.filter(({ status }) => status === "error")).toMatchObject([{ reason: "It hung." }]);
  const differing = verdicts.filter(({ status, assumptionHolds }) => status === "differs" && !assumptionHolds);
  expect(differing).toHaveLength(PROBES.length - 1);
  expect(Object.values(differing[0]?.syntaxes ?? {})).toEqual([expect.stringContaining("clear_scopes: 1")]);
});

test("a Sublime that loads nothing bears out the probes that assume so, and contradicts the rest", async () => {
  const read = () => Promise.reject(new InputError("plain-text-fallback", "It did not compile."));
  const verdicts = [];
  for await (const { status, assumptionHolds } of verifyProbes({ read } as unknown as Reference)) {
    verdicts.push([status, assumptionHolds]);
  }
  expect(verdicts).toEqual(PROBES.map(({ shows }) => (shows === "refusal" ? ["same", true] : ["differs", false])));
});
