import { Duplex, PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { StreamTransport } from "../../src/bridge/container/stream-transport";

async function attach(lingerMilliseconds: number, onEndOfInput: (stderr: PassThrough) => void) {
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const socket = new Duplex({ read() {} }).on("finish", () => onEndOfInput(stderr));
  socket.on("close", () => stderr.end());
  const transport = new StreamTransport({ socket, stdout, stderr }, lingerMilliseconds);
  await transport.start();
  return { transport, socket, log: text(stderr) };
}

test("closing ends the session at once, but reads the log to its end", async () => {
  const { transport, socket, log } = await attach(600_000, (stderr) => setTimeout(() => stderr.end("last words"), 20));
  let sessionEnded = false;
  transport.onclose = () => (sessionEnded = true);
  const closing = transport.close();
  expect([sessionEnded, socket.destroyed]).toEqual([true, false]);
  await closing;
  expect([await log, socket.destroyed]).toEqual(["last words", true]);
});

test("a process that does not end is not waited for without limit", async () => {
  const { transport, socket, log } = await attach(20, (stderr) => stderr.write("still here"));
  await transport.close();
  expect([await log, socket.destroyed]).toEqual(["still here", true]);
});
