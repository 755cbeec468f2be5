import * as z from "zod";
import { InputError } from "../core/errors";
import type { Position } from "../core/position";
import type { Explanation, ResourcePath, RuleLocation } from "../core/reading";
import type { SublimeProvenance } from "../core/results";
import type { ReadRequest, Reference, SideReading, TestRequest } from "../reference/reference";
import { parseTestFile, type TestOutcome } from "../syntax-test/test-file";
import type { Bridge } from "./session/bridge";
import { readAnswer } from "./session/connection";
import { faultIn, type CopiedPackages } from "./session/copied-packages";
import type { BridgeId } from "./session/status";
import type { ToolAnswer } from "./session/tool-result";
import { SublimeBuffer } from "./sublime-buffer";
import { testOutcomeOf, SublimeTestAnswer } from "./sublime-test-outcome";

// A hang shows only as silence, so each request gets the time that a slow machine could need, and no more.
/** Covers compiling a large syntax for the first time. `SCOPEDIFF_BRIDGE_SECONDS` replaces it. */
const BASE_SECONDS = 20;
const SECONDS_PER_CHARACTER = 60 / 1_000_000;
/** Sublime has been seen to need over 60 s for 14,000 assertions. It counts one for each column. */
const SECONDS_PER_TESTED_COLUMN = 0.01;

const SIGNS_OF_A_BROKEN_SYNTAX = ["plain-text-fallback", "hangs-sublime"];

const Answered = z.object({ st_version: z.number(), resolved_syntax: z.string() });

const Tokens = Answered.extend({
  size: z.number(),
  stacks: z.array(z.array(z.string())),
  tokens: z.array(z.tuple([z.number(), z.number(), z.number()])),
});

const Frame = z.object({
  context: z.string(),
  source: z.string().nullable(),
  row: z.number().nullable(),
  col: z.number().nullable(),
});
const Backtraces = Answered.extend({ backtraces: z.array(z.array(Frame)) });
const Resources = z.object({ resources: z.array(z.string()) });
const TestAnswer = Answered.extend(SublimeTestAnswer.shape);

interface DocumentQuestion<Shape> {
  readonly tool: string;
  readonly shape: z.ZodType<Shape>;
  readonly args?: ToolAnswer;
  readonly subject?: string;
  readonly extraSeconds?: number;
}

/** Real Sublime Text as the reference, in a container or on the desktop, with one set of packages. */
export class RealSublime implements Reference {
  readonly id: BridgeId;

  constructor(
    private readonly bridge: Pick<Bridge, "id" | "ask">,
    private readonly packages: CopiedPackages,
  ) {
    this.id = bridge.id;
  }

  read(request: ReadRequest): Promise<SideReading<SublimeProvenance>> {
    const buffer = new SublimeBuffer(request.lines);
    return this.askAbout(request, buffer, { tool: "get_tokens", shape: Tokens }, (answer, provenance) => {
      const covered = answer.tokens.at(-1)?.[1] ?? 0;
      if (answer.size !== buffer.size || covered !== buffer.size) {
        throw new InputError(
          "text-changed",
          `Sublime gave scopes for ${covered} characters of a text of ${buffer.size}, so its columns cannot be trusted. ` +
            "A plugin or a setting may be changing the text as it is inserted.",
        );
      }
      const tokens = buffer.tokensByLine(answer.tokens, answer.stacks);
      return { provenance, tokens, notes: [], explain: (positions) => this.explain(request, positions) };
    });
  }

  /** Sublime tells which contexts are open, but not which rule matched. */
  async explain(request: ReadRequest, positions: readonly Position[]): Promise<Explanation[]> {
    if (positions.length === 0) return [];
    const buffer = new SublimeBuffer(request.lines);
    const args = { points: positions.map((position) => buffer.pointAt(position)) };
    return this.askAbout(
      request,
      buffer,
      { tool: "context_backtrace", shape: Backtraces, args },
      (answer, { syntax }) => {
        const locate = ({ context, source, row, col }: z.infer<typeof Frame>): RuleLocation => ({
          name: context,
          source: source === null || source === answer.resolved_syntax ? syntax : source,
          ...(row !== null && row > 0 && { position: { line: row - 1, column: Math.max(0, (col ?? 1) - 1) } }),
        });
        return answer.backtraces.map((frames) => ({ contexts: frames.map(locate) }));
      },
    );
  }

  async runSyntaxTest(request: TestRequest): Promise<TestOutcome & SublimeProvenance> {
    const file = parseTestFile(request.lines);
    const buffer = new SublimeBuffer(request.lines);
    const columns = file.assertions.reduce((sum, { start, end }) => sum + end - start, 0);
    const question = {
      tool: "run_syntax_tests",
      shape: TestAnswer,
      args: { name: request.fileName },
      subject: request.fileName,
      extraSeconds: columns * SECONDS_PER_TESTED_COLUMN,
    };
    return this.askAbout(request, buffer, question, (answer, provenance) => ({
      ...provenance,
      ...testOutcomeOf(answer, file, buffer),
    }));
  }

  findResources(pattern: string): Promise<ResourcePath[]> {
    const tool = "find_resources";
    return this.bridge.ask({
      tool,
      args: { pattern },
      subject: pattern,
      packages: this.packages,
      seconds: baseSeconds(),
      interpret: (answer) => readAnswer(Resources, answer, tool).resources,
    });
  }

  private async askAbout<Shape extends z.infer<typeof Answered>, Result>(
    { lines, syntax, signal }: ReadRequest,
    buffer: SublimeBuffer,
    { tool, shape, args, subject, extraSeconds = 0 }: DocumentQuestion<Shape>,
    interpret: (answer: Shape, provenance: SublimeProvenance) => Result,
  ): Promise<Result> {
    const asking = this.bridge.ask({
      tool,
      args: { ...args, text: buffer.text, syntax },
      subject: subject ?? `${lines.length} lines in ${syntax}`,
      packages: this.packages,
      seconds: baseSeconds() + buffer.size * SECONDS_PER_CHARACTER + extraSeconds,
      signal,
      interpret: (raw, sent) => {
        const answer = readAnswer(shape, raw, tool);
        // A syntax that was sent inline lives under a name of the plugin's choosing, which means nothing to users.
        const used = "syntax_yaml" in sent || "syntax_files" in sent ? syntax : answer.resolved_syntax;
        return interpret(answer, { reference: this.id, build: String(answer.st_version), syntax: used });
      },
    });
    try {
      return await asking;
    } catch (error) {
      if (!(error instanceof InputError) || !SIGNS_OF_A_BROKEN_SYNTAX.includes(error.code)) throw error;
      const fault = await faultIn(this.packages, syntax);
      if (fault === undefined) throw error;
      throw new InputError(error.code, `${error.message}\nThe linter finds this: ${fault}`, { cause: error });
    }
  }
}

function baseSeconds(): number {
  const seconds = Number(process.env.SCOPEDIFF_BRIDGE_SECONDS);
  return seconds > 0 ? seconds : BASE_SECONDS;
}
