import { existsSync } from "node:fs";
import { extname, join } from "node:path";
import type { AuditResult } from "../audit/results";
import { writeFileAtomically } from "../files/atomic-write";
import type { Service } from "./service";
import { runTests } from "./tests";

/** What became of an audit's regression tests, as counts. */
export interface WrittenTests {
  readonly written: number;
  /** A file of that name was there. */
  readonly kept: number;
  /** Left out, since they pass with their fault. */
  readonly passing: number;
  /** The groups that have no test. */
  readonly untestable: number;
  /** Why some of those that were written could not be run. */
  readonly obstacles: readonly string[];
}

/** Never replaces a file: its author may have refined it since. */
export async function writeTests(
  service: Service,
  { languages }: AuditResult,
  folder: string,
  signal?: AbortSignal,
): Promise<WrittenTests> {
  const groups = languages.flatMap(({ vscode, groups }) => groups.map((group) => ({ ...group, vscode })));
  const tests = groups.flatMap(({ vscode, id, test, origin }) => {
    if (!test) return [];
    const name = `${vscode.language.replace(/[^\w-]/g, "_")}_${id}`;
    const file = (test.side === "sublime" ? `syntax_test_${name}` : `${name}.test`) + extname(origin.path);
    return { path: join(folder, file), text: test.text };
  });
  const fresh = tests.filter(({ path }) => !existsSync(path));
  const { files } = await runTests(service, fresh, { signal });
  const written = fresh.filter((_, index) => files[index]?.status !== "passed");
  for (const { path, text } of written) writeFileAtomically(path, text);
  return {
    written: written.length,
    kept: tests.length - fresh.length,
    passing: fresh.length - written.length,
    untestable: groups.length - tests.length,
    obstacles: [...new Set(files.flatMap(({ reason }) => reason ?? []))],
  };
}
