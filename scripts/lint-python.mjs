// Ruff's linter and formatter over all our Python, through its WebAssembly build, so that only npm is needed.
// With --write, formats the files instead of reporting that they are not formatted.
import { PositionEncoding, Workspace } from "@astral-sh/ruff-wasm-nodejs";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const RULES = ["E", "W", "F", "I", "B", "C4", "SIM", "RET", "PIE", "PLE", "RUF", "UP"];

function workspace(select) {
  const isort = { "known-first-party": ["Scopediff", "scopediff_bridge"] };
  // UP035 asks for `collections.abc`, whose types cannot be subscripted in Python 3.8.
  const lint = { select, ignore: ["UP035"], isort };
  return new Workspace({ "line-length": 120, "target-version": "py38", lint }, PositionEncoding.Utf16);
}

const FOLDERS = { container: workspace([...RULES, "ANN", "T10"]), test: workspace(RULES) };

const problems = [];
for (const [folder, ruff] of Object.entries(FOLDERS)) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => /\.py$/.test(name) && !/fixtures/.test(name));
  for (const path of files.map((name) => join(folder, name))) {
    let source = readFileSync(path, "utf8");
    const formatted = ruff.format(source);
    if (formatted !== source && process.argv.includes("--write")) writeFileSync(path, (source = formatted));
    if (formatted !== source) problems.push(`${path}: not formatted. Run: node scripts/lint-python.mjs --write`);
    for (const { code, message, start_location: at } of ruff.check(source)) {
      problems.push(`${path}:${at.row}:${at.column}: ${code} ${message}`);
    }
  }
}

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
