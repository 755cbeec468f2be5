import { type ChildProcess, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dataFolder, installFolder, python } from "./installation";

const DIRECTIVE = /stand-in:(dialog|return-dialog|hang|stubborn-hang|kill-host|slow=([\d.]+))(:once)?/g;

export const X_WINDOW = join(installFolder, "Lib", "x_window.py");

/** The ways in which Sublime is known to stop answering. Each blocks this process's only thread. */
export class Faults {
  constructor(private readonly host: ChildProcess) {}

  /** Obeys the directives in a text that is about to be tokenized. */
  obey(text: string): void {
    for (const [directive, name, seconds, once] of text.matchAll(DIRECTIVE)) {
      if (once && !isFirstTime(directive)) continue;
      if (seconds) block(Number(seconds) * 1000);
      else if (name === "dialog") this.showDialog();
      else if (name === "return-dialog") this.showDialog(["Return"]);
      else if (name === "kill-host") this.host.kill("SIGKILL");
      else {
        if (name === "stubborn-hang") process.on("SIGTERM", () => {});
        block(Infinity);
      }
    }
  }

  /** Without a display, nobody can ever close it. */
  showDialog(keys = ["Escape", "Return"]): void {
    if (!process.env.DISPLAY) block(Infinity);
    spawnSync(python, [X_WINDOW, "Sublime Text", ...keys], { stdio: "ignore" });
  }
}

function block(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function isFirstTime(directive: string): boolean {
  const folder = join(dataFolder, "Local");
  if (existsSync(join(folder, directive))) return false;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, directive), "");
  return true;
}
