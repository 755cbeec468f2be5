import { EnvHttpProxyAgent, interceptors, request } from "undici";
import { InputError, messageOf } from "../core/errors";
import { MAX_ARCHIVE_BYTES } from "../core/limits";
import { formatSize } from "../files/file-error";

export interface DownloadOptions {
  /** A proxy's URL. By default `HTTPS_PROXY` and `HTTP_PROXY` name it. `NO_PROXY` applies either way. */
  readonly proxy?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  /** `total` is undefined if the server does not say. */
  readonly onProgress?: ((received: number, total: number | undefined) => void) | undefined;
}

/** GitHub makes an archive when it is asked for one, which takes a few seconds. A minute of silence is a failure. */
const SILENCE_MS = 60_000;

const MAX_REDIRECTS = 5;

/** Rejects with the signal's reason if it is aborted, and otherwise with the `InputError` `download-failed`. */
export async function download(url: string, { proxy, signal, onProgress }: DownloadOptions): Promise<Buffer> {
  let agent: EnvHttpProxyAgent | undefined;
  let isMissing = false;
  try {
    agent = new EnvHttpProxyAgent(proxy ? { httpProxy: proxy, httpsProxy: proxy } : {});
    const { statusCode, headers, body } = await request(url, {
      dispatcher: agent.compose(interceptors.redirect({ maxRedirections: MAX_REDIRECTS })),
      headers: { "user-agent": "scopediff" },
      headersTimeout: SILENCE_MS,
      bodyTimeout: SILENCE_MS,
      signal,
    });
    if (statusCode !== 200) {
      await body.dump();
      isMissing = statusCode === 404;
      throw new Error(`the server answered with status ${statusCode}`);
    }
    const total = Number(headers["content-length"]) || undefined;
    const chunks: Buffer[] = [];
    let received = 0;
    for await (const chunk of body as AsyncIterable<Buffer>) {
      received += chunk.length;
      if ((total ?? received) > MAX_ARCHIVE_BYTES)
        throw new Error(`it is larger than ${formatSize(MAX_ARCHIVE_BYTES)}`);
      chunks.push(chunk);
      onProgress?.(received, total);
    }
    return Buffer.concat(chunks);
  } catch (cause) {
    signal?.throwIfAborted();
    const lines = [
      `Cannot download ${withoutCredentials(url)}: ${reasonOf(cause)}.`,
      isMissing
        ? "Check the name and the version. A private repository cannot be downloaded."
        : "Behind a proxy, set HTTPS_PROXY.",
      "Or fetch the file another way, and give it to `scopediff packages install` with --from FILE.",
    ];
    throw new InputError("download-failed", lines.join("\n"), { cause });
  } finally {
    await agent?.destroy();
  }
}

export function withoutCredentials(url: string): string {
  return url.replace(/\/\/[^/]*@/, "//");
}

/** A host with several addresses fails with one error for each, and no message of its own. */
function reasonOf(error: unknown): string {
  return messageOf(error instanceof AggregateError ? error.errors[0] : error);
}
