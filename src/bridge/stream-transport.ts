import { deserializeMessage, serializeMessage } from "@modelcontextprotocol/sdk/shared/stdio.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { createInterface } from "node:readline";
import type { Duplex, Readable } from "node:stream";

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

  constructor(private readonly process: AttachedProcess) {}

  start(): Promise<void> {
    createInterface({ input: this.process.stdout })
      .on("line", (line) => this.receive(line))
      .on("close", () => this.onclose?.());
    return Promise.resolve();
  }

  /** A write that fails closes the socket, and that fails every open request. */
  send(message: JSONRPCMessage): Promise<void> {
    this.process.socket.write(serializeMessage(message));
    return Promise.resolve();
  }

  close(): Promise<void> {
    this.process.socket.destroy();
    return Promise.resolve();
  }

  private receive(line: string): void {
    try {
      this.onmessage?.(deserializeMessage(line));
    } catch (error) {
      this.onerror?.(new Error(`The bridge wrote a line that is not JSON-RPC: ${line}`, { cause: error }));
    }
  }
}
