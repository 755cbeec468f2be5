// Assertions are generated with the embedded engine whatever the reference: each new line is tried by reading again.
import { splitLines, type Lines } from "../core/lines";
import type { Range } from "../core/position";
import { commentTokensFor } from "../syntax-test/comment-tokens";
import {
  generateAssertions,
  generateDivergenceAssertion,
  generateDivergenceTest,
  generateHeaderAndAssertions,
  generateTestFile,
  type DisputedText,
  type GeneratedAssertions,
  type GeneratedTest,
} from "../syntax-test/generate";
import { tryParseTestHeader, type CommentTokens } from "../syntax-test/header";
import { chooseSides, type DocumentIdentity } from "./choose";
import type { WorkerContext } from "./context";

interface SampleInput extends DocumentIdentity {
  readonly text: string;
  /** Else those of the text's header, else the language's own. */
  readonly comment?: CommentTokens;
}

/** A whole test file from a sample, or with `divergence`, one that asserts only Sublime's reading of that. */
export async function generateTest(
  context: WorkerContext,
  input: SampleInput & { readonly divergence?: DisputedText },
): Promise<GeneratedTest & { readonly syntax: string }> {
  const sample = await sampleOf(context, input);
  const test = input.divergence ? generateDivergenceTest(sample, input.divergence) : generateTestFile(sample);
  return { ...test, syntax: sample.syntax };
}

/** The lines to add for what is selected, a header among them if the text has none. For a divergence it needs one. */
export async function generateForSelection(
  context: WorkerContext,
  input: SampleInput & { readonly target: { readonly selections: readonly Range[] } | DisputedText },
): Promise<GeneratedAssertions> {
  const sample = await sampleOf(context, input);
  const { target } = input;
  if (!("selections" in target)) return generateDivergenceAssertion(sample, target);
  const isTest = tryParseTestHeader(sample.lines[0] ?? "") !== undefined;
  return (isTest ? generateAssertions : generateHeaderAndAssertions)(sample, target.selections);
}

async function sampleOf(context: WorkerContext, input: SampleInput) {
  const lines = splitLines(input.text);
  const [firstLine = ""] = lines;
  const header = tryParseTestHeader(firstLine);
  // A test is run with the syntax in its header, whatever the user maps its language to.
  const identity = header ? { ...input, syntaxes: undefined } : input;
  const { sublime, resource } = await chooseSides(context, identity, firstLine).syntax();
  const tokenize = (text: Lines) => sublime.embedded.tokenize({ lines: text, syntax: resource });
  const comment = input.comment ?? header ?? commentTokensFor(tokenize(lines).tokens, sublime.embedded.preferences);
  return { lines, syntax: resource, comment, tokenize };
}
