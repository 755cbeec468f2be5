import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors";
import { writeFileAtomically } from "../../files/atomic-write";
import { isFileFailure } from "../../files/file-error";
import { cacheDirectory } from "../../files/machine";

export const DEFAULT_SUBLIME_BUILD = "4200";

/** What the last `bridge build` made. Its presence is all that `auto` looks at for users who have built nothing. */
export interface BuiltImage {
  readonly image: string;
  /** The address of the container runtime that holds it. Released files and JSON output give it this name. */
  readonly engine: string;
}

const FORMAT_VERSION = 1;

const markerPath = () => join(cacheDirectory(), "bridge", "image.json");

export function readBuiltImage(): BuiltImage | undefined {
  try {
    const { version, image, engine } = Object(JSON.parse(readFileSync(markerPath(), "utf8"))) as Record<
      string,
      unknown
    >;
    const isValid = version === FORMAT_VERSION && typeof image === "string" && typeof engine === "string";
    return isValid ? { image, engine } : undefined;
  } catch (error) {
    if (isFileFailure(error) || error instanceof SyntaxError) return undefined;
    throw error;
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

/** Every host shows this before it builds the image. */
export const LICENCE_NOTE =
  "This downloads Sublime Text from Sublime HQ into an image on your own machine. Sublime Text is commercial " +
  "software: it may be evaluated for free, and continued use needs a licence (https://www.sublimehq.com/eula). " +
  "Do not publish the image.";

export interface BuildOptions {
  /** Such as "4200". */
  readonly sublimeBuild?: string;
  /** Of Sublime's tarball. Needed unless container/install/SHA256SUMS lists the build. */
  readonly sha256?: string;
  /** A copy of Sublime's tarball, to use in place of the download. */
  readonly tarball?: string;
  /** Further arguments of the Dockerfile. */
  readonly buildArgs?: Readonly<Record<string, string>>;
  /** The network that the build's commands use. */
  readonly network?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: BuildProgress) => void;
}

export interface BuildProgress {
  /** A line of the build's output. */
  readonly line: string;
  /** Given with the line that starts a step of the Dockerfile. `index` counts from 1. */
  readonly step?: { readonly index: number; readonly of: number };
}

export function checkBuildOptions({ sublimeBuild, sha256 }: BuildOptions): void {
  if (sublimeBuild !== undefined && !/^4\d{3}$/.test(sublimeBuild)) {
    throw new InputError(
      "bad-build",
      `"${sublimeBuild}" is not a build of Sublime Text 4. Give a number such as 4200.`,
    );
  }
  if (sha256 !== undefined && !/^[\da-f]{64}$/i.test(sha256)) {
    throw new InputError("bad-build", `"${sha256}" is not a SHA-256 checksum, which has 64 hexadecimal digits.`);
  }
}
