import type { TestFileReport, TestReport } from "../syntax-test/report";
import { escapeMarkup } from "./escape";
import { failureSummary, failureText } from "./tests";
import { describeReference } from "./wording";

/** JUnit XML with one test case for each file, so that a case keeps its name, and its history, as lines move. */
export function testJUnit({ files }: TestReport): string {
  const count = (status: TestFileReport["status"]) => files.filter((file) => file.status === status).length;
  const totals = attributes({
    name: "syntax tests",
    tests: files.length,
    failures: count("failed"),
    errors: count("error"),
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals}>`,
    `  <testsuite${totals}${attributes({ skipped: count("skipped") })}>`,
    ...files.flatMap(testCase),
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}

function testCase(file: TestFileReport): string[] {
  const { path, status, assertions, failures, sublime, vscode, reason, code, notes = [] } = file;
  const classname = sublime?.syntax ?? vscode?.grammar ?? "syntax tests";
  const details = escapeMarkup(failures.map((failure) => failureText(path, failure)).join("\n\n"));
  const [first] = failures;
  const output = [...(sublime ? [`Reference: ${describeReference(sublime)}.`] : []), ...notes];

  const children: string[] = [];
  if (status === "error") children.push(`<error${attributes({ message: reason, type: code })}>${details}</error>`);
  if (status === "skipped") children.push(`<skipped${attributes({ message: reason })}/>`);
  if (status === "failed" && first) {
    const more = failures.length > 1 ? `, and ${failures.length - 1} more` : "";
    const message = `${first.line}:${first.column}: ${failureSummary(first)}${more}`;
    children.push(`<failure${attributes({ message, type: first.check })}>${details}</failure>`);
  }
  if (output.length > 0) children.push(`<system-out>${escapeMarkup(output.join("\n"))}</system-out>`);
  return [
    `    <testcase${attributes({ name: path, classname, file: path, assertions })}>`,
    ...children.map((child) => `      ${child}`),
    "    </testcase>",
  ];
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value = ""]) => ` ${name}="${escapeMarkup(String(value)).replaceAll("\n", "&#10;")}"`)
    .join("");
}
