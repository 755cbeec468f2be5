import fc from "fast-check";
import { expect, test } from "vitest";
import { FormattedJson } from "../../src/extension/common/formatted-json";

test("formatting keeps the value, and a rule's column leads to the rule's own line", () => {
  const property = fc.property(fc.jsonValue(), fc.jsonValue(), (before, after) => {
    const original = JSON.stringify({ before, patterns: [{ begin: '{"\n,', after }] });
    const formatted = new FormattedJson(original);
    expect(JSON.parse(formatted.text)).toEqual(JSON.parse(original));
    const { line, column } = formatted.positionOf(original.indexOf('"begin":"{'));
    expect(formatted.text.split("\n")[line].slice(column)).toBe('"begin": "{\\"\\n,",');
  });
  fc.assert(property, { seed: 1 });
});
