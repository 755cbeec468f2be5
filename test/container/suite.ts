import { mkdirSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, vi } from "vitest";
import { writeFiles, type Files } from "../support/folders";
import { startClient, type Client, type ClientOptions } from "./client";
import type { TestRuntime } from "./podman";
import { startContainerRig, type ContainerRig } from "./rig";

/** Waits only for as long as it takes: the limit is for a machine that is very busy. */
export const PATIENTLY = { timeout: 90_000, interval: 200 };

export let rig: ContainerRig;

/** Gives the tests that follow one rig, and aims this process at it too. */
export function useRig(startRuntime?: () => Promise<TestRuntime>): void {
  beforeAll(async () => {
    rig = await startContainerRig(startRuntime);
    for (const [name, value] of Object.entries(rig.env)) vi.stubEnv(name, value);
  });
  afterAll(async () => {
    await rig?.stop();
    vi.unstubAllEnvs();
  });
}

export function scopediff(args: readonly string[], options: Partial<ClientOptions> = {}): Client {
  return startClient(args, { ...options, env: { ...rig.env, ...options.env } });
}

/** A folder that lasts as long as the rig, so that tests which run side by side can have one each. */
export function folderWith(files: Files = {}): string {
  mkdirSync(rig.env.SCOPEDIFF_CACHE_DIR, { recursive: true });
  const folder = mkdtempSync(join(rig.env.SCOPEDIFF_CACHE_DIR, "..", "folder-"));
  writeFiles(folder, files);
  return folder;
}

/** The id of a client's container, once Sublime in it answers. */
export function readyContainerOf({ process: child, pid }: Client): Promise<string> {
  let log = "";
  child.stderr?.on("data", (chunk) => (log += chunk));
  return vi.waitFor(
    () => /Started (\w+) from/.exec(log)?.[1] ?? expect.fail(`${pid} has only logged ${log}`),
    PATIENTLY,
  );
}

export async function expectNoContainerOf(pid: number): Promise<void> {
  await vi.waitFor(async () => expect(await rig.containersOf(pid)).toEqual([]), PATIENTLY);
}
