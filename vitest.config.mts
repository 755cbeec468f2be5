import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/global-setup.ts"],
    // No test asserts on time; these only end a hang, and must hold on a small, busy machine.
    testTimeout: 180_000,
    hookTimeout: 600_000,
  },
});
