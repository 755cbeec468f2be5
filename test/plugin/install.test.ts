import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { packStandIn } from "../stand-in/build";
import { temporaryFolder } from "../support/folders";
import { describeTier } from "../support/tiers";
import { CONTAINER, NEEDS_BRIDGE } from "./clients";

describeTier(NEEDS_BRIDGE, "the image's installer", () => {
  let packed: Awaited<ReturnType<typeof packStandIn>>;
  beforeAll(async () => void (packed = await packStandIn()));

  function install(...options: string[]) {
    const url = pathToFileURL(join(temporaryFolder({ tarball: packed.tarball }), "tarball"));
    const folder = temporaryFolder();
    const command = [join(CONTAINER, "install/install_sublime.py"), `--url=${url}`, ...options, folder];
    return { folder, ...spawnSync("python3", command, { encoding: "utf8" }) };
  }

  test("unpacks a tarball that has the checksum", () => {
    const { folder, status } = install("--build=4300", `--sha256=${packed.sha256.toUpperCase()}`);
    expect(status).toBe(0);
    expect(statSync(join(folder, "sublime_text/sublime_text")).mode & 0o100).toBe(0o100);
  });

  test.each([
    ["is not the pinned build", "--build=4200", /has the SHA-256 \w{64}, not \w{64}/],
    ["has no known checksum", "--build=4300", /No checksum is known .* SUBLIME_SHA256/],
  ])("installs nothing from a tarball that %s", (_, build, message) => {
    const { folder, status, stderr } = install(build);
    expect([status, stderr, readdirSync(folder)]).toEqual([1, expect.stringMatching(message), []]);
  });
});
