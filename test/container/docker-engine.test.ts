import { describe } from "vitest";
import { describeTier, needsProgram } from "../support/tiers";
import { startDockerEngine } from "./docker-engine";
import { realImage, RIG_NEEDS } from "./rig";
import { useRig } from "./suite";

// What Sublime answers, and how it fails, is the same in any container, and container.test.ts has those cases.
if (!realImage) {
  describeTier([needsProgram("dockerd"), needsProgram("containerd"), ...RIG_NEEDS], "on Docker Engine", () => {
    useRig(startDockerEngine);
    describe("runtime:", () => import("./cases/runtime"));
  });
}
