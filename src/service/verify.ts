import { RealSublime } from "../bridge/real-sublime";
import { allPackagesToCopy, packagesToCopy, type CopiedPackages } from "../bridge/session/copied-packages";
import type { BridgeId } from "../bridge/session/status";
import { tokenDifferences, type TokenDifference } from "../bridge/verify/token-differences";
import { PROBE_FILES, PROBES, verifyProbes, type ProbeVerdict } from "../bridge/verify/verify-probes";
import { InputError, isCancellation, unavailable } from "../core/errors";
import type { ResourcePath } from "../core/reading";
import { unpackReading } from "../worker/remote-reference";
import { findFiles, type BatchFile } from "./batch";
import type { Service } from "./service";

export interface VerifyRequest {
  readonly reference: BridgeId;
  readonly signal?: AbortSignal;
  readonly onProgress?: (text: string) => void;
}

export interface FilesRequest extends VerifyRequest {
  readonly paths: readonly string[];
  readonly syntax?: string;
}

export interface FileVerdict {
  readonly path: string;
  /** `skipped` is for a file in a folder that has no syntax. It and `error` come with a `reason`. */
  readonly status: "same" | "differs" | "skipped" | "error";
  readonly syntax?: ResourcePath;
  readonly differences?: readonly TokenDifference[];
  readonly reason?: string;
}

/** How the embedded engine's answers hold up against a real Sublime's. */
export interface Verification {
  readonly reference: BridgeId;
  readonly build: string;
  readonly files: readonly FileVerdict[];
  readonly questions: readonly ProbeVerdict[];
}

export async function verifyOpenQuestions(service: Service, request: VerifyRequest): Promise<Verification> {
  if (request.reference === "desktop") {
    throw new InputError(
      "container-only",
      "Some of the probes may hang Sublime, so they run only in the container. Name files to verify on the desktop.",
    );
  }
  const { sublime, build } = await readySublime(service, request, { files: PROBE_FILES, exclusive: false });
  const questions: ProbeVerdict[] = [];
  for await (const verdict of verifyProbes(sublime, request.signal)) {
    questions.push(verdict);
    request.onProgress?.(`Asked ${questions.length} of ${PROBES.length} questions`);
  }
  return { reference: request.reference, build, files: [], questions };
}

export async function verifyFiles(service: Service, request: FilesRequest): Promise<Verification> {
  const { reference, syntax, signal } = request;
  const targets = await findFiles(request.paths, { sources: service.sources, signal });
  const toCopy = reference === "container" ? allPackagesToCopy : packagesToCopy;
  const copied = toCopy(await service.packages({ syntaxFile: syntax }), (search) => service.workers.findFaults(search));
  const { sublime, build } = await readySublime(service, request, copied);

  const verify = async ({ name, path, error }: BatchFile): Promise<FileVerdict> => {
    if (error) throw error;
    const setup = await service.setupFor({ path, syntax }, "embedded");
    const embedded = await service.workers.run("readEmbedded", { name, setup }, { subject: name, signal });
    const real = await sublime.read({ lines: embedded.lines, syntax: embedded.syntax, signal });
    const differences = tokenDifferences(embedded.lines, real.tokens, unpackReading(embedded.reading).tokens);
    return {
      path: name,
      status: differences.length === 0 ? "same" : "differs",
      syntax: real.provenance.syntax,
      differences,
    };
  };

  const files: FileVerdict[] = [];
  for (const target of targets) {
    request.onProgress?.(`Verifying ${files.length + 1} of ${targets.length}: ${target.name}`);
    try {
      files.push(await verify(target));
    } catch (error) {
      if (isCancellation(error, signal)) throw error;
      const { status, reason } = unavailable(error);
      files.push({ path: target.name, status: target.found ? status : "error", reason });
    }
  }
  return { reference, build, files, questions: [] };
}

/** A Sublime that cannot start is one error, not one for each file. */
async function readySublime(
  service: Service,
  { reference, signal, onProgress }: VerifyRequest,
  copied: CopiedPackages,
) {
  const bridge = service.bridge.get(reference);
  onProgress?.("Waiting for Sublime…");
  await bridge.start(signal, copied);
  return { sublime: new RealSublime(bridge, copied), build: bridge.status.build ?? "" };
}
