import { posix } from "node:path";
import type { Machine } from "../files/cache-directory";

/**
 * Where a container engine may be listening, most likely first, as `DOCKER_HOST` would name them. An address in the
 * environment is the only one tried: the user has said which engine they mean.
 *
 * @param lastUsed The engine that built the image, which matters when Docker and Podman both run.
 */
export function engineAddresses(host: Machine, lastUsed?: string): string[] {
  const chosen = host.env.DOCKER_HOST?.trim();
  if (chosen) return [chosen];
  const usual = host.platform === "win32" ? WINDOWS_PIPES : unixSockets(host).map((path) => `unix://${path}`);
  const isLocal = lastUsed !== undefined && socketPathOf(lastUsed) !== undefined;
  return [...new Set(isLocal ? [lastUsed, ...usual] : usual)];
}

/** Undefined for an engine that is reached over the network. */
export function socketPathOf(address: string): string | undefined {
  return /^(?:unix|npipe):\/\/(.*)$/s.exec(address)?.[1] ?? (address.startsWith("/") ? address : undefined);
}

const WINDOWS_PIPES = ["docker_engine", "dockerDesktopLinuxEngine", "podman-machine-default"].map(
  (name) => `npipe:////./pipe/${name}`,
);

function unixSockets({ platform, home, env }: Machine): string[] {
  const under = (folder: string | undefined, ...paths: string[]) =>
    folder ? paths.map((path) => posix.join(folder, path)) : [];
  if (platform === "darwin") {
    return [
      "/var/run/docker.sock",
      ...under(home, ".docker/run/docker.sock", ".orbstack/run/docker.sock", ".colima/default/docker.sock"),
      ...under(home, ".rd/docker.sock", ".local/share/containers/podman/machine/podman.sock"),
      ...under(env.TMPDIR, "podman/podman-machine-default-api.sock"),
    ];
  }
  return [
    "/var/run/docker.sock",
    ...under(env.XDG_RUNTIME_DIR, "docker.sock", "podman/podman.sock"),
    ...under(home, ".docker/desktop/docker.sock", ".rd/docker.sock"),
    "/run/podman/podman.sock",
  ];
}
