import { deserializeMessage, serializeMessage } from "@modelcontextprotocol/sdk/shared/stdio.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import type Docker from "dockerode";
import { createInterface, type Interface } from "node:readline";
import { PassThrough, type Duplex, type Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { dial } from "./runtime";

/** A process in a container: one socket, and its output already split in two. */
export interface AttachedProcess {
  readonly socket: Duplex;
  readonly stdout: Readable;
  readonly stderr: Readable;
}

/**
 * MCP's standard-input transport, over a container runtime's socket. The SDK's own reader is not used: it refuses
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

/** Attaches to the container's main process. When this socket closes, so does the process's standard input. */
export async function attachToContainer(docker: Docker, id: string): Promise<AttachedProcess> {
  // dockerode's own `attach` sends its options as a JSON body, which the runtime hands on as standard input.
  const request = {
    path: `/containers/${id}/attach?`,
    method: "POST",
    options: { stream: true, stdin: true, stdout: true, stderr: true },
    file: Buffer.alloc(0),
    hijack: true,
    isStream: true,
    statusCodes: { 200: true, 404: "no such container", 500: "server error" },
  };
  return splitOutput(docker, await dial<Duplex>(docker, request));
}

/** Runs another process in the container. */
export async function executeInContainer(docker: Docker, id: string, command: string[]): Promise<AttachedProcess> {
  const streams = { AttachStdin: true, AttachStdout: true, AttachStderr: true };
  const execution = await docker.getContainer(id).exec({ Cmd: command, ...streams });
  return splitOutput(docker, await execution.start({ hijack: true, stdin: true }));
}

function splitOutput(docker: Docker, socket: Duplex): AttachedProcess {
  const stdout = new PassThrough();
  const stderr = new PassThrough();
  docker.modem.demuxStream(socket, stdout, stderr);
  socket.on("error", () => socket.destroy());
  socket.on("end", () => socket.destroy());
  socket.on("close", () => {
    stderr.end();
    stdout.end();
  });
  return { socket, stdout, stderr };
}
