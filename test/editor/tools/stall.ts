// How long the extension host stalls while a long file is edited, and whether its memory levels off.
// For `npm run bench -- editor`, which names the file for the result.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { round, type Row, type Section } from "../../../bench/speed/measure";
import { root } from "../../../scripts/commands.mjs";
import type { Editor } from "../rig/editor";
import { longestOwnTime } from "./own-time";
import { withEditor } from "./with-editor";

const LINES = 50_000;
const FRAME_MS = 1000 / 60;

/** Ordinary code, in a language for which the editor has no language server to share the extension host with. */
function python(lineCount: number): string {
  const files = readdirSync(join(root, "container"), { recursive: true, encoding: "utf8" }).sort();
  const lines = files
    .filter((file) => file.endsWith(".py"))
    .flatMap((file) => readFileSync(join(root, "container", file), "utf8").split("\n"));
  return Array.from({ length: lineCount }, (_, index) => lines[index % lines.length]).join("\n");
}

/** Only one editor sees a comment inside an f-string, so there are more findings than the extension shows. */
function withFindings(text: string): string {
  return text.replaceAll("\n\n\n", '\nx = f"""{a # why\n}"""\n');
}

/**
 * Types in bursts all over the file, with pauses in which results arrive, while a timer measures the gaps between its
 * own turns. A gap by the clock includes time that other processes had the cores; the thread's CPU time in it does not.
 */
function typeAndMeasure(editor: Editor): Promise<{ clock: number; cpu: number }> {
  return editor.run(async (vscode) => {
    const usage = process as unknown as { threadCpuUsage?: () => NodeJS.CpuUsage };
    const now = () => {
      const { user, system } = usage.threadCpuUsage?.() ?? { user: NaN, system: NaN };
      return { clock: performance.now(), cpu: (user + system) / 1000 };
    };
    const longest = { clock: 0, cpu: 0 };
    let last = now();
    const timer = setInterval(() => {
      const next = now();
      for (const key of ["clock", "cpu"] as const) longest[key] = Math.max(longest[key], next[key] - last[key]);
      last = next;
    }, 1);
    const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
    const target = vscode.window.activeTextEditor;
    for (let burst = 0; target && burst < 20; burst++) {
      let at = new vscode.Position(Math.floor((target.document.lineCount * burst) / 20), 0);
      target.revealRange(new vscode.Range(at, at), vscode.TextEditorRevealType.InCenter);
      for (const key of "f('ab')\n") {
        await target.edit((edit) => edit.insert(at, key));
        at = at.translate(0, 1);
        await pause(60);
      }
      await pause(700);
    }
    clearInterval(timer);
    return longest;
  });
}

async function compared(editor: Editor): Promise<void> {
  await editor.statusItem().getByText("embedded").waitFor({ timeout: 300_000 });
}

async function memoryAfter(editor: Editor, when: string): Promise<Row> {
  const { heapUsed, rss } = await editor.run(() => {
    process.getBuiltinModule("v8").setFlagsFromString("--expose-gc");
    process.getBuiltinModule("vm").runInNewContext("gc")();
    return process.memoryUsage();
  });
  return { after: when, "heap MB": round(heapUsed / 2 ** 20), "process with workers MB": round(rss / 2 ** 20) };
}

const settings = {
  // This built-in extension reads the whole text after every edit, which takes longer than all that is measured here.
  "merge-conflict.codeLens.enabled": false,
  "merge-conflict.decorators.enabled": false,
  // So does starting the programs with which a remote editor looks for ports.
  "remote.autoForwardPorts": false,
  "remote.autoForwardPortsSource": "output",
};

async function measureStalls(editor: Editor): Promise<string[]> {
  await editor.open("long.py", withFindings(python(LINES)));
  await compared(editor);
  const status = (await editor.statusItem().innerText()).trim();
  const lines = [`Longest stall in 160 keystrokes in ${LINES} lines (${status}). A frame is ${round(FRAME_MS)} ms.`];
  // The first edits wake other extensions and the editor's own services, whoever is measured first.
  await typeAndMeasure(editor);
  for (const enabled of [false, true]) {
    await editor.configure("scopediff.enabled", enabled);
    if (enabled) await compared(editor);
    const { clock, cpu } = await typeAndMeasure(editor);
    lines.push(
      `comparison ${enabled ? "on" : "off"}: ${round(cpu)} ms of processor time, ${round(clock)} by the clock`,
    );
  }
  const own = await longestOwnTime(editor, () => typeAndMeasure(editor));
  lines.push(`Scopediff's own: ${own} ms, by the profiler`);

  await editor.configure("scopediff.sublimeColors", "always");
  await editor.page.locator('[id="scopediff.scopediff.colors"]').waitFor({ timeout: 300_000 });
  const { clock, cpu } = await typeAndMeasure(editor);
  lines.push(`with Sublime's colours too: ${round(cpu)} ms of processor time, ${round(clock)} by the clock`);
  const ownWithColors = await longestOwnTime(editor, () => typeAndMeasure(editor));
  await editor.reset();
  return [...lines, `Scopediff's own with the colours: ${ownWithColors} ms, by the profiler`];
}

async function measureMemory(editor: Editor): Promise<Row[]> {
  const rows: Row[] = [];
  await editor.open("edited.py", python(1_000));
  await compared(editor);
  for (let edits = 1; edits <= 1_000; edits++) {
    await editor.replace("edited.py", "\nimport ", `\nedit${edits} = "text"\nimport `);
    // A hover makes the worker catch up at once.
    await editor.hoverText("edited.py", 1, 1);
    if (edits % 250 === 0) rows.push(await memoryAfter(editor, `${edits} edits`));
  }
  await editor.reset();
  for (let documents = 1; documents <= 200; documents++) {
    await editor.open(`${documents}.py`, python(300));
    await compared(editor);
    await editor.command("workbench.action.closeActiveEditor");
    if (documents % 50 === 0) rows.push(await memoryAfter(editor, `${documents} documents`));
  }
  return rows;
}

await withEditor({ ...settings, "scopediff.timeout": 300 }, async (editor) => {
  const section: Section = { summary: await measureStalls(editor), rows: await measureMemory(editor) };
  writeFileSync(process.argv[3], JSON.stringify(section));
});
