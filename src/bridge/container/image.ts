import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { InputError, messageOf } from "../../core/errors";
import { fileError } from "../../files/file-error";
import { shippedFiles } from "../../files/installation";
import {
  DEFAULT_SUBLIME_BUILD,
  imageTag,
  recordBuiltImage,
  type BuildOptions,
  type BuiltImage,
} from "./image-settings";
import { hasStatus, type ContainerRuntime } from "./runtime";
import { tarOf } from "./tar";

/** Holds a digest of the files that the image was built from. */
const SOURCES_LABEL = "scopediff.sources";

/** Enough of a failed build's output to hold the failing command's own message. */
const FAILURE_LINES = 8;

export interface Image {
  readonly name: string;
  /** Whether it was built from another version of the bridge and the plugin than this Scopediff ships. */
  readonly outdated: boolean;
}

export async function findImage(runtime: ContainerRuntime, name: string): Promise<Image> {
  try {
    const { Config } = await runtime.docker.getImage(name).inspect();
    const sources = (Config.Labels as Partial<Record<string, string>> | null)?.[SOURCES_LABEL];
    return { name, outdated: sources !== undefined && sources !== digestOf(shippedFiles("container")) };
  } catch (error) {
    if (!hasStatus(error, 404)) throw error;
    throw new InputError(
      "no-image",
      `${runtime.name} at ${runtime.address} has no image ${name}. Build it with \`scopediff bridge build\`.`,
    );
  }
}

/** Builds the image from the `container/` folder that ships with Scopediff, and makes it the one in use. */
export async function buildImage(runtime: ContainerRuntime, options: BuildOptions): Promise<BuiltImage> {
  const { sublimeBuild = DEFAULT_SUBLIME_BUILD, sha256, tarball, signal } = options;
  const files = shippedFiles("container");
  const labels = { [SOURCES_LABEL]: digestOf(files) };
  if (tarball !== undefined) files.set("install/local.tar", readTarball(tarball));
  const buildargs = {
    SUBLIME_BUILD: sublimeBuild,
    ...(sha256 !== undefined && { SUBLIME_SHA256: sha256.toLowerCase() }),
    ...(tarball !== undefined && { SUBLIME_URL: "file:///tmp/install/local.tar" }),
    ...options.buildArgs,
  };
  const built = { image: imageTag(sublimeBuild), engine: runtime.address };
  const recent: string[] = [];
  try {
    const output = await runtime.docker.buildImage(Readable.from([await tarOf(files)]), {
      t: built.image,
      buildargs,
      labels,
      forcerm: true,
      abortSignal: signal,
      ...(options.network !== undefined && { networkmode: options.network }),
    });
    for await (const line of buildOutput(output)) {
      if (recent.push(line) > FAILURE_LINES) recent.shift();
      const [, step, steps] = /^step (\d+)\/(\d+)/i.exec(line) ?? [];
      options.onProgress?.({ line, ...(step !== undefined && { step: { index: Number(step), of: Number(steps) } }) });
    }
    signal?.throwIfAborted();
    await findImage(runtime, built.image);
  } catch (error) {
    signal?.throwIfAborted();
    const cause = `The image could not be built: ${messageOf(error).trim()}`;
    const message = recent.length === 0 ? cause : [`${cause}\nThe last output was:`, ...recent].join("\n  ");
    throw new InputError("build-failed", message, { cause: error });
  }
  recordBuiltImage(built);
  return built;
}

/** The runtime reports a failed build as one more event of a successful response. */
async function* buildOutput(events: NodeJS.ReadableStream): AsyncGenerator<string> {
  let unfinished = "";
  for await (const json of createInterface({ input: events })) {
    if (json.trim() === "") continue;
    const event = JSON.parse(json) as { stream?: string; status?: string; progress?: string; error?: string };
    // Of a base image's download, only the milestones.
    const text = event.stream ?? (event.progress === undefined ? `${event.status ?? ""}\n` : "");
    const lines = (unfinished + text).split(/[\r\n]/);
    unfinished = lines.pop() ?? "";
    yield* lines.map((line) => stripVTControlCharacters(line)).filter((line) => line.trim() !== "");
    if (event.error !== undefined) throw new Error(event.error);
  }
}

function digestOf(files: ReadonlyMap<string, Buffer>): string {
  const hash = createHash("sha256");
  for (const [path, content] of files) hash.update(`${path}\0${content.length}\0`).update(content);
  return hash.digest("hex");
}

function readTarball(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError(error, "read", path);
  }
}
