import { auditFile, auditSample, reduceFinding } from "./audit";
import {
  completeAssertion,
  completeSyntax,
  describeName,
  explainFailures,
  explainGrammarFailures,
  findUsage,
  readAssertion,
} from "./authoring";
import { compareDocument, compareFile, comparePage } from "./compare";
import type { WorkerContext } from "./context";
import { planCorpus } from "./corpus";
import { measureCoverage } from "./coverage";
import { diffFile, filesInLanguages } from "./diff";
import { closeDocument } from "./document";
import { generateForSelection, generateTest } from "./generate";
import { runGrammarTest, scopesOfGrammarFile } from "./grammar-tests";
import { inspectDocument } from "./inspect";
import { describeChoices, describeGrammars, describePackages, listSyntaxes, prepare, readResource } from "./inventory";
import { findDefinition, lintFile, outlineSyntax } from "./lint";
import { ownGrammarFiles } from "./lint-grammar";
import { languageIds } from "./named-languages";
import { describeOwnDefinitions, ownLanguagesOf, whyNoLanguage } from "./own-definitions";
import { paintDocument } from "./paint";
import { readEmbedded, scopesOf } from "./scopes";
import { findFaults } from "./syntax-faults";
import { filesOutsidePackages, runTest, syntaxesOfTests } from "./tests";
import { editedDefinitions } from "./versions";

/**
 * Everything that a worker can do; `Workers.run` takes its types from here. An operation is a function of a
 * `WorkerContext` and one input. Its input and its result are plain data, and it throws `InputError` to refuse.
 */
export const OPERATIONS = {
  prepare,
  planCorpus,
  auditFile,
  auditSample,
  reduceFinding,
  diffFile,
  filesInLanguages,
  editedDefinitions,
  compare: compareFile,
  comparePage,
  scopes: scopesOf,
  compareDocument,
  inspectDocument,
  closeDocument,
  describePackages,
  describeGrammars,
  describeChoices,
  languageIds,
  describeOwnDefinitions,
  ownLanguagesOf,
  whyNoLanguage,
  listSyntaxes,
  readResource,
  readEmbedded,
  runTest,
  runGrammarTest,
  scopesOfGrammarFile,
  measureCoverage,
  syntaxesOfTests,
  filesOutsidePackages,
  generateTest,
  generateForSelection,
  lintFile,
  ownGrammarFiles,
  findFaults,
  outlineSyntax,
  findDefinition,
  completeSyntax,
  describeName,
  findUsage,
  completeAssertion,
  readAssertion,
  explainFailures,
  explainGrammarFailures,
  paintDocument,
} satisfies Record<string, (context: WorkerContext, input: never) => unknown>;

export type OperationName = keyof typeof OPERATIONS;
export type InputOf<Name extends OperationName> = Parameters<(typeof OPERATIONS)[Name]>[1];
export type OutputOf<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]>>;
