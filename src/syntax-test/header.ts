import { InputError } from "../core/errors";

export const TEST_FILE_PREFIX = "syntax_test_";

const MARKER = "SYNTAX TEST";
const EXAMPLE = `# ${MARKER} "Packages/Demo/Demo.sublime-syntax"`;

export const TEST_OPTIONS = ["partial-symbols", "reindent", "reindent-unchanged", "reindent-unindented"] as const;
type TestOption = (typeof TEST_OPTIONS)[number];

/** How assertion lines are written in one file. Neither token has to be a comment in the tested language. */
export interface CommentTokens {
  readonly token: string;
  /** Cuts a selector short, such as `-->`. Empty if there is none. */
  readonly endToken: string;
}

/** The first line of a test file: `<token> SYNTAX TEST [options] "<syntax>" [<end token>]`. */
export interface TestHeader extends CommentTokens {
  /** A `Packages/` path or a bare file name, as written. */
  readonly syntax: string;
  readonly options: readonly TestOption[];
}

/** Whether the line is meant as a header, sound or not. */
export function mentionsTestHeader(line: string): boolean {
  return line.includes(MARKER);
}

/** Throws an `InputError` that says what is wrong with the line. */
export function parseTestHeader(line: string): TestHeader {
  const marker = line.indexOf(MARKER);
  if (marker < 0) {
    throw new InputError("no-test-header", `There is no ${MARKER} header. Make the first line like this: ${EXAMPLE}`);
  }
  const open = line.indexOf('"', marker);
  const close = line.indexOf('"', open + 1);
  if (open < 0 || close <= open + 1) throw badHeader("does not name a syntax in double quotes");
  const token = line.slice(0, marker).trim();
  if (token === "") throw badHeader("does not start with the comment token that marks assertion lines");

  const syntax = line.slice(open + 1, close);
  checkSyntaxName(syntax);
  const options = (line.slice(marker + MARKER.length, open).match(/\S+/g) ?? []).map(parseOption);
  return { token, endToken: line.slice(close + 1).trim(), syntax, options };
}

/** For callers to whom a file that is not a sound test is just another file. */
export function tryParseTestHeader(line: string): TestHeader | undefined {
  if (!mentionsTestHeader(line)) return undefined;
  try {
    return parseTestHeader(line);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function formatTestHeader({ token, options, syntax, endToken }: TestHeader): string {
  return [token, MARKER, ...options, `"${syntax}"`, endToken].join(" ").trimEnd();
}

function parseOption(word: string): TestOption {
  const option = TEST_OPTIONS.find((known) => known === word);
  if (option !== undefined) return option;
  throw new InputError(
    "bad-test-header",
    `The header has the unknown option "${word}". The options are ${TEST_OPTIONS.join(", ")}.`,
  );
}

/** The name alone tells the dialects apart: Sublime's headers name a file, and vscode-tmgrammar-test's name a scope. */
function checkSyntaxName(syntax: string): void {
  if (/\.(?:sublime-syntax|(?:hidden-)?tmLanguage)$/i.test(syntax)) return;
  if (/^[^\s/\\.]+(?:\.[^\s/\\.]+)+$/.test(syntax) && !/\.(?:tmLanguage|sublime-)/i.test(syntax)) {
    throw new InputError(
      "foreign-test-dialect",
      `The header names the scope "${syntax}", so this is a test for vscode-tmgrammar-test, whose assertions look like ` +
        "Sublime's but mean other things. For Sublime, name a .sublime-syntax file in the header.",
    );
  }
  throw badHeader(`names "${syntax}", which is not a .sublime-syntax or .tmLanguage file`);
}

function badHeader(fault: string): InputError {
  return new InputError("bad-test-header", `The ${MARKER} header ${fault}. Write it like this: ${EXAMPLE}`);
}
