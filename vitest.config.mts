import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** Vitest starts the largest files first. These are small and take the longest, so they would run alone at the end. */
const SLOWEST = ["/editor/editor.test.ts", "/container/container.test.ts", "/engine/corpus.test.ts"];

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification) => Number(SLOWEST.some((name) => moduleId.endsWith(name)));
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/global-setup.ts"],
    sequence: { sequencer: SlowestFirst },
    // No test asserts on time; these only end a hang, and must hold on a small, busy machine.
    testTimeout: 180_000,
    hookTimeout: 600_000,
  },
});
