// The one pipeline: choose the two definitions, read, compare. Files, open documents and `scopes` all go through it.
import { isDeepStrictEqual } from "node:util";
import { Comparison } from "../compare/comparison";
import type { CompareOptions } from "../compare/options";
import type { Side } from "../core/finding";
import {
  chainChanges,
  coverChanges,
  replaceItems,
  splitLines,
  type LineChange,
  type LineEdit,
  type Lines,
} from "../core/lines";
import type { ReadingNote } from "../core/reading";
import type { ReferenceId, SublimeProvenance, VsCodeProvenance } from "../core/results";
import { checkSize, readTextFile } from "../files/text";
import { sideReading, type SideReading } from "../reference/reference";
import { chooseSides, type Choices, type DocumentIdentity } from "./choose";
import type { WorkerContext } from "./context";
import { withLanguageIds } from "./named-languages";
import { LatestValue, type WorkerSettings } from "./settings";

/** How a document is to be read and judged. The host joins it from the request, the options and the configuration. */
export interface DocumentSetup extends DocumentIdentity, Pick<CompareOptions, "accepted" | "severities"> {
  readonly reference: ReferenceId;
}

/** A document that is read once. */
export interface DocumentInput {
  /** What the result calls it. Without `text`, it is the file to read. */
  readonly name: string;
  readonly text?: string;
  readonly setup: DocumentSetup;
}

/** Brings a worker's copy of an open document up to date. */
export interface DocumentUpdate {
  readonly id: number;
  readonly setup: DocumentSetup;
  /** The whole text, its lines joined by `\n`, for a worker that does not have it yet. */
  readonly text?: string;
  readonly edit?: LineEdit;
}

/** Both readings of a document, and their comparison. */
export interface Compared {
  readonly vscode: SideReading<VsCodeProvenance>;
  readonly sublime: SideReading<SublimeProvenance>;
  readonly comparison: Comparison;
  readonly notes: readonly ReadingNote[];
}

const openDocuments = new Map<number, Document>();

export function closeDocument(_context: WorkerContext, id: number): void {
  openDocuments.delete(id);
}

/** A text in a worker. Each step is done when it is first asked for, and after an edit only for what that changed. */
export class Document {
  private readonly vscodeSide = new FollowedSide<VsCodeProvenance>();
  private readonly sublimeSide = new FollowedSide<SublimeProvenance>();
  private readonly chosen: LatestValue<readonly [DocumentSetup, string, WorkerSettings], Choices>;
  private compared: (Omit<Compared, "notes"> & { readonly options: CompareOptions }) | undefined;
  /** What each side has tokenized again since `compared` was brought up to date. */
  private changes: LineChange[] = [];

  constructor(
    private readonly context: WorkerContext,
    private readonly text: string[],
    private setup: DocumentSetup,
    /** About the text itself, such as that its encoding is a guess. */
    readonly notes: readonly ReadingNote[] = [],
  ) {
    this.chosen = new LatestValue(([setup, firstLine]) => chooseSides(context, setup, firstLine));
  }

  /** Throws an `InputError` for a file that cannot be read as text. */
  static read(context: WorkerContext, { name, text, setup }: DocumentInput): Document {
    if (text !== undefined) {
      checkSize(Buffer.byteLength(text), name);
      return new Document(context, splitLines(text.replace(/^\uFEFF/, "")), setup);
    }
    const { text: saved, note } = readTextFile(name, { encoding: context.settings.encoding });
    const notes = note === undefined ? [] : [{ code: "guessed-encoding", message: note }];
    return new Document(context, splitLines(saved), setup, notes);
  }

  /** This worker's copy of an open document, after the update. */
  static updated(context: WorkerContext, { id, setup, text, edit }: DocumentUpdate): Document {
    if (text !== undefined) openDocuments.set(id, new Document(context, text.split("\n"), setup));
    const document = openDocuments.get(id);
    if (!document) throw new Error(`Document ${id} is not open in this worker.`);
    document.setup = setup;
    if (edit) document.edit(edit);
    return document;
  }

  get lines(): Lines {
    return this.text;
  }

  get choices(): Choices {
    return this.chosen.get([this.setup, this.text[0] ?? "", this.context.settings]);
  }

