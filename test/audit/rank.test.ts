import { expect, test } from "vitest";
import { ranked } from "../../src/audit/rank";
import type { AuditGroup } from "../../src/audit/results";
import type { Finding } from "../../src/core/finding";

function group(id: string, finding: Partial<Finding> = {}, rest: Partial<AuditGroup> = {}): AuditGroup {
  return {
    ...{ id, count: 1, sample: id, origin: { path: id, line: 0, column: 0 } },
    ...{ isFromTest: true, invalidCode: false, mayBeBroken: false, mayBeTaste: false, isEvident: true },
    finding: { kind: "lexical", severity: "warning", suspect: "vscode", sublime: [], ...finding } as Finding,
    ...rest,
  };
}

const INFO = { kind: "category", severity: "info" } as const;
const order = (...groups: AuditGroup[]) => ranked(groups, "vscode").map(({ id }) => id);

test("sound code comes first, by severity and then the workspace's own faults; invalid code comes last", () => {
  expect(
    order(
      group("invalid", {}, { invalidCode: true }),
      group("doubtful", {}, { mayBeBroken: true }),
      group("info", INFO),
      group("theirs", { suspect: "sublime" }),
      group("asserted", {}, { isEvident: false }),
      group("ours"),
    ),
  ).toEqual(["ours", "asserted", "theirs", "info", "doubtful", "invalid"]);
});

test("a parser's word counts for more than the look of the code, but settles no matter of taste", () => {
  const accepted = { parser: { accepts: true } };
  expect(
    order(
      group("rejected", {}, { parser: { accepts: false } }),
      group("taste", INFO, { ...accepted, mayBeTaste: true }),
      group("odd", {}, { ...accepted, mayBeBroken: true }),
      group("plain", INFO, accepted),
    ),
  ).toEqual(["plain", "odd", "rejected", "taste"]);
});

const rules = { vscode: { source: "a.json", name: "#string" } };

test.each<[string, Partial<Finding>, Partial<AuditGroup>]>([
  ["sample", {}, { sample: "a b" }],
  ["line of the corpus", {}, { origin: { path: "a", line: 3, column: 0 } }],
  ["rule", { rules }, {}],
])("a second group with the same %s waits until other faults have been listed", (_, finding, rest) => {
  const groups = [group("second", finding, rest), group("other", INFO), group("first", finding, { ...rest, count: 2 })];
  expect(order(...groups)).toEqual(["first", "other", "second"]);
});
