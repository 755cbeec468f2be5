import type { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { RootsListChangedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../core/errors";
import { isWithin } from "../../files/paths";
import type { Service } from "../../service/service";

/** The folders in which tools may read. */
export class Roots {
  private readonly realFolders: readonly string[];

  /** @param folders Absolute. Relative paths start at the working folder if that is among them, else at the first. */
  constructor(readonly folders: readonly string[]) {
    this.realFolders = folders.map(followLinks);
  }

  /** Whether a path lies inside, after following links. It need not exist. */
  hold(path: string): boolean {
    const real = followLinks(resolve(path));
    return this.realFolders.some((folder) => isWithin(folder, real));
  }

  /** The path to hand to the service. Throws if it lies outside. */
  confine(given: string): string {
    const path = this.hold(".") ? given : resolve(this.folders[0] ?? ".", given);
    if (this.hold(path)) return path;
    const allowed = `this server may read (${this.folders.join(", ") || "none"})`;
    const advice = "Pass the content as text, or add its folder to the client's roots.";
    throw new InputError("outside-roots", `${given} is outside the folders that ${allowed}. ${advice}`);
  }
}

function followLinks(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(followLinks(dirname(path)), basename(path));
}

/** Keeps the service in step with the client's roots and with the disk. */
export class McpSession {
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
