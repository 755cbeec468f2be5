import { deserializeMessage, serializeMessage } from "@modelcontextprotocol/sdk/shared/stdio.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { createInterface, type Interface } from "node:readline";
import type { Duplex, Readable } from "node:stream";
import { finished } from "node:stream/promises";

/** A process in a container: one socket, and its output already split in two. */
export interface AttachedProcess {
  readonly socket: Duplex;
  readonly stdout: Readable;
  readonly stderr: Readable;
}

/**
 * MCP's standard-input transport, over a container engine's socket. The SDK's own reader is not used: it refuses
 * messages over 10 MB and copies its whole buffer for each chunk, and the tokens of a large file come as one message.
 */
export class StreamTransport implements Transport {
  onclose?: () => void;
  onerror?: (error: Error) => void;
  onmessage?: (message: JSONRPCMessage) => void;

  private lines: Interface | undefined;

  /** @param lingerMilliseconds How long `close` reads on, so that what the process last logged is not lost. */
  constructor(
    private readonly process: AttachedProcess,
    private readonly lingerMilliseconds = 0,
  ) {}

  start(): Promise<void> {
    this.lines = createInterface({ input: this.process.stdout })
      .on("line", (line) => this.receive(line))
      .on("close", () => this.onclose?.());
    return Promise.resolve();
  }

  /** A write that fails closes the socket, and that fails every open request. */
  send(message: JSONRPCMessage): Promise<void> {
    this.process.socket.write(serializeMessage(message));
    return Promise.resolve();
  }

  /** Open requests fail at once. */
  async close(): Promise<void> {
    const { socket, stdout, stderr } = this.process;
    this.lines?.close();
    stdout.resume();
    socket.end();
    await finished(stderr, { signal: AbortSignal.timeout(this.lingerMilliseconds) }).catch(() => undefined);
    socket.destroy();
  }

  private receive(line: string): void {
    try {
      this.onmessage?.(deserializeMessage(line));
    } catch (error) {
      this.onerror?.(new Error(`The bridge wrote a line that is not JSON-RPC: ${line}`, { cause: error }));
    }
  }
}
