import { expect, test } from "vitest";
import { commandLink, labelText, markdownText, notificationText } from "../../src/extension/common/plain-text";

test.each([
  ["string.quoted-x", "string.quoted-x"],
  ["a|b\n# c", "a\\|b \\# c"],
  ["<b>[x](y)</b>", "\\<b\\>\\[x\\]\\(y\\)\\<\\/b\\>"],
  ["- item", "\\- item"],
  ["1. item", "1\\. item"],
  ["www.example.com", "www\\.example.com"],
])("%j in Markdown", (text, escaped) => {
  expect(markdownText(text)).toBe(escaped);
});

test("a link's arguments and title cannot end it", () => {
  expect(commandLink("x", "c", ["a) b"], '")')).toBe('[x](command:c?%5B%22a%29%20b%22%5D "\\"\\)")');
});

test("a link's arguments survive being decoded twice", () => {
  const args = ["file:///C%23/100%25.cs"];
  const [, query = ""] = /\?(\S+)/.exec(commandLink("x", "c", args)) ?? [];
  expect(JSON.parse(decodeURIComponent(decodeURIComponent(query)))).toEqual(args);
});

test("a file name makes no link in a notification, and no icon in a label", () => {
  expect(notificationText("[a](command:b).sh")).not.toContain("](");
  expect(labelText("$(zap) $(1 + 2)")).toBe("\\$(zap) $(1 + 2)");
});
