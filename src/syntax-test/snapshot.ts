// vscode-tmgrammar-test's snapshots. Each line of the sample stands after a ">", and below it each of its tokens
// after a "#", as carets and scopes.
import type { Lines } from "../core/lines";
import type { RawToken } from "./grammar-test";
import type { TestFailure, TestOutcome } from "./test-file";

export const SNAPSHOT_SUFFIX = ".snap";

export type Snapshot = readonly SnapshotLine[];

interface SnapshotLine {
  readonly text: string;
  readonly tokens: readonly RawToken[];
}

export function takeSnapshot(lines: Lines, tokens: readonly (readonly RawToken[])[]): Snapshot {
  return lines.map((text, line) => ({ text, tokens: tokens[line] ?? [] }));
}

/**
 * @param previous The text that this replaces. The tool's fork, textmate-grammar-test, starts with a header, lists
 * the tokens of blank lines and ends with a newline. A snapshot in that form keeps it.
 */
export function formatSnapshot(snapshot: Snapshot, previous = ""): string {
  const header = /^# SYNTAX TEST "[^\r\n]*/.exec(previous)?.[0];
  const row = ({ startIndex, endIndex, scopes }: RawToken) =>
    `#${"".padEnd(startIndex).padEnd(endIndex, "^")} ${scopes.join(" ")}`;
  const rows = snapshot.flatMap((line) => [
    `>${line.text}`,
    ...(header === undefined ? checkedTokens(line) : line.tokens).map(row),
  ]);
  return (header === undefined ? rows : [header, ...rows, ""]).join("\n");
}

function checkedTokens({ text, tokens }: SnapshotLine): readonly RawToken[] {
  return text.trim() === "" ? [] : tokens;
}

/** Other lines are passed over, and so are the tokens that follow one. */
export function parseSnapshot(lines: Lines): Snapshot {
  const snapshot: SnapshotLine[] = [];
  let open: RawToken[] | undefined;
  for (const line of lines) {
    if (line.startsWith(">")) {
      const tokens: RawToken[] = [];
      snapshot.push({ text: line.slice(1), tokens });
      open = line.slice(1).trim() === "" ? undefined : tokens;
    } else if (line.startsWith("#")) {
      const [, before = "", carets = "", scopes = ""] = /^#([^^]*)([^ ]*)(.*)/s.exec(line) ?? [];
      const startIndex = before.length;
      open?.push({ startIndex, endIndex: startIndex + carets.length, scopes: scopes.match(/\S+/g) ?? [] });
    } else {
      open = undefined;
    }
  }
  return snapshot;
}

/** The scope name of the grammar that the snapshot was taken with. */
export function rootScopeOf(snapshot: Snapshot): string | undefined {
  return snapshot.find(({ tokens }) => tokens.length > 0)?.tokens[0]?.scopes[0];
}

/** Each line that is not blank counts as one assertion, and fails at its first token that differs. */
export function checkSnapshot(expected: Snapshot, actual: Snapshot): TestOutcome {
  const assertions = Math.max(1, actual.filter((line) => checkedTokens(line).length > 0).length);
  const longer = expected.length > actual.length ? expected : actual;
  const edited = longer.findIndex((_, line) => expected[line]?.text !== actual[line]?.text);
  if (edited >= 0) return { assertions, failures: [editedSample(expected, actual, edited)] };
  return {
    assertions,
    failures: actual.flatMap(
      (read, line) => changedTokens(expected[line]?.tokens ?? [], checkedTokens(read), line) ?? [],
    ),
  };
}

function editedSample(expected: Snapshot, actual: Snapshot, edited: number): TestFailure {
  const line = Math.min(edited, actual.length - 1);
  const end = Math.max(1, actual[line]?.text.length ?? 0);
  const describe = (snapshot: Snapshot) => {
    const text = snapshot[edited]?.text;
    return text === undefined ? "the end of the file" : JSON.stringify(text);
  };
  return {
    check: "snapshot",
    range: { start: { line, column: 0 }, end: { line, column: end } },
    expected: describe(expected),
    actual: [{ start: 0, end, scopes: [describe(actual)] }],
    message: "the text has changed since the snapshot was taken",
  };
}

/** Like the tool, this compares where tokens start and their scopes, and not where they end. */
function changedTokens(expected: readonly RawToken[], actual: readonly RawToken[], line: number) {
  const stackOf = (token: RawToken | undefined) => token?.scopes.filter(Boolean).join(" ");
  const byStart = (tokens: readonly RawToken[]) => new Map(tokens.map((token) => [token.startIndex, stackOf(token)]));
  const [before, after] = [byStart(expected), byStart(actual)];
  const [first] = [...actual, ...expected]
    .filter(({ startIndex }) => before.get(startIndex) !== after.get(startIndex))
    .sort((a, b) => a.startIndex - b.startIndex);
  if (!first) return undefined;

  const start = first.startIndex;
  const covering = (tokens: readonly RawToken[]) =>
    tokens.findLast(({ startIndex, endIndex }) => startIndex <= start && start < endIndex);
  const [was, is] = [covering(expected), covering(actual)];
  const end = Math.max(start + 1, Math.min(was?.endIndex ?? first.endIndex, is?.endIndex ?? first.endIndex));
  const cut = after.has(start) ? "a token starts here, but not in the snapshot" : "the snapshot starts a token here";
  return {
    check: "snapshot",
    range: { start: { line, column: start }, end: { line, column: end } },
    expected: stackOf(was) ?? "no token",
    actual: [{ start, end, scopes: is?.scopes ?? [] }],
    message: stackOf(was) === stackOf(is) ? cut : "scopes differ from the snapshot",
  } satisfies TestFailure;
}
