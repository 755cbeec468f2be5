import { describe } from "vitest";
import { describeTier } from "../support/tiers";
import { CONTAINER_NEEDS, realImage } from "./rig";
import { useRig } from "./suite";

// The image is slow to build, so every file of cases/ runs here, with one. Choose among them with `vitest -t NAME`.
describeTier(CONTAINER_NEEDS, "in a container", () => {
  useRig();
  describe("answers:", () => import("./cases/answers"));
  describe("runtime:", () => import("./cases/runtime"));
  describe("session:", () => import("./cases/session"));
  describe("mcp:", () => import("../mcp/in-container"));
  describe("broken syntaxes:", () => import("./cases/broken-syntaxes"));
  // Real Sublime cannot be made to fail on cue in the middle of a request.
  if (!realImage) describe("faults:", () => import("./cases/faults"));
});
