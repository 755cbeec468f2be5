import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type Files, writeFiles } from "../support/folders";
import { buildStandIn, type Shipped } from "./build";

export interface DesktopOptions {
  /** The user's home folder. By default a new one, which `stop` removes. */
  readonly home?: string;
  /** A folder or a `.sublime-project` file to open. By default an empty folder. */
  readonly project?: string;
  readonly shipped?: Shipped;
  /** Loose files, by their path in the packages folder. */
  readonly packages?: Files;
  /** The plugin's settings. Unless they say otherwise, it takes any free port and never the default one. */
  readonly settings?: Record<string, unknown>;
}

export interface Desktop {
  readonly home: string;
  readonly dataDirectory: string;
  readonly portFile: string;
  readonly url: string;
  readonly token: string;
  readonly pid: number;
  /** Runs Python on the main thread, as the user can in Sublime's console, and gives the value of the last line. */
  console<T = unknown>(code: string): Promise<T>;
  stop(): Promise<void>;
}

const START_MS = 60_000;

/** The stand-in as a user's own Sublime, with no display. The plugin is installed unless `home` already has it. */
export async function startDesktop(options: DesktopOptions = {}): Promise<Desktop> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "stand-in-")));
  const home = options.home ?? join(folder, "home");
  const dataDirectory = join(home, ".config", "sublime-text");
  const packages = join(dataDirectory, "Packages");
  const portFile = join(dataDirectory, "Local", "scopediff-port.json");
  const consolePath = join(folder, "console.sock");

  const settings = JSON.stringify({ port_range: [0, 0], ...options.settings });
  writeFiles(packages, { ...options.packages, "User/Scopediff.sublime-settings": settings });
  if (!existsSync(join(packages, "Scopediff"))) {
    cpSync(join(__dirname, "../../container/Scopediff"), join(packages, "Scopediff"), { recursive: true });
  }
  rmSync(portFile, { force: true });
  mkdirSync(join(folder, "empty"));

  const launcher = join(await buildStandIn(folder, options.shipped), "sublime_text");
  const editor = spawn(launcher, ["--foreground", options.project ?? join(folder, "empty")], {
    env: { ...process.env, DISPLAY: "", XDG_CONFIG_HOME: join(home, ".config"), STAND_IN_CONSOLE: consolePath },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(editor, "exit");

  async function stop() {
    editor.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }

  async function console<T>(code: string): Promise<T> {
    const reply = JSON.parse(await text(connect({ path: consolePath, allowHalfOpen: true }).end(code)));
    if ("error" in reply) throw new Error(reply.error);
    return reply.value;
  }

  const deadline = Date.now() + START_MS;
  while (!existsSync(portFile) || !(await console("bool(sublime.windows())"))) {
    if (Date.now() > deadline || editor.exitCode !== null) {
      const output = await console("console_output, call('application', 'status')").catch(String);
      await stop();
      throw new Error(`The plugin did not start in the stand-in: ${String(output)}`);
    }
    await sleep(50);
  }
  const { url, token, pid } = JSON.parse(readFileSync(portFile, "utf8"));
  return { home, dataDirectory, portFile, url, token, pid, console, stop };
}
