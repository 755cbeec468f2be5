import type { LineChange, Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { Explanation, LiveReading, Reading } from "../core/reading";
import type { ReferenceId, SublimeProvenance, VsCodeProvenance } from "../core/results";
import { MODELLED_BUILD } from "../engine/syntax-set";
import type { ChosenGrammar, ChosenSyntax } from "./choose";

/** One editor's reading of a document, whoever gave it. */
export interface SideReading<Source> {
  readonly provenance: Source;
  readonly reading: Reading;
  /** Absent for a real Sublime, which has to read the whole text again. */
  readonly edit?: (lines: Lines, change: LineChange) => LineChange;
  explain(positions: readonly Position[]): Promise<Explanation[]>;
  /** The file on disk that holds a rule's `source`. */
  fileOf(source: string): string | undefined;
}

export type VsCodeReading = SideReading<VsCodeProvenance>;
export type SublimeReading = SideReading<SublimeProvenance>;

export function readAsVsCode({ grammar, provenance }: ChosenGrammar, lines: Lines): VsCodeReading {
  return { ...live(grammar.tokenize(lines)), provenance, fileOf: (source) => source };
}

export async function readAsSublime(chosen: ChosenSyntax, id: ReferenceId, lines: Lines): Promise<SublimeReading> {
  const { sublime, resource: syntax } = chosen;
  const fileOf = (source: string) => sublime.packages.pathOf(source);
  if (id === "embedded") {
    const provenance = { reference: id, build: MODELLED_BUILD, syntax };
    return { ...live(sublime.syntaxes.load(syntax).tokenize(lines)), provenance, fileOf };
  }
  const reference = sublime.reference(id);
  const reading = await reference.read({ lines, syntax });
  return {
    provenance: { reference: reading.reference, build: reading.build, syntax: reading.syntax },
    reading,
    explain: (positions) => reference.explain({ lines, syntax }, positions),
    fileOf,
  };
}

function live(reading: LiveReading): Pick<SideReading<never>, "reading" | "edit" | "explain"> {
  return {
    reading,
    edit: (lines, change) => reading.edit(lines, change),
    explain: (positions) => Promise.resolve(positions.map((position) => reading.explain(position))),
  };
}
