import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { Explanation, Reading, ResourcePath } from "../core/reading";
import type { ReferenceId, SublimeProvenance } from "../core/results";
import type { TestOutcome } from "../syntax-test/outcome";

export interface ReadRequest {
  readonly lines: Lines;
  readonly syntax: ResourcePath;
  readonly signal?: AbortSignal;
}

export interface TestRequest extends ReadRequest {
  /** The test file's base name. `syntax` is what its header resolves to. */
  readonly fileName: string;
}

/**
 * The one question, "what does Sublime say?". A back end that cannot answer rejects with an `InputError`: it never
 * falls back to plain text or to another back end.
 */
export interface Reference {
  readonly id: ReferenceId;
  read(request: ReadRequest): Promise<Reading & SublimeProvenance>;
  explain(request: ReadRequest, positions: readonly Position[]): Promise<Explanation[]>;
  runSyntaxTest(request: TestRequest): Promise<TestOutcome & SublimeProvenance>;
  /** Resource paths whose base name matches a glob, in load order. */
  findResources(pattern: string): Promise<ResourcePath[]>;
}
