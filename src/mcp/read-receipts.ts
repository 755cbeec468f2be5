import type { JSONRPCRequest } from "@modelcontextprotocol/sdk/types.js";

const PATIENCE_MILLISECONDS = 3_000;

/** Learns, from its reply to a ping, that the client has read all that was sent before. */
export class ReadReceipts {
  private readonly awaited = new Map<unknown, () => void>();
  private pings = 0;
  /** A client that ignores pings is waited for only once. */
  private client: "replies" | "silent" | "gone" = "replies";

  constructor(private readonly send: (ping: JSONRPCRequest) => Promise<void>) {}

  async allRead(): Promise<void> {
    if (this.client !== "replies") return;
    // No number, so that neither the SDK nor a simple script takes it for one of its own.
    const id = `scopediff-ping-${++this.pings}`;
    const replied = new Promise<void>((resolve) => {
      const timer = setTimeout(() => {
        this.client = "silent";
        resolve();
      }, PATIENCE_MILLISECONDS);
      this.awaited.set(id, () => {
        clearTimeout(timer);
        resolve();
      });
    });
    await this.send({ jsonrpc: "2.0", id, method: "ping" });
    await replied;
  }

  received(id: unknown): void {
    const release = this.awaited.get(id);
    if (!release) return;
    this.awaited.delete(id);
    this.client = "replies";
    release();
  }

  /** The client has closed its end, and can reply no more. */
  end(): void {
    this.client = "gone";
    for (const release of this.awaited.values()) release();
  }
}
