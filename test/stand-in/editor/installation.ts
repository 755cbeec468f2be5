import { homedir } from "node:os";
import { dirname, join } from "node:path";

/** The bundle lies in `sublime_text/dist/`. */
export const installFolder = dirname(__dirname);
export const dataFolder = join(process.env.XDG_CONFIG_HOME ?? join(homedir(), ".config"), "sublime-text");
export const packagesFolder = join(dataFolder, "Packages");
export const [python = "python3", openedPath] = process.argv.slice(2);

/** How long things take that Sublime does in the background: indexing, assigning a syntax, loading and saving a file. */
export const LAG_MS = 40;
