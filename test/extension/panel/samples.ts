import type { RequestLog } from "../../../src/core/request-log";
import type { Inspection, SideInspection } from "../../../src/core/results";
import type { Block, Row } from "../../../src/extension/panel/content";

export function blocksOf<Kind extends Block["kind"]>(blocks: readonly Block[], kind: Kind) {
  return blocks.filter((block): block is Extract<Block, { kind: Kind }> => block.kind === kind);
}

export function rowsIn(blocks: readonly Block[], list: string): readonly Row[] {
  return blocksOf(blocks, "list").find(({ label }) => label === list)?.rows ?? [];
}

export const noticesIn = (blocks: readonly Block[]) => blocksOf(blocks, "notice").map(({ text }) => text);

/** Logs one request, which fails if there is an error, and gives its id. */
export async function logRequest(log: RequestLog, subject: string, error?: string): Promise<string> {
  let id = "";
  const work = async (request: { id: string }) => {
    id = request.id;
    if (error !== undefined) throw new Error(error);
  };
  await log.track({ reference: "container", operation: "read", subject }, work).catch(() => undefined);
  return id;
}

export function logLines(log: RequestLog, count: number, message = "noise"): void {
  for (let line = 0; line < count; line++) log.write("INFO", "plugin", `${message} ${line}`);
}

export const range = (line: number, column: number, endLine: number, endColumn: number) => ({
  start: { line, column },
  end: { line: endLine, column: endColumn },
});

/** The innermost scope covers columns 5 to 8 of line 3, and the others the first nine lines. */
function reading(names: readonly string[], source: string): SideInspection {
  const token = range(2, 4, 2, 8);
  const at = (name: string, line: number) => ({ name, source, file: `/${source}`, position: { line, column: 0 } });
  return {
    status: "read",
    token,
    scopes: names.map((name, depth) => ({ name, extent: depth === names.length - 1 ? token : range(0, 0, 9, 0) })),
    explanation: { rule: { ...at("word", 29), pattern: "\\w+" }, contexts: [at("main", 9), at("block", 19)] },
  };
}

export function inspection(vscode: readonly string[], sublime: readonly string[]): Inspection {
  const syntax = "Packages/Toy/Toy.sublime-syntax";
  return {
    position: { line: 2, column: 4 },
    vscode: { ...reading(vscode, "toy.json"), language: "toy", grammar: "source.toy" },
    sublime: { ...reading(sublime, syntax), reference: "embedded", build: "4200", syntax },
  };
}
