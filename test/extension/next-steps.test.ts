import { expect, test } from "vitest";
import { inEditorWords } from "../../src/extension/common/next-steps";

test.each([
  [
    "No syntax is known. Add its package with --package, or name a syntax with --syntax.",
    "no-syntax",
    "No syntax is known. Scopediff's menu in the status bar can add a package or choose a syntax.",
  ],
  [
    "Not found. Searched:\n  /opt\nRun `scopediff packages install` to download them.",
    "no-packages",
    "Not found. Searched:\n  /opt\nDownload them, or name a folder of packages in the setting scopediff.packages.",
  ],
  ["Gave up. It may hang; if not, raise the limit (--timeout).", "unknown", "Gave up. It may hang."],
  ['The regex "a --flag b" is wrong in /my/--folder/a.css.', "bad-syntax", undefined],
  ["No flag, so no advice is added.", "no-syntax", undefined],
])("%j", (message, code, expected) => expect(inEditorWords(message, code)).toBe(expected ?? message));
