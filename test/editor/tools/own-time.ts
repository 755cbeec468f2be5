import type { Profiler } from "node:inspector";
import type { Editor } from "../rig/editor";

const SAMPLE_MICROSECONDS = 500;

/**
 * Profiles the extension host during `work`, and gives the longest unbroken time with Scopediff's code on the stack.
 * Native code just before it counts too, since that is where a worker's answer is unpacked.
 * It counts samples: the clock between two of them also runs while other processes have the cores.
 */
export async function longestOwnTime(editor: Editor, work: () => Promise<unknown>): Promise<number> {
  await editor.run(async (_, interval: number) => {
    const session = new (process.getBuiltinModule("inspector/promises").Session)();
    Object.assign(globalThis, { profiling: session });
    session.connect();
    await session.post("Profiler.enable");
    await session.post("Profiler.setSamplingInterval", { interval });
    await session.post("Profiler.start");
  }, SAMPLE_MICROSECONDS);
  await work();
  const profile = await editor.run(async () => {
    const { profiling } = globalThis as unknown as { profiling: { post(method: string): Promise<unknown> } };
    return ((await profiling.post("Profiler.stop")) as Profiler.StopReturnType).profile;
  });

  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const ours = new Set<number>();
  const mark = (id: number) => {
    ours.add(id);
    nodes.get(id)?.children?.forEach(mark);
  };
  const folder = await editor.run((vscode) => vscode.extensions.getExtension("scopediff.scopediff")!.extensionPath);
  for (const { id, callFrame } of profile.nodes) if (callFrame.url.includes(`${folder}/dist/`)) mark(id);
  if (ours.size === 0) throw new Error("The profile has none of Scopediff's code.");

  let [longest, current, hasOurs] = [0, 0, false];
  for (const id of profile.samples ?? []) {
    const name = nodes.get(id)?.callFrame.functionName;
    // A collection that interrupts our code counts as ours.
    const goesOn = ours.has(id) || name === "(program)" || (current > 0 && name === "(garbage collector)");
    current = goesOn ? current + SAMPLE_MICROSECONDS / 1000 : 0;
    hasOurs = goesOn && (hasOurs || ours.has(id));
    if (hasOurs) longest = Math.max(longest, current);
  }
  return longest;
}
