// A language's own parser, as a command of the user's, for `audit`. Neither editor can tell valid code from broken: both forgive.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { stripVTControlCharacters } from "node:util";
import pLimit, { type LimitFunction } from "p-limit";
import { standingOf } from "../audit/rank";
import type { AuditGroup, LanguageAudit, ParserVerdict } from "../audit/results";
import { InputError } from "../core/errors";
import { DEFAULT_SECONDS_PER_FILE, MAX_TIMER_MILLISECONDS } from "../core/limits";
import { defaultJobs } from "../worker/workers";
import type { Service } from "./service";

interface ParserSettings {
  readonly language: string;
  /** For the shell. It gets the text as its input, and `{}` stands for a file that holds the text. */
  readonly command: string;
  readonly folder: string | undefined;
  readonly jobs: number;
  readonly seconds: number;
  readonly signal: AbortSignal | undefined;
}

const FILE_IN_ANY_QUOTES = /(["']?)\{\}\1/g;

/** Only a language that passes unknown text through takes this. */
const NONSENSE = "}]) ?< ,= ([{ \"'`\n";

/** A POSIX shell's statuses for a program that it cannot run or find. */
const NOT_RUN = [126, 127];

const MAX_COMPLAINT_LENGTH = 200;
const MAX_OUTPUT_LENGTH = 100_000;
const IS_WINDOWS = process.platform === "win32";

interface Parsers {
  readonly byLanguage: ReadonlyMap<string, Parser>;
  /** The names that stand for no language. */
  readonly unknown: readonly string[];
}

/** A command can run anything, so an untrusted workspace has none. */
export async function parsersOf({ sources, workers }: Service, signal: AbortSignal | undefined): Promise<Parsers> {
  const { parsers = {}, trusted = true, workspace, jobs = defaultJobs(), secondsPerFile } = sources.options;
  const shared = { folder: workspace?.[0], jobs, seconds: secondsPerFile ?? DEFAULT_SECONDS_PER_FILE, signal };
  const names = trusted ? Object.keys(parsers) : [];
  const ids = await workers.run("languageIds", names, { signal });
  const parserOf = (name: string) => new Parser({ ...shared, language: name, command: parsers[name] ?? "" });
  return {
    byLanguage: new Map([...ids].map(([name, id]) => [id, parserOf(name)])),
    unknown: names.filter((name) => !ids.has(name)),
  };
}

export async function parserNotes(
  { byLanguage, unknown }: Parsers,
  audits: readonly LanguageAudit[],
): Promise<string[]> {
  const isUnvouched = (group: AuditGroup) => group.isFromTest && !group.parser && standingOf(group) === "likely";
  const lacking = audits.find(({ groups }) => groups.some(isUnvouched))?.vscode.language;
  const advice =
    `Sublime's tests hold broken code that they do not mark, and only a parser of ${lacking} can set it aside. ` +
    `Name one with --parser "${lacking}=COMMAND". The editor has the setting scopediff.parsers.`;
  const faults = await Promise.all([...byLanguage.values()].map((parser) => parser.notes()));
  const unused = unknown.map((name) => `VS Code knows no language "${name}" here, so its parser was not used.`);
  return [...unused, ...faults.flat(), ...(lacking === undefined ? [] : [advice])];
}

interface Run {
  readonly status: number;
  readonly complaint: string | undefined;
}

export class Parser {
  private readonly limit: LimitFunction;
  private readonly verdicts = new Set<boolean>();
  private extension = "";
  private isFound: Promise<void> | undefined;
  private timedOut: InputError | undefined;

  constructor(private readonly settings: ParserSettings) {
    this.limit = pLimit(settings.jobs);
  }

  /** @param extension For the file, since some parsers tell a dialect by it. Throws `InputError`. */
  async verdictOn(text: string, extension: string): Promise<ParserVerdict> {
    this.extension = extension;
    await (this.isFound ??= this.requireProgram());
    const { status, complaint } = await this.limit(() => this.run(text, extension));
    this.verdicts.add(status === 0);
    return status === 0 ? { accepts: true } : { accepts: false, complaint };
  }

  /** A wrong command most often shows in giving every text the same verdict. */
  async notes(): Promise<string[]> {
    if (this.verdicts.size !== 1) return [];
    if (this.verdicts.has(false)) return [this.sentence("rejects every sample. Check that it takes valid code.")];
    if ((await this.run(NONSENSE, this.extension)).status !== 0) return [];
    const advice = `It must read its input, or the file that {} stands for, and fail on broken code.`;
    return [this.sentence(`accepts every sample, and nonsense too. ${advice}`)];
  }

  /** With no text, since some parsers give a syntax error the status of a missing program. */
  private async requireProgram(): Promise<void> {
    const { status, complaint = `status ${status}` } = await this.run("", this.extension);
    if (!NOT_RUN.includes(status)) return;
    throw this.failure(`could not be run (${complaint}). Try it in a terminal.`);
  }

  private async run(text: string, extension: string): Promise<Run> {
    // A command that hangs would otherwise be waited for once for each sample.
    if (this.timedOut) throw this.timedOut;
    this.settings.signal?.throwIfAborted();
    const temporary = await mkdtemp(join(tmpdir(), "scopediff-sample-"));
    try {
      const path = join(temporary, `sample${extension.replace(/[^\w.-]/g, "")}`);
      await writeFile(path, text);
      const { status, output } = await this.runOn(path);
      return { status, complaint: complaintIn(output.replaceAll(temporary + sep, "")) };
    } finally {
      await rm(temporary, { recursive: true, force: true });
    }
  }

  private async runOn(path: string): Promise<{ status: number; output: string }> {
    const { folder: cwd, seconds, signal } = this.settings;
    const quoted = IS_WINDOWS ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
    // Node's own pipe is a socket, which some programs cannot read. The command may end in a comment.
    const command = `(${this.settings.command.replace(FILE_IN_ANY_QUOTES, () => quoted)}${IS_WINDOWS ? "" : "\n"}) < ${quoted}`;
    const timeout = AbortSignal.timeout(Math.min(Math.ceil(seconds * 1000), MAX_TIMER_MILLISECONDS));
    const stop = signal ? AbortSignal.any([timeout, signal]) : timeout;
    stop.throwIfAborted();
    const child = spawn(command, { cwd, shell: true, detached: !IS_WINDOWS, windowsHide: true });
    let output = "";
    for (const stream of [child.stderr, child.stdout]) {
      stream.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(0, MAX_OUTPUT_LENGTH)));
    }
    try {
      const [status, ending] = (await once(child, "close", { signal: stop })) as [number | null, string];
      if (status === null) throw this.failure(`was ended by ${ending}. Try it in a terminal.`);
      return { status, output };
    } catch (error) {
      if (!stop.aborted) throw error;
      endWithChildren(child);
      signal?.throwIfAborted();
      const problem = `gave no answer within ${seconds} s. It must check the code, and not run it.`;
      throw (this.timedOut = this.failure(problem));
    }
  }

  private failure(predicate: string): InputError {
    return new InputError("bad-parser", this.sentence(predicate));
  }

  private sentence(predicate: string): string {
    return `The parser for ${this.settings.language}, "${this.settings.command}", ${predicate}`;
  }
}

/** Ending only the shell would leave the parser running. */
function endWithChildren({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  if (IS_WINDOWS) return void spawn("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
  try {
    process.kill(-pid, "SIGKILL");
  } catch {
    // They have just ended by themselves.
  }
}

/** Parsers print places, excerpts and stack traces round the sentence that matters. */
function complaintIn(output: string): string | undefined {
  const lines = stripVTControlCharacters(output).split("\n");
  const line = lines.find((each) => /error\b/i.test(each)) ?? lines.find((each) => each.trim() !== "");
  return line?.trim().slice(0, MAX_COMPLAINT_LENGTH);
}
