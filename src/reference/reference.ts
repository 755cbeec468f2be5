import type { LineChange, Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { Explanation, LiveReading, Reading, ResourcePath } from "../core/reading";
import type { SublimeProvenance } from "../core/results";
import type { TestOutcome } from "../syntax-test/test-file";

/** A reading, with who gave it, that can name the rules behind its tokens. */
export interface SideReading<Provenance = unknown> extends Reading {
  readonly provenance: Provenance;
  explain(positions: readonly Position[]): Promise<Explanation[]>;
  /** As `LiveReading.edit`. Real Sublime lacks it, and has to read the whole text again. */
  edit?(lines: Lines, change: LineChange): LineChange;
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
 * The only route to "what does Sublime say?". A reference that cannot answer rejects with an `InputError`: it never
 * falls back to plain text or to another reference.
 */
export interface Reference {
  read(request: ReadRequest): Promise<SideReading<SublimeProvenance>>;
  runSyntaxTest(request: TestRequest): Promise<TestOutcome & SublimeProvenance>;
}

/** For the two tokenizers that run on this thread. */
export function sideReading<Provenance>(reading: LiveReading, provenance: Provenance): SideReading<Provenance> {
  return {
    provenance,
    get tokens() {
      return reading.tokens;
    },
    get notes() {
      return reading.notes;
    },
    edit: (lines, change) => reading.edit(lines, change),
    explain: (positions) => Promise.resolve(positions.map((position) => reading.explain(position))),
  };
}
