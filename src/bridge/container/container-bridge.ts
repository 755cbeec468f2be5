import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { InputError, messageOf } from "../../core/errors";
import type { TrackedRequest } from "../../core/request-log";
import { Bridge, type BridgeOptions, type Question } from "../session/bridge";
import { packageNames, type CopiedPackages } from "../session/copied-packages";
import { climbLadder, RESTART_SECONDS, watchForDialogs, type Recovery } from "../session/recovery";
import type { SessionStart, SublimeSession } from "../session/session-slot";
import { errorOf, type CallOptions, type ToolAnswer, type ToolResult } from "../session/tool-result";
import { checkBuildOptions, chosenImage, imageToRun, type BuildOptions, type BuiltImage } from "./image-settings";
import type { Launch, RunningContainer } from "./launch";
import { parseMount, WORKSPACE_MOUNT, type Mount } from "./mounts";
import type { SentPackages } from "./package-updates";
import { connectToRuntime, socketPathOf, type ContainerRuntime } from "./runtime";

const LICENCE_MOUNT = "/opt/scopediff/License.sublime_license";

/** The bridge answers these without Sublime's main thread. Whoever calls them is dealing with dialogs already. */
const CONTROL_TOOLS = new Set(["health_check", "inspect_environment", "dismiss_dialog", "restart_st", "read_log"]);

export interface ContainerSettings {
  /** False keeps any container from starting. */
  readonly trusted?: boolean;
  /** The folder to mount, read-only. */
  readonly workspace?: string;
  /** Each is `HOST:CONTAINER`. */
  readonly mounts?: readonly string[];
  /** The user's `License.sublime_license`. */
  readonly licenseFile?: string;
  /** The kind of host, for the container's label. */
  readonly client?: string;
}

export interface ContainerOptions extends BridgeOptions {
  /** Read at each start. */
  readonly settings: () => ContainerSettings;
}

interface ContainerSession extends SublimeSession {
  /** The packages that were copied in before the start, each of which may hide a shipped one. */
  readonly startedWith: ReadonlySet<string>;
  packages: SentPackages;
}

/** Real Sublime Text in a container that belongs to this client. */
export class ContainerBridge extends Bridge<ContainerSession> {
  constructor(protected override readonly options: ContainerOptions) {
    super("container", options);
  }

  /** Whether `auto` should mean the container. For a user who has built no image, this touches no socket. */
  async isUsable(): Promise<boolean> {
    const image = chosenImage();
    if (image === undefined || this.options.settings().trusted === false) return false;
    if (this.slot.current) return true;
    try {
      const { findImage } = await import("./image");
      await findImage(await connectToRuntime(), image);
      return true;
    } catch (error) {
      this.options.log.write("WARNING", this.id, `auto means the embedded engine for now. ${messageOf(error)}`);
      return false;
    }
  }

  /** Show `LICENCE_NOTE` first. A container of the old image is stopped. */
  async build(options: BuildOptions = {}): Promise<BuiltImage> {
    checkBuildOptions(options);
    const description = { reference: this.id, operation: "build", signal: options.signal };
    return this.options.log.track(description, async (request) => {
      this.checkTrust();
      await this.stop();
      this.board.reset("building");
      try {
        const { buildImage } = await import("./image");
        const built = await buildImage(await connectToRuntime(), {
          ...options,
          onProgress: (progress) => {
            request.write(progress.step ? "INFO" : "DEBUG", progress.line);
            options.onProgress?.(progress);
          },
        });
        await this.stop();
        return built;
      } catch (error) {
        if (options.signal?.aborted) await this.stop();
        else this.board.fail(error);
        throw error;
      }
    });
  }

  /** Restarts Sublime, or the whole container if that does not work. */
  async restart(signal?: AbortSignal): Promise<void> {
    const session = this.slot.current;
    if (!session) return this.start(signal);
    await this.perform({ operation: "restart", signal }, async ({ id }, stopped) => {
      this.board.update({ state: "starting" });
      const { isError } = await session.connection.call("restart_st", {}, { request: id, seconds: RESTART_SECONDS });
      stopped.throwIfAborted();
      if (isError) await this.replace(session, session.packages.wanted);
      await this.slot.probe();
      if (this.slot.current) this.board.update({ state: "ready" });
    });
  }

  protected async open({ packages, signal, onLost }: SessionStart): Promise<ContainerSession> {
    this.checkTrust();
    const { log } = this.options;
    const { workspace, client = "cli" } = this.options.settings();
    const mounts = this.askedMounts();
    const [runtime, { findImage }] = await Promise.all([connectToRuntime(), import("./image")]);
    const { name: image, outdated } = await findImage(runtime, imageToRun());
    if (outdated) {
      log.write("WARNING", this.id, `${image} is from another version of Scopediff. Run \`scopediff bridge build\`.`);
    }
    const copied = await (await import("./package-updates")).holdBackBroken(await packages());
    const launch = { image, client, workspace, mounts, packages: copied, log, signal, onExit: onLost };
    const container = await this.launch(runtime, launch);
    const id = container.id.slice(0, 12);
    log.write("INFO", this.id, `Started ${id} from ${image} on ${runtime.name}, with ${copied.files.size} files.`);
    return {
      connection: container.connection,
      facts: { container: { id, image, engine: runtime.name } },
      startedWith: packageNames(copied.files.keys()),
      packages: copied,
      close: () => container.remove(),
    };
  }

