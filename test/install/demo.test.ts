import { expect, test } from "vitest";
import { projectRoot, run } from "../support/processes";

test("the demo passes the example's test, prints a finding of each default kind, and exits 0", async () => {
  const { status, stdout, stderr } = await run(process.execPath, ["scripts/demo.mjs"], { cwd: projectRoot });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  for (const expected of ["passed", "runaway", "lexical", "category"]) expect(stdout).toContain(expected);
});
