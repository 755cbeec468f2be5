// Usage: npm run bench -- [SECTION...] [--language ID]... [--chart FILE]
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { loadOniguruma } from "../src/files/installation";
import { beyondAscii } from "./speed/beyond-ascii";
import { speedChart } from "./speed/chart";
import { keystroke, levelling } from "./speed/editing";
import { inTheEditor } from "./speed/editor";
import { scaling, warm } from "./speed/in-process";
import type { Section } from "./speed/measure";
import { freshProcess, peakMemory, startUp, workers } from "./speed/processes";
import { gatherMaterial, type Material } from "./speed/samples";
import { syntaxTests } from "./speed/syntax-tests";

// `levelling` reads this process's size, so it goes before those that fill it.
const SECTIONS: Record<string, [title: string, measure: (material: Material) => Section | Promise<Section>]> = {
  levelling: ["Memory over edits and documents", levelling],
  fresh: ["A fresh process on 1,000 lines, cache filled", freshProcess],
  start: ["`compare` on four lines, cache filled, against an empty Node process", startUp],
  memory: ["Peak memory on 10,000 lines", peakMemory],
  workers: ["A folder on two workers against one", workers],
  keystroke: ["One keystroke in 10,000 lines", keystroke],
  warm: ["Warm, against vscode-textmate", warm],
  accents: ["Warm, with an accent in nearly every line", (material) => beyondAscii(material, "é")],
  cjk: ["The same, with a Chinese character", (material) => beyondAscii(material, "中")],
  tests: ["All syntax tests, against the Oniguruma matcher", syntaxTests],
  scaling: ["Ten times the lines", scaling],
  editor: ["The extension host of a real VS Code", inTheEditor],
};

async function main(scratch: string): Promise<void> {
  const options = { language: { type: "string", multiple: true }, chart: { type: "string" } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const unknown = positionals.find((name) => !(name in SECTIONS));
  if (unknown) throw new Error(`There is no section "${unknown}". Choose from: ${Object.keys(SECTIONS).join(", ")}.`);

  const material = gatherMaterial(scratch, values.language ?? []);
  process.env.SCOPEDIFF_CACHE_DIR = join(scratch, "cache");
  await loadOniguruma();
  console.log(`${cpus().length} × ${cpus()[0]?.model ?? "unknown processor"}, Node ${process.version}`);

  for (const [name, [title, measure]] of Object.entries(SECTIONS)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    console.log(`\n${title} (${name})`);
    const { rows, summary } = await measure(material);
    console.table(rows);
    console.log(summary.join("\n"));
    if (name === "warm" && values.chart) {
      writeFileSync(values.chart, speedChart(rows, "times as fast", "Embedded engine against vscode-textmate, warm"));
    }
  }
}

const scratch = mkdtempSync(join(tmpdir(), "scopediff-bench-"));
void main(scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
