import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { CompareJson } from "../../src/report/json";
import { TOY_PROJECT } from "../service/toy";
import { temporaryFolder, type Files } from "../support/folders";
import { projectRoot } from "../support/processes";

export interface Launch {
  readonly cwd?: string;
  readonly input?: string | Uint8Array;
  readonly env?: NodeJS.ProcessEnv;
}

export function start(args: readonly string[], { cwd, input, env }: Launch = {}) {
  const child = spawn(process.execPath, [join(projectRoot, "dist/cli.mjs"), ...args], {
    cwd,
    env: { ...process.env, NO_COLOR: "", FORCE_COLOR: "", ...env },
  });
  // A command may refuse its input before it has read all of it.
  child.stdin.on("error", () => undefined).end(input);
  return child;
}

/** Runs the built command, as a user would. */
export async function scopediff(args: readonly string[], launch?: Launch) {
  const child = start(args, launch);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status: status as number, stdout, stderr };
}

export async function compareAsJson(args: readonly string[], launch?: Launch) {
  const { stdout, ...rest } = await scopediff(["compare", "--format", "json", ...args], launch);
  if (stdout === "") throw new Error(`No result, and status ${rest.status}: ${rest.stderr}`);
  const { files } = JSON.parse(stdout) as CompareJson;
  return { ...rest, files, byPath: Object.fromEntries(files.map((file) => [file.path, file])) };
}

/** The toy language's repository, with these files. Its `home` has no editor installed. */
export function toyProject(files: Files = {}, env?: NodeJS.ProcessEnv): Required<Pick<Launch, "cwd" | "env">> {
  const home = temporaryFolder();
  return { cwd: temporaryFolder({ ...TOY_PROJECT, ...files }), env: { HOME: home, USERPROFILE: home, ...env } };
}
