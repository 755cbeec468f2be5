import { packReading } from "../threads/packed-reading";
import { chooseSides } from "../worker/choose";
import type { WorkerContext } from "../worker/context";
import { readSubject, type Subject } from "../worker/subject";

/** The worker's half of verifying a file: its text, its syntax and the embedded engine's tokens. */
export async function readEmbedded(context: WorkerContext, subject: Subject) {
  const { lines } = readSubject(context, subject);
  const { sublime, resource: syntax } = await chooseSides(context, subject.setup, lines[0] ?? "").syntax();
  return { lines, syntax, reading: packReading(await sublime.reference("embedded").read({ lines, syntax })) };
}