  edit({ start, removed, lines }: LineEdit): void {
    replaceItems(this.text, start, removed, lines);
    const change = { start, removed, added: lines.length };
    this.vscodeSide.noteEdit(change);
    this.sublimeSide.noteEdit(change);
    this.changes = [this.changes.length > 0 ? chainChanges(this.changes.reduce(coverChanges), change) : change];
  }

  async vscode(): Promise<Compared["vscode"]> {
    const { grammar, provenance } = await this.choices.grammar();
    const read = () => sideReading(grammar.tokenize(this.text), provenance);
    return this.follow(this.vscodeSide, [grammar, provenance.language], read);
  }

  async sublime(): Promise<Compared["sublime"]> {
    const { sublime, resource: syntax } = await this.choices.syntax();
    const { reference } = this.setup;
    const read = () => sublime.reference(reference).read({ lines: this.text, syntax });
    return this.follow(this.sublimeSide, [sublime, syntax, reference], read);
  }

  /** Rejects if a side has no definition of its own for the text. It compiles and tokenizes nothing. */
  async requireBothSides(): Promise<void> {
    await this.choices.language();
    await this.choices.syntax();
    await this.choices.requireBoth();
  }

  /** @param listing Without it the last one is kept, for callers to whom it makes no difference. */
  async compare(listing?: Pick<CompareOptions, "naming" | "visible" | "claimAt" | "isRepetitive">): Promise<Compared> {
    await this.requireBothSides();
    const { catalog } = await this.context.vscode();
    const [sublime, vscode] = [await this.sublime(), await this.vscode()];
    const { compared: last, changes } = this;
    const { naming, visible, claimAt, isRepetitive } = listing ?? last?.options ?? {};
    const { severities } = this.setup;
    const accepted = withLanguageIds(catalog, this.setup.accepted);
    const options = {
      language: vscode.provenance.language,
      accepted,
      severities,
      naming,
      visible,
      claimAt,
      isRepetitive,
    };
    const readings = { lines: this.text, vscode, sublime };

    const isCurrent = last?.vscode === vscode && last.sublime === sublime && isDeepStrictEqual(last.options, options);
    const comparison = isCurrent ? last.comparison : new Comparison(readings, options);
    if (isCurrent && changes.length > 0) comparison.edit(readings, changes.reduce(coverChanges));
    this.compared = { vscode, sublime, options, comparison };
    this.changes = [];

    const notes = [this.notes, await this.choices.notes(), vscode.notes, sublime.notes, comparison.notes()].flat();
    return { vscode, sublime, comparison, notes };
  }

  /** Gives a function from a rule's `source` to the file on disk that holds it. */
  async fileFinder(side: Side): Promise<(source: string) => string | undefined> {
    if (side === "vscode") return (source) => source;
    const { packages } = (await this.choices.syntax()).sublime;
    return (source) => packages.pathOf(source);
  }

  private async follow<Provenance>(
    side: FollowedSide<Provenance>,
    tokenizer: readonly unknown[],
    read: () => SideReading<Provenance> | Promise<SideReading<Provenance>>,
  ): Promise<SideReading<Provenance>> {
    const { state, pendingEdit } = side;
    // A reading whose edit has thrown is of no more use.
    side.state = side.pendingEdit = undefined;
    const kept = state?.tokenizer.every((part, index) => part === tokenizer[index]) ? state.reading : undefined;
    const change = pendingEdit && kept?.edit?.(this.text, pendingEdit);
    const reading = kept && (change ?? !pendingEdit) ? kept : await read();
    side.state = { tokenizer, reading };
    if (change) this.changes.push(change);
    return reading;
  }
}

/** One side's reading, which follows edits for as long as the same tokenizer reads the document. */
class FollowedSide<Provenance> {
  state: { readonly tokenizer: readonly unknown[]; readonly reading: SideReading<Provenance> } | undefined;
  pendingEdit: LineChange | undefined;

  noteEdit(change: LineChange): void {
    // Painting reads Sublime's side at each keystroke, and the other side only catches up later.
    this.pendingEdit = this.pendingEdit ? chainChanges(this.pendingEdit, change) : change;
  }
}
