import { once } from "node:events";
import { Session } from "node:inspector/promises";

interface Attached {
  readonly params: { readonly sessionId: string };
}

interface Received {
  readonly params: { readonly message: string };
}

/** What this process's one worker still holds after a full collection, in bytes. It needs `--expose-gc`. */
export async function workerMemory(): Promise<NodeJS.MemoryUsage> {
  const session = new Session();
  session.connect();
  // An idle worker and the inspector do not keep the process alive.
  const keepAlive = setInterval(() => undefined, 1_000);
  try {
    const attached = once(session, "NodeWorker.attachedToWorker") as Promise<[Attached]>;
    await session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
    const [{ params }] = await attached;
    const received = once(session, "NodeWorker.receivedMessageFromWorker") as Promise<[Received]>;
    const evaluation = { expression: "gc(), gc(), process.memoryUsage()", returnByValue: true };
    const message = JSON.stringify({ id: 1, method: "Runtime.evaluate", params: evaluation });
    await session.post("NodeWorker.sendMessageToWorker", { sessionId: params.sessionId, message });
    const [answer] = await received;
    return (JSON.parse(answer.params.message) as { result: { result: { value: NodeJS.MemoryUsage } } }).result.result
      .value;
  } finally {
    clearInterval(keepAlive);
    session.disconnect();
  }
}
