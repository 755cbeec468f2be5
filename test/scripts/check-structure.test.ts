import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/folders";
import { projectRoot, run } from "../support/processes";

test("the structure check finds cycles among files and among folders, and a type name that is exported twice", async () => {
  const folder = temporaryFolder({
    "src/a.ts": 'import type { B } from "./b";\nexport type Twin = B;',
    "src/b.ts": 'const a = () => import("./a");\nexport interface Twin {}',
    "src/outer/one.ts": 'import "./inner/two";',
    "src/outer/three.ts": "",
    "src/outer/inner/two.ts": 'import "../three";',
  });
  const { status, stderr } = await run(process.execPath, [join(projectRoot, "scripts/check-structure.mjs"), folder]);
  expect(status).toBe(1);
  expect(stderr).toContain("src/b.ts imports src/a.ts");
  expect(stderr).toContain("src/outer/inner/two.ts imports src/outer/three.ts");
  expect(stderr).toContain("Twin is exported by src/a.ts and src/b.ts.");
});
