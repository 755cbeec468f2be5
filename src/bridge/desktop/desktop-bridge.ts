import { createHash } from "node:crypto";
import { InputError, messageOf } from "../../core/errors";
import { splitLines } from "../../core/lines";
import type { ResourcePath } from "../../core/reading";
import type { RequestLog, TrackedRequest } from "../../core/request-log";
import { Bridge, type BridgeOptions, type Question } from "../session/bridge";
import type { Connection } from "../session/connection";
import { faultIn, type CopiedPackages } from "../session/copied-packages";
import { checkMainThread, type Recovery } from "../session/recovery";
import type { SessionStart, SublimeSession } from "../session/session-slot";
import { findPlugin } from "./plugin";

/** They would disturb the user's own Sublime, or need the container's view from outside it. */
const CONTAINER_TOOLS = new Set(["restart_st", "inspect_environment", "dismiss_dialog", "update_resources"]);

export interface DesktopOptions extends BridgeOptions {
  /** Read at each connection. */
  readonly settings?: () => { readonly trusted?: boolean };
}

/** The user's running Sublime Text, through our plugin. Nothing here restarts it, stops it or presses its keys. */
export class DesktopBridge extends Bridge {
  constructor(protected override readonly options: DesktopOptions) {
    super("desktop", options);
  }

  /** Only connects again. */
  async restart(signal?: AbortSignal): Promise<void> {
    await this.stop();
    await this.start(signal);
  }

  protected async open({ signal, onLost }: SessionStart): Promise<SublimeSession> {
    if (this.options.settings?.().trusted === false) {
      throw new InputError(
        "untrusted-workspace",
        "Nothing from an untrusted workspace is sent to your Sublime Text. Trust it, or use the embedded reference.",
      );
    }
    const { url, token } = findPlugin();
    const [{ Connection, PROBE_SECONDS }, { StreamableHTTPClientTransport }] = await Promise.all([
      import("../session/connection"),
      import("@modelcontextprotocol/sdk/client/streamableHttp.js"),
    ]);
    const transport = new StreamableHTTPClientTransport(new URL(url), {
      requestInit: { headers: { Authorization: `Bearer ${token}` } },
    });
    const options = { seconds: PROBE_SECONDS, signal, onClose: onLost };
    const connection = await Connection.open(transport, options).catch((error: unknown) => {
      throw new InputError(
        "desktop-not-running",
        `Sublime's plugin does not answer at ${url} (${messageOf(error)}). Start Sublime Text, or restart it.`,
        { cause: error },
      );
    });
    const { log } = this.options;
    // The level is the plugin's own, shared by all its clients: it is changed only for a user who has asked for it.
    if (log.level === "DEBUG") await connection.setLogLevel(log.level);
    const collectLog = await followLog(connection, log);
    return { connection, facts: { address: url }, collectLog, close: () => connection.close() };
  }

  /**
   * The user's packages are never written to. A syntax that Sublime lacks, or has in another version, goes along with
   * the request, and so does each syntax between it and the one that is asked about.
   */
  protected async prepare({ args, packages }: Question<unknown>, request: TrackedRequest) {
    const session = await this.session();
    const { syntax, ...rest } = args;
    if (typeof syntax !== "string" || !packages.files.has(syntax)) return { session, args };
    const references = new (await import("../session/syntax-references")).SyntaxReferences(packages.files);
    const needed = references.reachedByPath(syntax);
    const digests = await session.connection.digests(needed, request.id);
    const differing = needed.filter((each) => digests && digests[each] !== digestOf(packages.files.get(each) ?? ""));
    const toSend = needed.filter((each) => references.reachedByPath(each).some((named) => differing.includes(named)));
    if (toSend.length === 0) return { session, args };
    for (const resource of toSend) await refuseUnfit(resource, packages);

    request.write("INFO", `Sublime does not have this version of ${differing.join(", ")}, so it is sent along.`);
    const files = Object.fromEntries(toSend.map((resource) => [resource, references.withFullPaths(resource)]));
    const standsAlone = !references.pathsIn(syntax).some((named) => toSend.includes(named));
    return { session, args: standsAlone ? { ...rest, syntax_yaml: files[syntax] } : { ...args, syntax_files: files } };
  }

  protected async sessionForTool(tool: string): Promise<SublimeSession> {
    if (!CONTAINER_TOOLS.has(tool)) return this.session();
    throw new InputError(
      "container-only",
      `${tool} is for the container. Scopediff never restarts your own Sublime Text or reaches round it.`,
    );
  }

  protected async recover(recovery: Recovery & { readonly session: SublimeSession }): Promise<void> {
    if (await checkMainThread(recovery)) return;
    // Sublime may have been restarted, or the plugin reloaded, on another port.
    await recovery.step("reconnect", "Connecting again", async () => {
      await this.slot.release(recovery.session);
      await this.session();
      if (this.status.mainThread?.responsive) return { recovered: true, detail: "Sublime answers again." };
      throw new InputError(
        "desktop-blocked",
        "Your Sublime Text is not responding. Close any dialog that it shows, or restart it yourself.",
      );
    });
  }
}

async function refuseUnfit(resource: ResourcePath, packages: CopiedPackages): Promise<void> {
  if (!resource.endsWith(".sublime-syntax")) {
    throw new InputError(
      "not-in-desktop-sublime",
      `Your Sublime Text does not have this version of ${resource}. Save it, and link its package into Sublime's ` +
        "Packages folder; or use the container, which copies packages in.",
    );
  }
  // A syntax that is being typed is often broken. Sublime opens a dialog for one that does not load, and some hang it.
  const fault = await faultIn(packages, resource);
  if (fault !== undefined) throw new InputError("broken-syntax", `${fault}\nIt was not sent to your Sublime Text.`);
}

/** Returns the function that fetches the plugin's lines from now on. */
async function followLog(connection: Connection, log: RequestLog): Promise<() => Promise<void>> {
  const toLog = log.reader("plugin");
  let after = (await connection.readLog(0))?.next ?? 0;
  return async () => {
    const from = after;
    const page = await connection.readLog(from);
    // Another request may have fetched the same lines meanwhile.
    if (page === undefined || after !== from) return;
    after = page.next;
    page.lines.forEach(toLog);
  };
}

function digestOf(text: string): string {
  return createHash("sha256").update(splitLines(text).join("\n")).digest("hex");
}
