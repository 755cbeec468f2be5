import type { LiveReading, ResourcePath } from "../core/reading";
import type { SublimeProvenance } from "../core/results";
import { MODELLED_BUILD, type SyntaxSet } from "../engine/syntax-set";
import type { PackageSet } from "../packages/package-set";
import { Preferences } from "../syntax-test/preferences";
import { runTestFile } from "../syntax-test/run";
import { parseTestFile, type TestOutcome } from "../syntax-test/test-file";
import { sideReading, type ReadRequest, type Reference, type SideReading, type TestRequest } from "./reference";

/** Our own engine, running Sublime's syntax files. It works on the calling thread, so call it in a worker. */
export class EmbeddedReference implements Reference {
  readonly preferences: Preferences;

  constructor(
    private readonly packages: PackageSet,
    private readonly syntaxes: SyntaxSet,
  ) {
    this.preferences = new Preferences(packages);
  }

  read(request: ReadRequest): Promise<SideReading<SublimeProvenance>> {
    const [file] = this.packages.copiesOf(request.syntax);
    const provenance = { ...provenanceOf(request.syntax), ...(file && { source: file.path, origin: file.origin }) };
    return promised(() => sideReading(this.tokenize(request), provenance));
  }

  runSyntaxTest(request: TestRequest): Promise<TestOutcome & SublimeProvenance> {
    const { syntax } = request;
    return promised(() => {
      const file = parseTestFile(request.lines);
      // Sublime's own syntaxes are known to load.
      const isDefault = (resource: ResourcePath) => this.packages.isDefault(resource);
      request.signal?.throwIfAborted();
      const loaded = this.syntaxes.load(syntax);
      const outcome = runTestFile(file, (lines) => loaded.tokenizeStrictly(lines, isDefault), this.preferences);
      return { ...outcome, ...provenanceOf(syntax) };
    });
  }

  /** For work that reads a text again and again, which would be too slow with real Sublime. */
  tokenize({ lines, syntax, signal }: ReadRequest): LiveReading {
    signal?.throwIfAborted();
    return this.syntaxes.load(syntax).tokenize(lines);
  }

  /** The syntax that Sublime picks by a file's name and first line. */
  syntaxForFile(path: string, firstLine: string): ResourcePath | undefined {
    return this.packages.forFile(path, firstLine, this.syntaxes);
  }
}

function provenanceOf(syntax: ResourcePath): SublimeProvenance {
  return { reference: "embedded", build: MODELLED_BUILD, syntax };
}

/** Turns an exception into a rejection, which is how the other references fail. */
function promised<T>(work: () => T): Promise<T> {
  return new Promise((resolve) => resolve(work()));
}
