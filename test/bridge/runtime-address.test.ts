import { expect, test } from "vitest";
import { runtimeAddresses, socketPathOf } from "../../src/bridge/container/runtime";

const linux = { platform: "linux", home: "/home/u", env: { XDG_RUNTIME_DIR: "/run/user/1000" } } as const;

test.each(["unix:///x/podman.sock", "tcp://engine.test:2376", "ssh://me@engine.test", "npipe:////./pipe/other"])(
  "DOCKER_HOST=%s is the only address tried",
  (DOCKER_HOST) => {
    expect(runtimeAddresses({ ...linux, env: { DOCKER_HOST } }, "unix:///earlier.sock")).toEqual([DOCKER_HOST]);
  },
);

test.each([
  [linux, "unix:///run/user/1000/docker.sock"],
  [linux, "unix:///run/user/1000/podman/podman.sock"],
  [linux, "unix:///run/podman/podman.sock"],
  [linux, "unix:///home/u/.docker/desktop/docker.sock"],
  [{ platform: "darwin", home: "/Users/u", env: {} }, "unix:///Users/u/.docker/run/docker.sock"],
  [{ platform: "darwin", home: "/Users/u", env: {} }, "unix:///Users/u/.colima/default/docker.sock"],
  [{ platform: "darwin", home: "/u", env: { TMPDIR: "/t/" } }, "unix:///t/podman/podman-machine-default-api.sock"],
  [{ platform: "win32", home: "C:\\Users\\u", env: {} }, "npipe:////./pipe/docker_engine"],
  [{ platform: "win32", home: "C:\\Users\\u", env: {} }, "npipe:////./pipe/podman-machine-default"],
] as const)("%j tries %s", (machine, address) => {
  expect(runtimeAddresses(machine)).toContain(address);
});

test("an empty DOCKER_HOST and a missing runtime folder are passed over", () => {
  const addresses = runtimeAddresses({ ...linux, env: { DOCKER_HOST: "" } });
  expect(addresses[0]).toBe("unix:///var/run/docker.sock");
  expect(addresses.filter((address) => !address.startsWith("unix:///"))).toEqual([]);
});

test("the runtime that built the image comes first, once, unless it is on the network", () => {
  const podman = "unix:///run/podman/podman.sock";
  const addresses = runtimeAddresses(linux, podman);
  expect([addresses.indexOf(podman), addresses.lastIndexOf(podman)]).toEqual([0, 0]);
  expect(runtimeAddresses(linux, "tcp://engine.test:2375")).toEqual(runtimeAddresses(linux));
});

test.each([
  ["unix:///a b/docker.sock", "/a b/docker.sock"],
  ["npipe:////./pipe/docker_engine", "//./pipe/docker_engine"],
  ["/bare/path.sock", "/bare/path.sock"],
  ["tcp://engine.test:2375", undefined],
  ["engine.test:2375", undefined],
])("the socket of %s is %s", (address, path) => {
  expect(socketPathOf(address)).toBe(path);
});
