import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";

const ROOT = join(__dirname, "../..");

/** A folder that holds the example language's syntax, grammar, test and sample. */
export const EXAMPLES = join(ROOT, "examples");

export interface ClientOptions {
  readonly env: Readonly<Record<string, string>>;
  readonly cwd?: string;
  readonly input?: string;
}

export interface Ending {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Client {
  readonly process: ChildProcess;
  readonly pid: number;
  readonly ended: Promise<Ending>;
}

/** Starts the built command. The test can watch and kill it while it runs. */
export function startClient(args: readonly string[], { env, cwd = EXAMPLES, input = "" }: ClientOptions): Client {
  const child = spawn(process.execPath, [join(ROOT, "dist/cli.mjs"), ...args], {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
  });
  child.stdin.end(input);
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]).then(
    ([[status], stdout, stderr]): Ending => ({ status, stdout, stderr }),
  );
  return { process: child, pid: child.pid ?? 0, ended };
}

/** The command's JSON result. If there is none, the error shows what it printed instead. */
export function jsonOf({ stdout, stderr }: Ending) {
  if (stdout === "") throw new Error(`The command printed no result: ${stderr}`);
  return JSON.parse(stdout);
}
