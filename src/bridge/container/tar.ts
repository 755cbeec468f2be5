import { posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { pack } from "tar-stream";

/** A tar archive that any user can read and run, with an entry for each folder so that the same goes for those. */
export function tarOf(files: Iterable<readonly [path: string, content: string | Buffer]>): Promise<Buffer> {
  const archive = pack();
  const folders = new Set(["."]);
  const addFolder = (name: string) => {
    if (folders.has(name)) return;
    addFolder(posix.dirname(name));
    folders.add(name);
    archive.entry({ name, type: "directory", mode: 0o755 });
  };
  for (const [name, content] of files) {
    addFolder(posix.dirname(name));
    // npm and .vsix archives do not keep the executable bit of the scripts in container/.
    archive.entry({ name, mode: 0o755 }, content);
  }
  archive.finalize();
  return buffer(archive);
}
