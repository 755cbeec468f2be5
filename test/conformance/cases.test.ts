import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { fixturePath } from "../support/tiers";
import { suiteIn } from "./suite";

/** A bug of Sublime's that the engine does not copy. Lint warns of it. */
const NOT_COPIED = "embed-scope-shared-by-twin-rules";

test.each(readdirSync(fixturePath("engine")))("a package reduced from a published one: %s", async (name) => {
  const path = fixturePath("engine", name);
  const [{ run }] = await suiteIn(path, { folders: [], packages: [{ path }], discover: false });
  const { assertions, failures } = await run();
  expect(assertions).toBeGreaterThan(0);
  expect(failures).toHaveLength(name === NOT_COPIED ? 1 : 0);
});
