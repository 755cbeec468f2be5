import { toCodePointColumn } from "../../syntax-test/columns";
import { terminalSafe } from "../escape";
import { type Colors, colorsOf } from "../text-style";
import { type FailureReport, type RunReport, VERDICTS } from "./json";

/** One failure, laid out as Sublime lays it out, so that the eyes and the problem matchers trained on Sublime read it. */
export function failureText(path: string, failure: FailureReport, colors: Colors = colorsOf({})): string {
  const { line, column, text, assertion, runs, vscodeRuns, verdict } = failure;
  const width = String(assertion?.line ?? line).length;
  const row = (label: number | "", rest: string) => `${colors.dim(`${String(label).padStart(width)} |`)} ${rest}`;
  const actual = (heading: string, found: readonly RunReport[]) => [
    `${heading}:`,
    ...found.map((run) => row("", `${caretsUnder(text, [run])} ${terminalSafe(run.scopes.join(" "))}`)),
  ];

  const carets = caretsUnder(text, runs.length > 0 ? runs : [failure]);
  const where = carets.trimStart().length === 1 ? "this location" : "these locations";
  const expectation = assertion ? "did not match" : `should be ${terminalSafe(failure.expected)}`;
  return [
    colors.bold(`${terminalSafe(path)}:${line}:${column}`),
    `${colors.red("error:")} ${terminalSafe(failure.message)}`,
    row(line, sourceLine(text)),
    ...(assertion ? [row(assertion.line, sourceLine(assertion.text))] : []),
    row("", colors.red(`${carets} ${assertion ? where : "this"} ${expectation}`)),
    ...actual(failure.side === "vscode" ? "actual in VS Code" : vscodeRuns ? "actual in Sublime" : "actual", runs),
    ...(vscodeRuns ? actual("actual in VS Code", vscodeRuns) : []),
    ...(verdict ? [`${colors.bold("verdict:")} ${VERDICTS[verdict]}`] : []),
  ].join("\n");
}

/** One failure in a line, for places that show the source themselves. */
export function failureSummary({ message, expected, actual, side, verdict }: FailureReport): string {
  const found = `${side === "vscode" ? "VS Code has" : "found"} ${actual.join(" ")}`;
  return `${message}: expected ${expected}, ${found}${verdict ? ` (${VERDICTS[verdict]})` : ""}`;
}

function sourceLine(text: string): string {
  return text.split("\t").map(terminalSafe).join("\t");
}

/** The padding repeats the text's tabs, so that the carets stand under their columns at any tab width. */
function caretsUnder(text: string, runs: readonly Omit<RunReport, "scopes">[]): string {
  const characters = Array.from(text);
  let carets = "";
  for (const run of runs) {
    const start = toCodePointColumn(text, run.column - 1);
    while (carets.length < start) carets += characters[carets.length] === "\t" ? "\t" : " ";
    carets = carets.padEnd(toCodePointColumn(text, run.endColumn - 1), "^");
  }
  return carets;
}
