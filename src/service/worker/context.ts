import type { LogLevel } from "../../bridge/log-line";
import type { BridgeId } from "../../bridge/status";
import type { Reference, ReferenceId } from "../../reference/reference";
import type { WorkerSettings } from "../sources";
import { hostReference, type Host } from "./host-reference";

/** What an operation may use. It outlives operations, so that what has been compiled is kept. */
export class WorkerContext {
  constructor(
    private readonly host: Host,
    readonly settings: WorkerSettings,
  ) {}

  reference(id: ReferenceId): Reference {
    return hostReference(this.host, id as BridgeId);
  }

  /** Adds a line to the log of the request in hand. */
  log(level: LogLevel, message: string): void {
    void this.host.$callEvent("log", level, message);
  }
}
