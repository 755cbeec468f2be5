// Loading zod takes a while, so this file is imported only once a configuration file has been found.
import * as z from "zod";
import { DEFAULT_SEVERITIES, SEVERITIES, type FindingKind } from "../core/finding";
import { parseSelector, type Selector } from "../core/selector";
import type { JsonFile } from "./json-file";

const CONFIG_VERSION = 1;

/** Sublime forgives these faults. Here they would accept every difference, or others than were meant. */
const selector = z
  .string()
  .min(1)
  .refine(hasBalancedParentheses, { error: "has a parenthesis with no partner", abort: true })
  .refine((text) => !hasEmptyPart(parseSelector(text)), {
    error: "has an empty part, which matches every scope. Name a scope there, or remove the stray comma or operator",
  });

const acceptedPair = z.strictObject({
  language: z
    .string()
    .min(1)
    .optional()
    .describe("A VS Code language id or alias. Without it, the pair holds in every language."),
  file: z.string().min(1).optional().describe("Only in this file, named from this configuration's folder."),
  text: z.string().optional().describe("Only on lines with this text, apart from spacing."),
  vscode: selector.describe("A scope selector for VS Code's stack."),
  sublime: selector.describe("A scope selector for Sublime's stack."),
  reason: z.string().optional().describe("Why the difference does not matter. It is shown in hovers."),
});

const severity = z.enum([...SEVERITIES, "off"]).optional();
const severities = z.strictObject({
  runaway: severity.describe(
    `One side carries a construct on into later lines. Default: ${DEFAULT_SEVERITIES.runaway}.`,
  ),
  lexical: severity.describe(
    `They disagree on comment, string, regex or code. Default: ${DEFAULT_SEVERITIES.lexical}.`,
  ),
  category: severity.describe(`Both see code, of different classes. Default: ${DEFAULT_SEVERITIES.category}.`),
  naming: severity.describe(`The same reading under other names. Default: ${DEFAULT_SEVERITIES.naming}.`),
} satisfies Record<FindingKind, unknown>);

const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe("Where editors find this schema."),
    version: z.literal(CONFIG_VERSION).optional().describe("The version of this file's format."),
    accept: z.array(acceptedPair).optional().describe("Differences that are no longer reported."),
    severity: severities.optional().describe("The severity of each kind of finding. Errors and warnings fail a run."),
    syntaxes: z
      .record(z.string(), z.string().min(1))
      .optional()
      .describe(
        "From a VS Code language id or alias to a Sublime syntax: its scope, its name, a Packages/ path or a file.",
      ),
    ignore: z
      .array(z.string())
      .optional()
      .describe("Paths that are not compared, written as in .gitignore, from this file's folder."),
    packages: z
      .array(z.string().min(1))
      .optional()
      .describe(
        "Community packages that this project uses, each OWNER/REPO@COMMIT (or @TAG) or a language. `scopediff packages install` fetches them.",
      ),
  })
  .meta({ title: "Scopediff configuration" });

export type ConfigValues = z.infer<typeof configSchema>;

/** What schemas/scopediff.config.schema.json holds. The last two keywords are VS Code's. */
export function configJsonSchema(): object {
  return { ...z.toJSONSchema(configSchema, { target: "draft-7" }), allowComments: true, allowTrailingCommas: true };
}

/** Throws an `InputError` that locates the first fault. */
export function validateConfig(file: JsonFile): ConfigValues {
  const result = configSchema.safeParse(file.root ? file.value : {}, { reportInput: true });
  if (result.success) return result.data;
  // A misspelt name explains a missing one, and a newer version explains anything.
  const { issues } = result.error;
  const issue = issues.find(({ path }) => path[0] === "version") ?? issues.find(isUnknownName) ?? issues[0];
  if (!issue) throw result.error;
  const path = issue.path.filter((step) => typeof step !== "symbol");
  if (!isUnknownName(issue)) throw file.error(path, describe(issue, nameOf(path)));
  const [name = ""] = issue.keys;
  const { shape } = path[0] === "accept" ? acceptedPair : path[0] === "severity" ? severities : configSchema;
  const known = Object.keys(shape).filter((key) => key !== "$schema");
  throw file.error([...path, name], `"${nameOf([...path, name])}" is not a setting. Use ${either(known)}.`);
}

function hasEmptyPart(parsed: Selector): boolean {
  if (parsed.kind === "path") return parsed.steps.length === 0;
  return parsed.kind === "not" ? hasEmptyPart(parsed.operand) : parsed.operands.some(hasEmptyPart);
}

function hasBalancedParentheses(text: string): boolean {
  let depth = 0;
  for (const character of text) {
    if (character === "(") depth++;
    else if (character === ")" && --depth < 0) return false;
  }
  return depth === 0;
}

function isUnknownName(issue: z.core.$ZodIssue): issue is z.core.$ZodIssueUnrecognizedKeys {
  return issue.code === "unrecognized_keys";
}

const TYPE_NAMES: Partial<Record<string, string>> = {
  array: "a list in [brackets]",
  object: "an object in {braces}",
  record: "an object in {braces}",
  string: "text in double quotes",
};

function describe(issue: z.core.$ZodIssue, name: string): string {
  const subject = name === "" ? "The configuration" : `"${name}"`;
  if (name === "version" && typeof issue.input === "number" && issue.input > CONFIG_VERSION) {
    return `This file has format version ${issue.input}, and this Scopediff reads version ${CONFIG_VERSION}. Update Scopediff.`;
  }
  if (issue.input === undefined) return `${subject} is missing.`;
  if (issue.code === "invalid_type") return `${subject} must be ${TYPE_NAMES[issue.expected] ?? issue.expected}.`;
  if (issue.code === "invalid_value") return `${subject} must be ${either(issue.values)}.`;
  if (issue.code === "custom") return `${subject} ${issue.message}.`;
  return issue.code === "too_small" ? `${subject} must not be empty.` : `${subject}: ${issue.message}.`;
}

function nameOf(path: readonly (string | number)[]): string {
  return path.map((step, index) => (typeof step === "number" ? `[${step}]` : index > 0 ? `.${step}` : step)).join("");
}

function either(values: readonly unknown[]): string {
  return new Intl.ListFormat("en-GB", { type: "disjunction" }).format(values.map((value) => JSON.stringify(value)));
}
