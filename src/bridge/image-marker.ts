import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomically } from "../files/atomic-write";
import { cacheDirectory } from "../files/cache-directory";

export const DEFAULT_SUBLIME_BUILD = "4200";

/** What the last `bridge build` made. Its presence is all that `auto` looks at for users who have built nothing. */
export interface BuiltImage {
  readonly image: string;
  /** The address of the engine that holds it. */
  readonly engine: string;
}

const FORMAT_VERSION = 1;

const markerPath = () => join(cacheDirectory(), "bridge", "image.json");

export function readBuiltImage(): BuiltImage | undefined {
  try {
    const { version, image, engine } = JSON.parse(readFileSync(markerPath(), "utf8")) as Record<string, unknown>;
    const isSound = version === FORMAT_VERSION && typeof image === "string" && typeof engine === "string";
    return isSound ? { image, engine } : undefined;
  } catch {
    return undefined;
  }
}

export function recordBuiltImage(built: BuiltImage): void {
  writeFileAtomically(markerPath(), `${JSON.stringify({ version: FORMAT_VERSION, ...built }, null, 2)}\n`);
}

export function imageTag(sublimeBuild: string): string {
  return `scopediff-sublime:${sublimeBuild}`;
}

/** The image that the user has asked for or built, if any. */
export function chosenImage(): string | undefined {
  return process.env.SCOPEDIFF_IMAGE || readBuiltImage()?.image;
}

export function imageToRun(): string {
  return chosenImage() ?? imageTag(DEFAULT_SUBLIME_BUILD);
}
