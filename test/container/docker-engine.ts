import Docker from "dockerode";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import type { TestRuntime } from "./podman";

/** A Docker daemon whose socket, images and containers lie in a folder of its own. It leaves the network alone. */
export async function startDockerEngine(): Promise<TestRuntime> {
  const folder = mkdtempSync(join(tmpdir(), "scopediff-docker-"));
  const at = (name: string) => join(folder, name);
  writeFileSync(at("daemon.json"), JSON.stringify({ "deprecated-key-path": at("key.json") }));
  // Left to itself, dockerd would use the machine's containerd where one runs.
  writeFileSync(
    at("containerd.toml"),
    `version = 2\ndisabled_plugins = ["io.containerd.grpc.v1.cri"]\n[plugins."io.containerd.internal.v1.opt"]\npath = "${at("opt")}"\n`,
  );
  const containerd = start("containerd", [
    ...["--config", at("containerd.toml"), "--address", at("containerd.sock")],
    ...["--root", at("containerd"), "--state", at("state")],
  ]);
  const daemon = start("dockerd", [
    ...["--config-file", at("daemon.json"), "--data-root", at("data"), "--exec-root", at("run")],
    ...["--pidfile", at("pid"), "--host", `unix://${at("docker.sock")}`, "--containerd", at("containerd.sock")],
    ...["--iptables=false", "--ip-forward=false", "--ip-masq=false", "--bridge=none"],
    ...["--default-ulimit", "nofile=1024:1024", "--shutdown-timeout", "1"],
  ]);

  const stop = async () => {
    await daemon.stop();
    await containerd.stop();
    const mounts = readFileSync("/proc/self/mounts", "utf8")
      .split("\n")
      .map((line) => line.split(" ")[1] ?? "");
    for (const mount of mounts.filter((path) => path.startsWith(`${folder}/`)).reverse()) {
      await promisify(execFile)("umount", ["--lazy", mount]);
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };

  const docker = new Docker({ socketPath: at("docker.sock"), host: undefined });
  while (!(await docker.ping().catch(() => undefined))) {
    const ended = [containerd, daemon].find(({ isRunning }) => !isRunning());
    if (ended) {
      await stop();
      throw new Error(`Docker Engine did not start: ${ended.output()}`);
    }
    await sleep(100);
  }
  const importImage = async (tarball: string, name: string) => {
    const events = await text(await docker.importImage(createReadStream(tarball), { repo: name }));
    if (events.includes('"error"')) throw new Error(events);
  };
  return { address: `unix://${at("docker.sock")}`, importImage, stop };
}

function start(program: string, args: string[]) {
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"] });
  let output = "";
  child.stderr.on("data", (chunk) => (output += chunk));
  const exited = once(child, "exit");
  return {
    output: () => output,
    isRunning: () => child.exitCode === null && child.signalCode === null,
    stop: async () => void (child.kill(), await exited),
  };
}
