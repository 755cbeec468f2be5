// The editor process. Its one thread is Sublime's main thread: while it is blocked, so is every call to the API.
import { spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";
import { loadOniguruma } from "../../../src/files/installation";
import { Application } from "./application";
import { Faults, X_WINDOW } from "./faults";
import { installFolder, python } from "./installation";
import { View } from "./view";
import { Window } from "./window";

async function main() {
  if (existsSync("/proc/self/comm")) writeFileSync("/proc/self/comm", "sublime_text");
  await loadOniguruma();
  if (process.env.DISPLAY) {
    // Like any GTK program, the editor ends with its display.
    const title = `untitled - Sublime Text (${process.getuid?.() === 0 ? "SUDO / " : ""}UNREGISTERED)`;
    spawn(python, [X_WINDOW, title], { stdio: ["pipe", "ignore", "ignore"] }).on("exit", () => process.exit(1));
  }

  const script = join(installFolder, "Lib", "plugin_host.py");
  const host = spawn(python, ["-B", script], { stdio: ["pipe", "ignore", "inherit", "pipe"] });
  const line = (host.stdio[3] as Duplex).on("error", () => {});
  const application = new Application(new Faults(host));
  const window = new Window(application);
  // The editor outlives a plugin host that has died.
  setInterval(() => {}, 60_000);

  const requests = createInterface({ input: line, crlfDelay: Infinity }).on("error", () => {});
  requests.on("line", (request) => {
    const [target, method, args] = JSON.parse(request) as [string | number, string, unknown[]];
    application.resources.refresh();
    // Calls on a view that has been closed give empty answers.
    const receiver = { application, window }[target] ?? window.view(Number(target)) ?? new View(application);
    try {
      line.write(`${JSON.stringify({ value: Reflect.apply(Reflect.get(receiver, method), receiver, args) })}\n`);
    } catch (error) {
      line.write(`${JSON.stringify({ error: error instanceof Error ? error.stack : error })}\n`);
    }
  });
}

void main();
