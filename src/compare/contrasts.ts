import type { Role } from "./vocabulary";

/** Roles that cannot both be right. Any two that no row pairs differ only in name or in detail. */
export interface Contrast {
  readonly vscode: readonly Role[];
  readonly sublime: readonly Role[];
  readonly kind: "lexical" | "category";
  /** It counts only where one editor is inside a construct, such as a type, and the other is not. */
  readonly acrossConstructs?: true;
}

const CALLED: readonly Role[] = ["function", "call"];
const TYPES: readonly Role[] = ["type", "class"];
const NAMES: readonly Role[] = [
  "plain",
  "variable",
  ...CALLED,
  ...TYPES,
  "tag",
  "attribute",
  "property",
  "word",
  "name",
];

function eitherWay(one: readonly Role[], other: readonly Role[]): Contrast[] {
  return [
    { vscode: one, sublime: other, kind: "category" },
    { vscode: other, sublime: one, kind: "category" },
  ];
}

/** For code and prose. The first row that fits decides. */
export const CONTRASTS: readonly Contrast[] = [
  // VS Code paints a bare word as a string, so it has taken the language's own syntax for one.
  {
    vscode: ["word"],
    sublime: ["keyword", "storage", "builtin", ...CALLED, "bracket", "property"],
    kind: "lexical",
  },
  ...eitherWay(["keyword"], [...NAMES, "number"]),
  ...eitherWay(["number"], [...NAMES, "builtin"]),
  ...eitherWay(["storage"], ["plain", "variable", ...CALLED, "tag", "attribute", "word"]),
  ...eitherWay(["literal"], ["plain", "variable", ...CALLED, ...TYPES, "attribute"]),
  ...eitherWay(["operator", "comparison"], ["variable", ...CALLED, ...TYPES, "attribute"]),
  ...eitherWay(["comparison"], ["angle"]),
  ...eitherWay(["tag"], ["plain", "variable", ...CALLED, ...TYPES, "attribute", "property"]),
  ...eitherWay(["attribute"], ["plain", "variable", ...CALLED]),
  { vscode: ["word"], sublime: ["punctuation"], kind: "category" },
  // Sublime uses entity.name only for definitions, so these are no guess.
  { vscode: ["plain", "variable"], sublime: ["function", "class"], kind: "category" },
  { vscode: ["plain"], sublime: ["property"], kind: "category" },
  { vscode: ["plain", "variable"], sublime: ["builtin"], kind: "category" },
  { vscode: ["call"], sublime: ["variable"], kind: "category" },
  { vscode: TYPES, sublime: ["variable", ...CALLED, "builtin"], kind: "category", acrossConstructs: true },
];

/** Within a string, the rest is detail. */
export const STRING_CONTRASTS: readonly Contrast[] = eitherWay(["escape"], ["plain"]);
