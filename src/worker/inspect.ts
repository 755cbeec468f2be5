import { InputError, unavailable, type Unavailable } from "../core/errors";
import type { Side } from "../core/finding";
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import { tokenAt, type LineTokens, type RuleLocation, type Token } from "../core/reading";
import type { Inspection, ScopeExtent } from "../core/results";
import type { ScopeStack } from "../core/scope-stack";
import type { SideReading } from "../reference/reference";
import type { WorkerContext } from "./context";
import { Document, type DocumentUpdate } from "./document";

/** What each editor makes of one position. One side still answers when the other cannot. */
export async function inspectDocument(
  context: WorkerContext,
  request: DocumentUpdate & { readonly position: Position },
): Promise<Inspection> {
  const document = Document.updated(context, request);
  const { lines } = document;
  const line = Math.max(0, Math.min(request.position.line, lines.length - 1));
  const length = lines[line]?.length ?? 0;
  const position = { line, column: Math.max(0, Math.min(request.position.column, length - 1)) };
  const theme = await context.optionalTheme();

  const inspect = async <Provenance>(side: Side, reading: SideReading<Provenance> | Unavailable) => {
    if ("status" in reading) return reading;
    const token = tokenAt(reading.tokens[line], position.column);
    const [{ rule, contexts } = { contexts: [] }] = await reading.explain([position]);
    const fileOf = await document.fileFinder(side);
    const linked = <Location extends RuleLocation>(location: Location) => ({
      ...location,
      file: fileOf(location.source),
    });
    return {
      ...reading.provenance,
      status: "read" as const,
      token: { start: { line, column: token?.start ?? 0 }, end: { line, column: Math.min(token?.end ?? 0, length) } },
      scopes: token ? scopeExtents(reading.tokens, lines, line, token) : [],
      explanation: { rule: rule && linked(rule), contexts: contexts.map(linked) },
      style: token && theme?.styleOf(token.stack),
    };
  };
  const vscode = await document.vscode().catch(refusal);
  const sublime = await document.sublime().catch(refusal);
  const compared = "status" in vscode || "status" in sublime ? undefined : await document.compare();
  return {
    position,
    vscode: await inspect("vscode", vscode),
    sublime: await inspect("sublime", sublime).catch(refusal),
    divergence: compared?.comparison.findingAt(position),
  };
}

function refusal(error: unknown): Unavailable {
  if (error instanceof InputError) return unavailable(error);
  throw error;
}

/** For each scope of a token, outermost first, the unbroken text round the token that lies in it. */
export function scopeExtents(tokens: readonly LineTokens[], lines: Lines, line: number, token: Token): ScopeExtent[] {
  const chain = new Set<ScopeStack>();
  for (let stack = token.stack; stack.parent; stack = stack.parent) chain.add(stack);

  const sharedDepth = (stack: ScopeStack): number => {
    while (stack.parent && !chain.has(stack)) stack = stack.parent;
    return stack.depth;
  };

  /** One pass finds the edge of every scope: the inner ones end first. */
  const edges = (step: 1 | -1): Position[] => {
    const found: Position[] = [];
    const edgeOf = (at: number, { start, end }: Token) => ({
      line: at,
      column: Math.min(step > 0 ? end : start, lines[at]?.length ?? 0),
    });
    let open = chain.size;
    let last = { line, token };
    for (let at = line; open > 0 && at >= 0 && at < tokens.length; at += step) {
      const row = tokens[at] ?? [];
      const first = at === line ? row.indexOf(token) : step > 0 ? 0 : row.length - 1;
      for (let index = first, next = row[index]; next && open > 0; next = row[(index += step)]) {
        for (const depth = sharedDepth(next.stack); open > depth; open--) found.push(edgeOf(last.line, last.token));
        last = { line: at, token: next };
      }
    }
    for (; open > 0; open--) found.push(edgeOf(last.line, last.token));
    return found.reverse();
  };

  const [starts, ends] = [edges(-1), edges(1)];
  const here = { line, column: token.start };
  return token.stack.names.map((name, depth) => ({
    name,
    extent: { start: starts[depth] ?? here, end: ends[depth] ?? here },
  }));
}
