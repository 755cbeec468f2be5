import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../core/errors";
import { isWithin } from "../files/paths";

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
