import type { Position } from "../core/position";
import type { Explanation, LiveReading, Reading, ResourcePath } from "../core/reading";
import type { SublimeProvenance } from "../core/results";
import { MODELLED_BUILD, type SyntaxSet } from "../engine/syntax-set";
import type { Packages } from "../packages/packages";
import type { TestOutcome } from "../syntax-test/outcome";
import { Preferences } from "../syntax-test/preferences/preferences";
import { runTestFile } from "../syntax-test/run";
import { parseTestFile, type TestFile } from "../syntax-test/test-file";
import type { ReadRequest, Reference, TestRequest } from "./reference";

/** Sublime's own syntaxes are known to load. */
const DEFAULT_ORIGINS = new Set<string | undefined>(["shipped", "downloaded", "bundled"]);

/** Our own engine, running Sublime's syntax files. It works on the calling thread, so call it in a worker. */
export class EmbeddedReference implements Reference {
  readonly id = "embedded";
  readonly preferences: Preferences;

  constructor(
    private readonly packages: Packages,
    private readonly syntaxes: SyntaxSet,
  ) {
    this.preferences = new Preferences(packages);
  }

  read(request: ReadRequest): Promise<Reading & SublimeProvenance> {
    return answer(() => {
      const { tokens, notes } = this.tokenize(request);
      return { tokens, notes, ...this.provenance(request.syntax) };
    });
  }

  explain(request: ReadRequest, positions: readonly Position[]): Promise<Explanation[]> {
    return answer(() => {
      const reading = this.tokenize(request);
      return positions.map((position) => reading.explain(position));
    });
  }

  runSyntaxTest(request: TestRequest): Promise<TestOutcome & SublimeProvenance> {
    return answer(() => this.runParsedTest(parseTestFile(request.lines), request));
  }

  /** For a caller that has parsed the file already. Throws an `InputError`. */
  runParsedTest(file: TestFile, { syntax, signal }: Omit<ReadRequest, "lines">): TestOutcome & SublimeProvenance {
    // Sublime rejects a syntax for any invalid regex, while the engine compiles only those that the text reaches.
    if (!DEFAULT_ORIGINS.has(this.packages.originOf(syntax))) this.syntaxes.load(syntax).requireValidRegexes();
    const outcome = runTestFile(file, (lines) => this.tokenize({ lines, syntax, signal }), this.preferences);
    return { ...outcome, ...this.provenance(syntax) };
  }

  findResources(pattern: string): Promise<ResourcePath[]> {
    return answer(() => this.packages.findResources(pattern));
  }

  private provenance(syntax: ResourcePath): SublimeProvenance {
    return { reference: this.id, build: MODELLED_BUILD, syntax };
  }

  private tokenize({ lines, syntax, signal }: ReadRequest): LiveReading {
    signal?.throwIfAborted();
    return this.syntaxes.load(syntax).tokenize(lines);
  }
}

/** A refusal becomes a rejection, as it is from the other references. */
function answer<T>(work: () => T): Promise<T> {
  return new Promise((resolve) => resolve(work()));
}
