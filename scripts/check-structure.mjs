// Fails for an import cycle among files or among folders, and for a type name that two files export.
// A folder stands for its own files only. Tools such as dependency-cruiser count a folder's subfolders as part of it,
// and so miss a folder and its subfolder that import each other.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { root } from "./commands.mjs";

/** Its names are public, and were chosen for people who see no others. */
const PUBLIC_TYPES = "src/library/api.ts";

const base = process.argv[2] ?? root;
const texts = new Map(
  readdirSync(join(base, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [posix.join("src", file.replaceAll("\\", "/")), readFileSync(join(base, "src", file), "utf8")]),
);

// Imports of types count too: a reader has to follow them like any other.
const imports = [...texts].flatMap(([file, text]) =>
  ts
    .preProcessFile(text)
    .importedFiles.map(({ fileName }) => [file, `${posix.join(posix.dirname(file), fileName)}.ts`, fileName])
    .filter(([, target, written]) => written.startsWith(".") && texts.has(target)),
);

const problems = [...cyclesAmong((file) => file), ...cyclesAmong(posix.dirname), ...repeatedTypeNames()];
for (const problem of new Set(problems)) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;

/** @param nodeOf Gives the file or the folder that a file counts as. */
function cyclesAmong(nodeOf) {
  const edges = new Map();
  for (const [from, to] of imports.filter(([from, to]) => nodeOf(from) !== nodeOf(to))) {
    edges.set(nodeOf(from), (edges.get(nodeOf(from)) ?? new Map()).set(nodeOf(to), `${from} imports ${to}`));
  }
  const cycles = [];
  const finished = new Set();
  const visit = (node, route) => {
    const start = route.findIndex((step) => step.node === node);
    if (start >= 0) cycles.push(["An import cycle:", ...route.slice(start).map((step) => step.edge)].join("\n  "));
    if (start >= 0 || finished.has(node)) return;
    for (const [next, edge] of edges.get(node) ?? []) visit(next, [...route, { node, edge }]);
    finished.add(node);
  };
  for (const node of edges.keys()) visit(node, []);
  return cycles;
}

function repeatedTypeNames() {
  const files = new Map();
  for (const [file, text] of [...texts].filter(([file]) => file !== PUBLIC_TYPES)) {
    for (const [, name] of text.matchAll(/^export (?:abstract )?(?:interface|type|class) (\w+)/gm)) {
      files.set(name, [...(files.get(name) ?? []), file]);
    }
  }
  return [...files]
    .filter(([, all]) => all.length > 1)
    .map(([name, all]) => `${name} is exported by ${all.join(" and ")}.`);
}
