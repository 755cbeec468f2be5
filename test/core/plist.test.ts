import { expect, test } from "vitest";
import { parsePlist } from "../../src/core/plist";

const plist = (value: string) =>
  `<?xml version="1.0"?>\n<plist version="1.0"><dict><key>a</key>${value}</dict></plist>\n`;

test.each([
  ["<string><![CDATA[</a> &lt; <!-- b -->]]></string>", "</a> &lt; <!-- b -->"],
  ["<string>a<!-- b -->c</string>", "ac"],
  ["<string>&#xE9;&amp;lt;</string>", "é&lt;"],
  ["<string>a\r\nb</string>", "a\nb"],
  ["<array><true/><integer>1</integer><string/></array>", [true, 1, ""]],
])("%j is read", (value, expected) => {
  expect(parsePlist(plist(value))).toEqual({ a: expected });
});

test.each(["", "{}", plist("<string>a</string>").slice(0, -12), plist("</array>")])("%j is refused", (text) => {
  expect(() => parsePlist(text)).toThrow(expect.objectContaining({ code: "bad-plist" }));
});
