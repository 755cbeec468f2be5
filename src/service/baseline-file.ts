import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { applyBaseline, baselineEntries, formatBaseline, parseBaseline, type Baseline } from "../compare/baseline";
import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import type { ComparedFile, FileComparison } from "../core/results";
import { writeFileAtomically } from "../files/atomic-write";
import { portablePath } from "../files/paths";
import { readTextFile } from "../files/text";

/** A baseline on disk. Its paths start at its own folder, so it holds on every machine and from any working folder. */
export class BaselineFile {
  private constructor(
    readonly path: string,
    private known: Baseline,
  ) {}

  /** Throws an `InputError` for a file that is no baseline, so that nothing else is ever overwritten. */
  static open(path: string, { create = false } = {}): BaselineFile {
    const text = existsSync(path) ? readTextFile(path).text : "";
    if (text.trim() !== "") return new BaselineFile(path, parseBaseline(text, path));
    if (create) return new BaselineFile(path, new Map());
    throw new InputError("no-baseline", `There is no baseline in ${path}. Add --update-baseline to write one.`);
  }

  /** Records the findings of the files that were compared. Other files keep theirs, for as long as they exist. */
  update(files: readonly FileComparison[]): void {
    const updated = new Map([...this.known].filter(([key]) => existsSync(resolve(dirname(this.path), key))));
    for (const file of files) {
      if (file.status === "compared") updated.set(this.keyOf(file), baselineEntries(file.findings, linesOf(file)));
    }
    writeFileAtomically(this.path, formatBaseline(updated));
    this.known = updated;
  }

  /** The results with only the new findings, and how many of the known ones no longer occur in these files. */
  apply(files: readonly FileComparison[]): { files: FileComparison[]; mended: number } {
    let mended = 0;
    const filtered = files.map((file) => {
      if (file.status !== "compared") return file;
      const applied = applyBaseline(file.findings, linesOf(file), this.known.get(this.keyOf(file)));
      // A kind that this run did not list may well be there still.
      for (const { kind, count } of applied.unused) if (file.listedKinds.includes(kind)) mended += count;
      return { ...file, findings: applied.findings, baselined: file.findings.length - applied.findings.length };
    });
    return { files: filtered, mended };
  }

  /** macOS and Linux can spell one accented name in two ways. */
  private keyOf({ path }: ComparedFile): string {
    return portablePath(dirname(this.path), path).normalize();
  }
}

/** Only the lines round the starts of findings, which are all that a baseline looks at. */
function linesOf({ excerpts }: ComparedFile): Lines {
  return Object.assign<string[], object>([], excerpts);
}
