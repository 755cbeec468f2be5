// The fields that clients can rely on. Objects are loose, because later versions may add fields.
import * as z from "zod";

const scopes = z.array(z.string()).describe("Outermost first.");
const position = z.looseObject({ line: z.int(), column: z.int() });
const version = z.literal(1);
const reason = z.string().optional().describe("Why the file could not be checked.");

const definition = {
  source: z.string().optional().describe("The file that answered."),
  origin: z.string().optional().describe("Where that file came from. `workspace` is the project's own."),
};
const vscode = z.looseObject({ language: z.string(), grammar: z.string(), ...definition });
const reference = z
  .enum(["embedded", "container", "desktop"])
  .describe("`embedded` is Scopediff's own engine, not Sublime Text.");
const sublime = z.looseObject({
  reference,
  build: z.string(),
  syntax: z.string().describe("The syntax really used."),
  ...definition,
});

const verdict = {
  kind: z.enum(["runaway", "lexical", "category", "naming"]),
  severity: z.string(),
  message: z.string(),
  suspect: z.enum(["vscode", "sublime", "unknown"]).describe("The editor that is probably wrong."),
};

const group = z.looseObject({
  ...verdict,
  id: z.string(),
  language: z.string(),
  count: z.int(),
  example: z.looseObject({ path: z.string(), start: position, end: position, text: z.string() }),
});

const divergence = z.looseObject({
  ...verdict,
  start: position,
  end: position.describe("Exclusive."),
  vscode: scopes,
  sublime: scopes,
});

const tokens = z.array(z.looseObject({ line: z.int(), column: z.int(), endColumn: z.int(), scopes }));

const filesOf = (statuses: string[], fields: z.ZodRawShape) =>
  z.array(z.looseObject({ path: z.string(), status: z.enum(statuses), reason, ...fields }));

export const page = z
  .looseObject({ first: z.int(), last: z.int(), total: z.int(), nextCursor: z.string().optional() })
  .optional()
  .describe("Present when the answer is too long for one call.");

export const comparisonOutput = {
  version,
  groups: z.array(group).describe("The distinct disagreements, the most severe first."),
  habits: z.array(group).describe("How the two grammars usually differ. These are no findings."),
  files: filesOf(["compared", "skipped", "error"], {
    lines: z.int().optional(),
    vscode: vscode.optional(),
    sublime: sublime.optional(),
    divergences: z.array(divergence),
  }),
};

export const scopesOutput = {
  version,
  path: z.string(),
  vscode: vscode.extend({ tokens }).optional(),
  sublime: sublime.extend({ tokens }).optional(),
  divergence: divergence.optional(),
};

export const testsOutput = {
  version,
  files: filesOf(["passed", "failed", "error", "skipped"], {
    assertions: z.int(),
    sublime: sublime.optional(),
    failures: z.array(
      z.looseObject({
        check: z.enum(["scope", "symbol", "reindent", "snapshot"]),
        line: z.int().describe("The tested line."),
        column: z.int(),
        expected: z.string(),
        actual: z.array(z.string()),
      }),
    ),
  }),
};

export const lintOutput = {
  version,
  files: filesOf(["checked", "error"], {
    problems: z.array(
      z.looseObject({ code: z.string(), severity: z.string(), message: z.string(), start: position, end: position }),
    ),
  }),
};

const unchecked = z.int().describe("How many of the lines could not be judged.");
const leftOut = z.array(z.looseObject({ path: z.string(), reason: z.string() }));

export const auditOutput = {
  version,
  languages: z.array(
    z.looseObject({
      language: z.string(),
      lines: z.int(),
      unchecked,
      groups: z.array(divergence.extend({ id: z.string(), count: z.int(), sample: z.string() })),
    }),
  ),
  leftOut,
};

export const diffOutput = {
  version,
  summary: z.looseObject({ better: z.int(), worse: z.int(), neutral: z.int() }),
  lines: z.int(),
  unchecked,
  groups: z.array(
    z.looseObject({
      side: z.enum(["vscode", "sublime"]),
      verdict: z.enum(["worse", "better", "neutral"]),
      count: z.int(),
      removed: scopes,
      added: scopes,
      example: z.looseObject({ path: z.string(), start: position, end: position, text: z.string() }),
    }),
  ),
  leftOut,
};

export const resourcesOutput = { version, reference, build: z.string().optional(), resources: z.array(z.string()) };
