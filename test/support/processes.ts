import { execFile, type ExecFileOptions } from "node:child_process";
import { join } from "node:path";

export const projectRoot = join(__dirname, "../..");

export interface Finished {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end. `env` adds to this process's environment. */
export function run(program: string, args: string[], options: ExecFileOptions = {}): Promise<Finished> {
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, ...options.env };
  return new Promise((resolve, reject) => {
    execFile(program, args, { ...options, env, encoding: "utf8", maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      const status = error ? error.code : 0;
      if (typeof status === "number") resolve({ status, stdout, stderr });
      else reject(error);
    });
  });
}

/** Runs a step that must succeed, and gives its standard output. */
export async function outputOf(program: string, args: string[], options?: ExecFileOptions): Promise<string> {
  const { status, stdout, stderr } = await run(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}
