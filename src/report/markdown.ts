// GitHub's Markdown, in which users' text stays text: no markup, no HTML, no mentions and no links to issues.
import { terminalSafe } from "./escape";

export function markdownText(text: string): string {
  return terminalSafe(text.replaceAll("\n", " "))
    .replace(/[\\`*_[\]<>|~&$]/g, "\\$&")
    .replace(/[@#](?=\w)/g, "$&\u200B");
}

/** Also safe in a table, where even a code span ends at a bar. */
export function inlineCode(text: string): string {
  const ticks = backticksAround(text, 1);
  const padding = ticks.length > 1 ? " " : "";
  return ticks + padding + terminalSafe(text).replaceAll("|", "\\|") + padding + ticks;
}

export function fenced(text: string, language: string): string {
  const fence = backticksAround(text, 3);
  return `${fence}${language.replace(/[^\w+#.-]/g, "")}\n${text.replace(/\n$/, "")}\n${fence}`;
}

function backticksAround(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), least));
}
