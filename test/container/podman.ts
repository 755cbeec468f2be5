import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

/** crun and the default limits fail where the machine is itself a container or has only the older cgroups. */
const CONFIGURATION = `
[containers]
default_ulimits = ["nofile=1024:1024", "nproc=1024:1024"]
[engine]
cgroup_manager = "cgroupfs"
events_logger = "file"
runtime = "runc"
`;

export interface TestRuntime {
  /** For `DOCKER_HOST`. */
  readonly address: string;
  importImage(tarball: string, name: string): Promise<unknown>;
  stop(): Promise<void>;
}

/** A Podman service whose socket, images and containers lie in a folder of its own. */
export async function startPodman(): Promise<TestRuntime> {
  // vfs works everywhere, but copies the whole image for each layer and each container.
  return startWith("overlay").catch(() => startWith("vfs"));
}

async function startWith(storageDriver: string): Promise<TestRuntime> {
  const folder = mkdtempSync(join(tmpdir(), "scopediff-podman-"));
  const socket = join(folder, "api.sock");
  const env = { ...process.env, CONTAINERS_CONF: join(folder, "containers.conf") };
  writeFileSync(env.CONTAINERS_CONF, CONFIGURATION);
  const storage = [
    ...["--root", join(folder, "root"), "--runroot", join(folder, "run"), "--tmpdir", join(folder, "tmp")],
    ...["--storage-driver", storageDriver],
  ];
  const run = async (...args: string[]) => (await promisify(execFile)("podman", [...storage, ...args], { env })).stdout;

  const service = spawn("podman", [...storage, "system", "service", "--time", "0", `unix://${socket}`], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  let complaints = "";
  service.stderr.on("data", (chunk) => (complaints += chunk));
  const exited = once(service, "exit");
  const isRunning = () => service.exitCode === null && service.signalCode === null;

  const stop = async () => {
    if (isRunning()) await run("rm", "--all", "--force", "--time", "0");
    service.kill();
    await exited;
    // The overlay driver leaves its folder mounted on itself.
    await promisify(execFile)("umount", ["--lazy", join(folder, "root", storageDriver)]).catch(() => undefined);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };

  while (isRunning() && !existsSync(socket)) await sleep(50);
  if (isRunning())
    return { address: `unix://${socket}`, importImage: (tarball, name) => run("import", tarball, name), stop };
  await stop();
  throw new Error(`Podman did not start: ${complaints}`);
}
