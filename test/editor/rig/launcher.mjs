#!/usr/bin/env node
// Takes the place of the desktop VS Code executable: the same arguments start code-server and a Chromium that shows it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, openSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { nodeOf, serverOf } from "./install.mjs";

/** Only ends a hang: the editor is up in 20 seconds on two idle cores. */
const MAX_START_SECONDS = 400;

const { values: flags, positionals } = parseArgs({ strict: false });
const [workspace] = positionals;
const data = flags["user-data-dir"];
const extensions = flags["extensions-dir"];
const logPath = join(data, "launcher.log");
const log = openSync(logPath, "a");

function start(program, args, env) {
  const child = spawn(program, args, { env: { ...process.env, ...env }, detached: true, stdio: ["ignore", log, log] });
  child.on("error", fail).on("exit", () => fail(`${program} ended early`));
  process.on("exit", () => child.exitCode === null && child.pid && process.kill(-child.pid, "SIGKILL"));
}

function fail(reason) {
  console.error(`${reason}\n${readFileSync(logPath, "utf8").slice(-4000)}`);
  process.exit(1);
}

async function serverAddress() {
  for (;;) {
    const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(readFileSync(logPath, "utf8"))?.[1];
    if (address) return address;
    await sleep(200);
  }
}

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
const deadline = setTimeout(() => fail("The editor did not start"), MAX_START_SECONDS * 1000);

cpSync(flags.extensionDevelopmentPath, join(extensions, "under-test"), { recursive: true });
cpSync(join(import.meta.dirname, "runner"), join(extensions, "runner"), { recursive: true });

const socket = join(data, "launcher.sock");
const runnerConnected = once(createServer().listen(socket), "connection");

// @vscode/test-electron always turns trust off, so keeping it on takes a flag of our own.
const trust = flags["keep-workspace-trust"] ? [] : ["--disable-workspace-trust"];
start(
  nodeOf(flags.rig),
  [
    serverOf(flags.rig),
    ...["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check", ...trust],
    ...[`--user-data-dir=${data}`, `--extensions-dir=${extensions}`, `--config=${join(data, "code-server.yaml")}`],
  ],
  { LAUNCHER_SOCKET: socket, LAUNCHER_TESTS_PATH: flags.extensionTestsPath, EXTENSIONS_GALLERY: "{}" },
);

start(flags.chromium, [
  ...["--headless=new", "--no-sandbox", "--no-first-run", "--disable-gpu", "--disable-dev-shm-usage", "--disable-quic"],
  ...["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server"],
  // Drawing in software is most of the tests' work, and takes least without an emulated graphics card.
  ...["--disable-gpu-compositing", "--disable-software-rasterizer", "--disable-smooth-scrolling"],
  // Nothing but the editor's own server can be reached.
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  `--user-data-dir=${join(data, "chromium")}`,
  `--remote-debugging-port=${flags["remote-debugging-port"]}`,
  "--window-size=1280,900",
  `${await serverAddress()}/?workspace=${encodeURIComponent(workspace)}`,
]);

const [runner] = await runnerConnected;
clearTimeout(deadline);
const outcome = await text(runner);
if (outcome !== "passed") fail(outcome || "The extension host ended early");
process.exit(0);
