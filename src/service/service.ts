import { Listeners } from "../bridge/listeners";
import { RequestLog } from "../bridge/request-log";
import type { ReferenceId } from "../reference/reference";
import type { DocumentDescription, OpenDocument } from "./documents/open-document";
import type { ServiceOptions } from "./options";
import type { Placement } from "./threads/pool";
import type { InputOf, OperationName, OutputOf } from "./worker/operations";

export interface RunOptions extends Placement {
  /** The file or syntax that the request is about, for the log. */
  readonly subject?: string;
}

/** The use cases that every host calls. Making one costs nothing: threads, packages and Sublime start on first use. */
export class Service {
  /** Recent requests, with their times and log lines. */
  readonly log = new RequestLog();
  private readonly changes = new Listeners();

  constructor(public options: ServiceOptions = {}) {}

  /** Replaces all the options. */
  declare configure: (options: ServiceOptions) => void;

  /** Unsaved text that stands in for a syntax, grammar or configuration file. `undefined` goes back to the disk. */
  declare setOverlay: (path: string, text: string | undefined) => void;

  /** Says that these files were created, changed or deleted. With no paths, everything is looked for again. */
  declare filesChanged: (paths?: readonly string[]) => void;

  /** Whether a change to this file can change results. */
  declare isSource: (path: string) => boolean;

  /** Fires when earlier results may no longer hold. Returns the function that unsubscribes. */
  onDidChange(listener: () => void): () => void {
    return this.changes.add(listener);
  }

  declare open: (document: DocumentDescription) => OpenDocument;

  /** The text of a `Packages/` resource. */
  declare readResource: (resource: string) => Promise<string | undefined>;

  /** Who answers for Sublime now, with `auto` settled. */
  declare reference: () => Promise<ReferenceId>;

  /** Runs an operation in a worker, under the time and memory limits. Calls made together are spread over workers. */
  declare run: <Name extends OperationName>(
    operation: Name,
    input: InputOf<Name>,
    options?: RunOptions,
  ) => Promise<OutputOf<Name>>;

  declare dispose: () => Promise<void>;
}
