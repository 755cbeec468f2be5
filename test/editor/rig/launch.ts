import { runTests } from "@vscode/test-electron";
import { unzipSync } from "fflate";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { chromium, type ConnectOverCDPTransport, type Page } from "playwright-core";
import { WebSocket } from "undici";
import type * as vscode from "vscode";
import { prepareFolder } from "../../../scripts/test-data.mjs";
import { EDITOR_RIG } from "./install.mjs";

/** A desktop VS Code's executable, or a version for @vscode/test-electron to download, such as `stable`. */
export const desktopEditor = process.env.SCOPEDIFF_TEST_VSCODE;

export interface LaunchOptions {
  /** The project's root. */
  readonly root: string;
  readonly chromiumPath: string;
  readonly settings: Record<string, unknown>;
  /** Opens the workspace in Restricted Mode. Desktop VS Code cannot be tested so. */
  readonly untrusted?: boolean;
}

/** Sent to the extension host as source text, so it can use its arguments but nothing from the scope around it. */
export type HostFunction<Args extends unknown[], Result> = (api: typeof vscode, ...args: Args) => Result;

export interface RunningEditor {
  readonly page: Page;
  /** The two roots of the workspace. */
  readonly folders: readonly [string, string];
  readonly userData: string;
  run<Args extends unknown[], Result>(body: HostFunction<Args, Result>, ...args: Args): Promise<Awaited<Result>>;
  stop(): Promise<void>;
}

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "chat.disableAIFeatures": true,
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  // Each of these acts by itself at some later time, which may be in the next step or the next case.
  "files.refactoring.autoSave": false,
  "workbench.editor.languageDetection": false,
  "workbench.quickOpen.closeOnFocusLost": false,
};

/** Packages the extension, and starts a VS Code that has it, with a new profile and an empty two-root workspace. */
export async function launchEditor(options: LaunchOptions): Promise<RunningEditor> {
  if (!desktopEditor) prepareFolder(EDITOR_RIG);
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "scopediff-editor-")));
  const at = (...segments: string[]) => join(scratch, ...segments);
  const folders = [at("project"), at("second root")] as const;
  for (const folder of [...folders, at("home")]) mkdirSync(folder);
  // With a workspace file, cases can change the roots without the extension host restarting.
  write(at("demo.code-workspace"), JSON.stringify({ folders: folders.map((path) => ({ path })) }));
  write(at("data", "User", "settings.json"), JSON.stringify({ ...QUIET_SETTINGS, ...options.settings }));
  // code-server is a remote, and takes the settings that belong to a machine from here.
  write(at("data", "Machine", "settings.json"), JSON.stringify(options.settings));
  await unpackExtension(options.root, scratch);

  const agentSocket = process.platform === "win32" ? `\\\\.\\pipe\\${basename(scratch)}` : at("agent.sock");
  const server = createServer().listen(agentSocket);
  const rig = join(options.root, "test", "editor", "rig");
  const ended = runTests({
    ...(desktopEditor && !/[\\/]/.test(desktopEditor)
      ? { version: desktopEditor }
      : { vscodeExecutablePath: desktopEditor || join(rig, "launcher.mjs") }),
    extensionDevelopmentPath: at("extension"),
    extensionTestsPath: join(rig, "agent.cjs"),
    launchArgs: [
      at("demo.code-workspace"),
      `--user-data-dir=${at("data")}`,
      `--extensions-dir=${at("extensions")}`,
      "--remote-debugging-port=0",
      ...(desktopEditor ? [] : [`--rig=${EDITOR_RIG.path}`, `--chromium=${options.chromiumPath}`]),
      ...(options.untrusted ? ["--keep-workspace-trust"] : []),
    ],
    extensionTestsEnv: {
      SCOPEDIFF_TEST_AGENT_SOCKET: agentSocket,
      // The extension must not find this machine's Sublime, downloads or container engine.
      SCOPEDIFF_CACHE_DIR: at("cache"),
      DOCKER_HOST: `unix://${at("no-engine.sock")}`,
      ...(process.platform === "linux" && { HOME: at("home"), XDG_CONFIG_HOME: at("home", ".config") }),
    },
  }).finally(() => {
    server.close();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  });
  const endedEarly = ended.then(() => Promise.reject(new Error("The editor has closed.")));

  const [agent] = (await Promise.race([once(server, "connection"), endedEarly])) as [Socket];
  const address = debuggingAddress(desktopEditor ? at("data") : at("data", "chromium"));
  const browser = await chromium.connectOverCDP(await withoutNetworkEvents(address), { timeout: 120_000 });
  const page = browser.contexts()[0].pages()[0];
  if (!desktopEditor) await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  const call = connectTo(agent);
  return {
    page,
    folders,
    userData: at("data"),
    run: (body, ...args) => Promise.race([call(String(body), args), endedEarly]) as Promise<never>,
    async stop() {
      await browser.close();
      agent.end();
      await ended;
    },
  };
}

async function unpackExtension(root: string, scratch: string): Promise<void> {
  const vsix = join(scratch, "scopediff.vsix");
  await promisify(execFile)(process.execPath, [join(root, "scripts", "package-vsix.mjs"), vsix]);
  for (const [name, content] of Object.entries(unzipSync(readFileSync(vsix)))) {
    if (name.startsWith("extension/")) write(join(scratch, name), content);
  }
}

/** Chromium chooses a free port, and notes it in its profile. */
function debuggingAddress(profile: string): string {
  const [port, path] = readFileSync(join(profile, "DevToolsActivePort"), "utf8").split("\n");
  return `ws://127.0.0.1:${port}${path}`;
}

/** Playwright asks for every network event, and in code-server each message of the extension host is one. */
async function withoutNetworkEvents(address: string): Promise<ConnectOverCDPTransport> {
  const socket = new WebSocket(address);
  await once(socket, "open");
  const transport: ConnectOverCDPTransport = {
    send(message: { method?: string }) {
      const isUnwanted = message.method === "Network.enable";
      socket.send(JSON.stringify(isUnwanted ? { ...message, method: "Network.disable", params: {} } : message));
    },
    close: () => socket.close(),
  };
  socket.onmessage = ({ data }) => transport.onmessage?.(JSON.parse(String(data)) as object);
  socket.onclose = () => transport.onclose?.();
  return transport;
}

function connectTo(agent: Socket): (source: string, args: unknown[]) => Promise<unknown> {
  const waiting = new Map<number, (answer: { value?: unknown; error?: string }) => void>();
  let calls = 0;
  createInterface({ input: agent }).on("line", (line) => {
    const answer = JSON.parse(line) as { id: number };
    waiting.get(answer.id)?.(answer as never);
    waiting.delete(answer.id);
  });
  return (source, args) =>
    new Promise((resolve, reject) => {
      const id = calls++;
      waiting.set(id, ({ value, error }) => (error ? reject(new Error(`In the editor: ${error}`)) : resolve(value)));
      agent.write(`${JSON.stringify({ id, source, args })}\n`);
    });
}

function write(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
