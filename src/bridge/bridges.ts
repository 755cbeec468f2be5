import { parseLogLevel } from "../core/log-line";
import type { RequestLog } from "../core/request-log";
import type { ReferenceId } from "../core/results";
import type { PackageSet } from "../packages/package-set";
import { ContainerBridge, type ContainerSettings } from "./container/container-bridge";
import { DesktopBridge } from "./desktop/desktop-bridge";
import { BridgeLogFiles } from "./logs";
import type { RealSublime } from "./real-sublime";
import type { Bridge } from "./session/bridge";
import { packagesToCopy, type CopiedPackages } from "./session/copied-packages";
import type { BridgeId } from "./session/status";
import type { FindFaults } from "./session/syntax-checks";

/** Starting or stopping the runtime is noticed within this time, and costs no round trip for each file. */
const AUTO_MILLISECONDS = 30_000;

export interface BridgesOptions {
  readonly log: RequestLog;
  readonly settings: () => ContainerSettings;
  /** The packages of this moment, with unsaved edits: the same object for as long as nothing changes. */
  readonly packages: () => Promise<PackageSet>;
  readonly findFaults: FindFaults;
}

/** A client's two real Sublimes. Until one is used, nothing is loaded, started or written. */
export class Bridges {
  readonly container: ContainerBridge;
  readonly desktop: DesktopBridge;
  private readonly logFiles: BridgeLogFiles;
  private auto: { readonly usable: Promise<boolean>; readonly until: number } | undefined;

  constructor(private readonly options: BridgesOptions) {
    const { log, settings } = options;
    const level = parseLogLevel(process.env.SUBLIME_MCP_LOG_LEVEL);
    if (level) log.setLevel(level);
    const packages = () => this.packagesToCopy();
    this.container = new ContainerBridge({ log, settings, packages });
    this.desktop = new DesktopBridge({ log, settings, packages });
    this.logFiles = new BridgeLogFiles(log, () => settings().mounts ?? []);
    this.container.onDidChange(({ state }) => {
      // A running container answers for itself, without a round trip.
      if (state === "ready" || state === "stopped" || state === "failed") this.auto = undefined;
    });
  }

  get(id: BridgeId): Bridge {
    return this[id];
  }

  /** What `auto` means now. */
  async resolveAuto(): Promise<ReferenceId> {
    if (this.options.settings().trusted === false) return "embedded";
    if (!this.auto || performance.now() > this.auto.until) {
      this.auto = { usable: this.container.isUsable(), until: performance.now() + AUTO_MILLISECONDS };
    }
    return (await this.auto.usable) ? "container" : "embedded";
  }

  /** @param packages Used in place of the current ones, such as those with an inline syntax laid over them. */
  async reference(id: BridgeId, packages?: PackageSet): Promise<RealSublime> {
    const { RealSublime } = await import("./real-sublime");
    return new RealSublime(this.get(id), await this.packagesToCopy(packages));
  }

  async dispose(): Promise<void> {
    await Promise.all([this.container.dispose(), this.desktop.dispose()]);
    this.logFiles.close();
  }

  private async packagesToCopy(packages?: PackageSet): Promise<CopiedPackages> {
    return packagesToCopy(packages ?? (await this.options.packages()), this.options.findFaults);
  }
}