  protected async prepare({ packages, args }: Question<unknown>, request: TrackedRequest) {
    const syntax = String(args.syntax);
    this.checkTrust();
    await (await import("./package-updates")).refuseIfBroken(syntax, packages);
    const session = await this.sessionWith(packages, request);
    const refusal = session.packages.refusals.get(syntax);
    if (refusal) throw refusal;
    return { session, args };
  }

  protected override async call(
    session: ContainerSession,
    tool: string,
    args: ToolAnswer,
    options: CallOptions,
    request: TrackedRequest,
  ): Promise<ToolResult> {
    const calling = super.call(session, tool, args, options, request);
    if (CONTROL_TOOLS.has(tool)) return calling;
    const answered = new AbortController();
    const recovery = { connection: session.connection, request: request.id, step: this.board.stepsFor(request) };
    const [result, hadDialog] = await Promise.all([
      calling.finally(() => answered.abort()),
      watchForDialogs(recovery, answered.signal),
    ]);
    if (hadDialog) request.markRecovered();
    const { code } = result.answer;
    if (hadDialog && code === "plain-text-fallback" && typeof args.syntax === "string") {
      // Every further document in this syntax would open the dialog again.
      session.packages.refusals.set(args.syntax, new InputError(code, errorOf(result)));
    }
    return result;
  }

  protected async sessionForTool(tool: string, request: TrackedRequest): Promise<ContainerSession> {
    // An update waits its turn, and tools must answer while a question hangs. Only snippets need the packages.
    if (tool !== "exec_sublime_python") return this.session();
    const packages = await this.options.packages();
    if (this.slot.current?.packages.wanted === packages) return this.session();
    return this.inTurn(() => this.sessionWith(packages, request));
  }

  protected recover(recovery: Recovery & { readonly session: ContainerSession }): Promise<void> {
    const { session } = recovery;
    return climbLadder(recovery, () => this.replace(session, session.packages.wanted));
  }

  private async sessionWith(wanted: CopiedPackages, request: TrackedRequest): Promise<ContainerSession> {
    this.checkTrust();
    const session = await this.session(wanted);
    if (session.packages.wanted === wanted) return session;
    const { holdBackBroken, updateWithUsers } = await import("./package-updates");
    const packages = await holdBackBroken(wanted, session.packages);
    if (await changesShippedPackages(session, packages, request)) {
      request.write("INFO", "The packages that replace Sublime's own have changed: replacing the container.");
      return this.replace(session, wanted);
    }
    const update = updateWithUsers(session.packages, packages);
    if (update) {
      const { isError } = await this.call(
        session,
        "update_resources",
        { ...update },
        { seconds: UPDATE_SECONDS },
        request,
      );
      if (isError) return this.replace(session, wanted);
    }
    session.packages = packages;
    return session;
  }

  private async replace(session: ContainerSession, packages: CopiedPackages): Promise<ContainerSession> {
    const { stopped } = this.slot;
    await this.slot.release(session);
    stopped.throwIfAborted();
    return this.session(packages);
  }

  /** Only Python snippets look at the workspace, so a runtime that cannot mount it is no reason to fail. */
  private async launch(runtime: ContainerRuntime, launch: Launch): Promise<RunningContainer> {
    const { launchContainer } = await import("./launch");
    const { workspace, mounts, log } = launch;
    // Podman would create a folder that is missing.
    const isThere = workspace !== undefined && existsSync(workspace) && socketPathOf(runtime.address) !== undefined;
    if (isThere && !mounts.some(({ container }) => container === WORKSPACE_MOUNT)) {
      const withWorkspace = [{ host: resolve(workspace), container: WORKSPACE_MOUNT }, ...mounts];
      try {
        return await launchContainer(runtime, { ...launch, mounts: withWorkspace });
      } catch (error) {
        if (!/mount|statfs/i.test(messageOf(error))) throw error;
        log.write("WARNING", this.id, `Starting without ${WORKSPACE_MOUNT}. ${messageOf(error)}`);
      }
    }
    return launchContainer(runtime, launch);
  }

  private askedMounts(): Mount[] {
    const settings = this.options.settings();
    const mounts = (settings.mounts ?? []).map(parseMount);
    const licence = settings.licenseFile || process.env.SCOPEDIFF_SUBLIME_LICENSE;
    if (!licence) return mounts;
    if (!existsSync(licence)) throw new InputError("bad-mount", `There is no Sublime licence file at ${licence}.`);
    return [...mounts, { host: resolve(licence), container: LICENCE_MOUNT }];
  }

  private checkTrust(): void {
    if (this.options.settings().trusted !== false) return;
    throw new InputError(
      "untrusted-workspace",
      "No container starts in an untrusted workspace. Trust the workspace, or use the embedded reference.",
    );
  }
}

/** The bridge waits for Sublime to notice the files, and restarts it if it does not. */
const UPDATE_SECONDS = 30 + RESTART_SECONDS;

/** Files can be updated in a running container, but a shipped package is hidden or shown only by a new start. */
async function changesShippedPackages(
  session: ContainerSession,
  packages: CopiedPackages,
  request: TrackedRequest,
): Promise<boolean> {
  if (packages.exclusive !== session.packages.exclusive) return true;
  if (packages.exclusive || packages.files === session.packages.files) return false;
  const [before, after] = [packageNames(session.packages.files.keys()), packageNames(packages.files.keys())];
  if ([...session.startedWith].some((name) => !after.has(name))) return true;
  const added = [...after].filter((name) => !before.has(name));
  if (added.length === 0) return false;
  const present = packageNames((await session.connection.resources("*", request.id)) ?? []);
  return added.some((name) => present.has(name));
}
