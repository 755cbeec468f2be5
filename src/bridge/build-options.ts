import { InputError } from "../core/errors";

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
