import { baselineLines } from "../compare/baseline";
import { InputError } from "../core/errors";
import type { Finding, Side } from "../core/finding";
import { countLines, type Lines } from "../core/lines";
import type { LineTokens } from "../core/reading";
import type { ComparedFile, Highlighting, HighlightingTheme } from "../core/results";
import { ScopeStack } from "../core/scope-stack";
import type { Theme } from "../textmate/theme";

export function highlightingOf(
  document: Lines,
  tokens: Readonly<Record<Side, readonly LineTokens[]>>,
  theme?: Theme,
): Highlighting {
  const lines = document.slice(0, countLines(document));
  const scopes = new Map<string, number>();
  const ids = new Map<ScopeStack, number>();
  const stacks: number[] = [];

  const idOf = (stack: ScopeStack): number => {
    const pending: ScopeStack[] = [];
    let id: number | undefined;
    for (let inner = stack; inner.parent && (id = ids.get(inner)) === undefined; inner = inner.parent) {
      pending.push(inner);
    }
    for (const inner of pending.reverse()) {
      stacks.push(id ?? -1, numbered(scopes, inner.name));
      id = numbered(ids, inner);
    }
    return id ?? -1;
  };
  const pack = (side: Side) =>
    lines.map(({ length }, line) =>
      (tokens[side][line] ?? [])
        .filter(({ start }) => start < length)
        .flatMap(({ start, end, stack }) => [Math.min(end, length) - start, idOf(stack)]),
    );

  const [vscode, sublime] = [pack("vscode"), pack("sublime")];
  return { lines, scopes: [...scopes.keys()], stacks, vscode, sublime, theme: theme && paint([...ids.keys()], theme) };
}

function paint(stacks: readonly ScopeStack[], theme: Theme): HighlightingTheme {
  const ids = new Map<string, number>();
  const styles: HighlightingTheme["styles"][number][] = [];
  const styleOfStack = stacks.map((stack) => {
    const { foreground, fontStyle, rule } = theme.styleOf(stack);
    const style = [foreground, fontStyle, rule?.selector ?? ""] as const;
    const id = numbered(ids, style.join("\n"));
    styles[id] = style;
    return id;
  });
  return { foreground: theme.data.foreground, background: theme.data.background, styles, styleOfStack };
}

/** Numbers keys in the order in which they first come. */
function numbered<Key>(ids: Map<Key, number>, key: Key): number {
  const id = ids.get(key) ?? ids.size;
  ids.set(key, id);
  return id;
}

export interface ComparedFileParts extends Omit<ComparedFile, "status" | "lines" | "excerpts"> {
  readonly lines: Lines;
  readonly theme?: Theme;
}

export function comparedFile({ lines, theme, findings, ...rest }: ComparedFileParts): ComparedFile {
  const root = ScopeStack.root();
  const withStyles = (finding: Finding): Finding => {
    if (!theme) return finding;
    const styleOf = (side: Side) => theme.styleOf(root.pushAll(finding[side]));
    return { ...finding, styles: { vscode: styleOf("vscode"), sublime: styleOf("sublime") } };
  };
  return {
    ...rest,
    status: "compared",
    lines: countLines(lines),
    findings: findings.map(withStyles),
    excerpts: Object.fromEntries(
      [...findings, ...(rest.habits ?? []).map(({ example }) => example)]
        .flatMap(baselineLines)
        .map((line) => [line, lines[line] ?? ""]),
    ),
  };
}

/** Printed, this many scope names take some 200 MB. Deep nesting gets there quickly: each token repeats its whole stack. */
const MAX_REPORTED_SCOPES = 5_000_000;

export function checkReportSize(scopes: number, advice: string): void {
  if (scopes <= MAX_REPORTED_SCOPES) return;
  const limit = MAX_REPORTED_SCOPES.toLocaleString("en");
  throw new InputError("result-too-large", `The result would hold more than ${limit} scope names. ${advice}`);
}
