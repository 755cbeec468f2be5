import type { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { RootsListChangedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { fileURLToPath } from "node:url";
import type { Service } from "../service/service";
import { Roots } from "./roots";

/** Keeps the service in step with the client's roots and with the disk. */
export class Session {
  private roots: Promise<Roots> | undefined;

  /** @param rootsAreWorkspace False if the user has said where their own syntaxes and grammars are. */
  constructor(
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- `McpServer` offers roots only through this class.
    private readonly server: Server,
    readonly service: Service,
    private readonly rootsAreWorkspace: boolean,
  ) {
    server.setNotificationHandler(RootsListChangedNotificationSchema, () => {
      this.roots = undefined;
    });
  }

  /** An agent edits a syntax and asks again at once. A file watcher would be too late, so every call looks afresh. */
  async begin(): Promise<Roots> {
    this.roots ??= this.askForRoots();
    try {
      const roots = await this.roots;
      this.service.sources.filesChanged();
      return roots;
    } catch (error) {
      this.roots = undefined;
      throw error;
    }
  }

  private async askForRoots(): Promise<Roots> {
    const listed = this.server.getClientCapabilities()?.roots ? (await this.server.listRoots()).roots : [];
    if (listed.length === 0) return new Roots([process.cwd()]);
    const folders = listed.map(({ uri }) => fileURLToPath(uri));
    if (this.rootsAreWorkspace) this.service.sources.configure({ ...this.service.sources.options, workspace: folders });
    return new Roots(folders);
  }
}
