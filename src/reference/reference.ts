import type { ResourcePath } from "../engine/syntax-source";
import type { Lines } from "../scopes/lines";
import type { Position } from "../scopes/position";
import type { Explanation, Reading } from "../scopes/reading";
import type { TestOutcome } from "../syntax-test/outcome";

export type ReferenceId = "embedded" | "container" | "desktop";

/** Who answered, and with which syntax. */
export interface Provenance {
  readonly reference: ReferenceId;
  /** Sublime's build; for the embedded engine, the build that it models. */
  readonly build: string;
  /** The syntax that was really used. */
  readonly syntax: ResourcePath;
}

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
  read(request: ReadRequest): Promise<Reading & Provenance>;
  explain(request: ReadRequest, positions: readonly Position[]): Promise<Explanation[]>;
  runSyntaxTest(request: TestRequest): Promise<TestOutcome & Provenance>;
  /** Resource paths whose base name matches a glob, in load order. */
  findResources(pattern: string): Promise<ResourcePath[]>;
}
