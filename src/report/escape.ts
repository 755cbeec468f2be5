/** Control characters, and those that reorder or break the text round them. */
const UNSAFE = /[\p{Cc}\p{Cs}\u061C\u200E\u200F\u2028-\u202E\u2066-\u2069]/gu;

const CONTROL_PICTURES = 0x2400;

/** One line of text that cannot drive a terminal: each control character becomes a visible one. */
export function terminalSafe(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character < " " ? String.fromCharCode(CONTROL_PICTURES + character.charCodeAt(0)) : "\uFFFD",
  );
}

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** For HTML and XML, in text and in attributes. Characters that XML forbids become visible ones. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[^\P{Cc}\t\n\r]|\p{Cs}/gu, terminalSafe)
    .replace(/[&<>"'\uFFFE\uFFFF]/g, (character) => ENTITIES[character] ?? "\uFFFD");
}

/** `terminalSafe`, for text of several lines. */
export function terminalSafeLines(text: string): string {
  return text.split("\n").map(terminalSafe).join("\n");
}
