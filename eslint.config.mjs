import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { builtinModules } from "node:module";
import typescript from "typescript-eslint";

/** Folders of `src/`, lowest first. A folder imports only from the rows above its own. */
const LAYERS = [
  ["core"],
  ["engine", "files"],
  ["packages", "textmate"],
  ["compare", "config"],
  ["syntax-test"],
  ["lint", "audit"],
  ["reference"],
  ["bridge", "report"],
  ["worker"],
  ["service"],
  ["mcp", "extension"],
  ["cli"],
  ["library"],
];

/** These do no I/O, so that they run anywhere and test fast. */
const PURE = ["core", "engine", "compare", "audit"];

const importRules = LAYERS.flatMap((row, level) =>
  row.map((folder) => {
    const barred = LAYERS.slice(level)
      .flat()
      .concat("extension")
      .filter((other) => other !== folder);
    const patterns = [
      { regex: `^(\\.\\./)+(${barred.join("|")})/`, message: "Imports point one way: see docs/architecture.md." },
    ];
    if (folder !== "extension") patterns.push({ regex: "^vscode$", message: "Only extension/ imports vscode." });
    if (PURE.includes(folder)) {
      patterns.push({ regex: `^(node:|(${builtinModules.join("|")})$|(\\.\\./)+files/)`, message: "No I/O here." });
    }
    return {
      files: [`src/${folder}/**`],
      rules: {
        "no-restricted-imports": ["error", { patterns }],
        "no-restricted-globals": PURE.includes(folder) ? ["error", "process", "Buffer"] : "off",
      },
    };
  }),
);

export default defineConfig(
  { ignores: ["dist/", "examples/", ".vscode-test/", "test/**/fixtures/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/**/*.ts", "*.mts"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**/*.ts", "bench/**/*.ts", "media/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-unnecessary-condition": ["error", { allowConstantLoopConditions: true }],
    },
  },
  importRules,
);
