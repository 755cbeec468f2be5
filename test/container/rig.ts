import Docker from "dockerode";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packStandIn } from "../stand-in/build";
import { fetched, needsProgram, type Need } from "../support/tiers";
import { baseImageTarball } from "./base-image";
import { startClient, type Ending } from "./client";
import { startPodman } from "./podman";

/** An image with real Sublime in it, on the runtime at DOCKER_HOST, to test in place of Podman and the stand-in. */
export const realImage = process.env.SCOPEDIFF_TEST_REAL_IMAGE;

/** Beside the runtime itself. */
export const RIG_NEEDS: Need[] = [
  needsProgram("runc"),
  needsProgram("apt-get"),
  () => (process.getuid?.() === 0 ? undefined : "the container rig needs root"),
  () => fetched("container-base", baseImageTarball),
];

export const CONTAINER_NEEDS: Need[] = realImage
  ? [() => (process.env.DOCKER_HOST?.startsWith("unix://") ? undefined : "DOCKER_HOST names no Unix socket")]
  : ["podman", ...RIG_NEEDS];

export interface ContainerRig {
  /** Aims Scopediff at this rig's runtime and image, and at a cache of its own in which the image counts as built. */
  readonly env: { readonly DOCKER_HOST: string; readonly SCOPEDIFF_CACHE_DIR: string };
  readonly docker: Docker;
  /** What `bridge build` printed. Absent with a real image, which is built beforehand. */
  readonly build?: Ending;
  /** The ids of a client's containers, running or not. */
  containersOf(pid: number): Promise<string[]>;
  stop(): Promise<void>;
}

/** A container runtime with Scopediff's image, built by `bridge build` from the real Dockerfile round the stand-in. */
export async function startContainerRig(startRuntime = startPodman): Promise<ContainerRig> {
  const folder = mkdtempSync(join(tmpdir(), "scopediff-rig-"));
  const runtime = realImage ? undefined : await startRuntime();
  const stop = async () => {
    await runtime?.stop();
    rmSync(folder, { recursive: true, force: true });
  };
  const env = {
    DOCKER_HOST: runtime?.address ?? String(process.env.DOCKER_HOST),
    SCOPEDIFF_CACHE_DIR: join(folder, "cache"),
    ...(realImage && { SCOPEDIFF_IMAGE: realImage }),
  };
  const docker = new Docker({ socketPath: env.DOCKER_HOST.replace("unix://", ""), host: undefined });
  const containersOf = async (pid: number) =>
    (await docker.listContainers({ all: true, filters: { label: [`scopediff.pid=${pid}`] } })).map(({ Id }) => Id);
  if (!runtime) return { env, docker, containersOf, stop };

  try {
    const base = "localhost/scopediff-test-base";
    const [{ tarball, sha256 }] = await Promise.all([packStandIn(), runtime.importImage(baseImageTarball(), base)]);
    writeFileSync(join(folder, "stand-in.tar.gz"), tarball);
    const args = [
      ...["bridge", "build", "--network", "none", "--tarball", join(folder, "stand-in.tar.gz"), "--sha256", sha256],
      ...["--build-arg", `BASE_IMAGE=${base}`, "--build-arg", "SYSTEM_PACKAGES="],
    ];
    const build = await startClient(args, { env }).ended;
    if (build.status !== 0) throw new Error(build.stderr);
    return { env, docker, build, containersOf, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
