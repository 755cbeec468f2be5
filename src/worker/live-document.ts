import { isDeepStrictEqual } from "node:util";
import { Comparison } from "../compare/comparison";
import type { CompareOptions } from "../compare/options";
import { coverChanges, replaceItems, type LineChange, type LineEdit, type Lines } from "../core/lines";
import type { SublimeProvenance, VsCodeProvenance } from "../core/results";
import { chooseSides, type Choices } from "./choose";
import type { WorkerContext } from "./context";
import { Memo } from "./memo";
import type { WorkerSettings } from "./settings";
import { readAsSublime, readAsVsCode, type SideReading } from "./sides";
import type { Setup } from "./subject";

/** One side's reading, which follows edits for as long as the same tokenizer reads the document. */
class FollowedSide<Source> {
  private state: { readonly tokenizer: readonly unknown[]; readonly side: SideReading<Source> } | undefined;
  /** The edits that the reading has not seen. */
  private behind: LineChange | undefined;

  noteEdit(change: LineChange): void {
    // A side that has missed a request starts afresh.
    if (this.behind) this.state = undefined;
    this.behind = change;
  }

  /** @returns With the side, the lines whose tokens have changed since the last call, if it is the same side. */
  async catchUp(
    tokenizer: readonly unknown[],
    lines: Lines,
    read: () => SideReading<Source> | Promise<SideReading<Source>>,
  ): Promise<{ side: SideReading<Source>; change?: LineChange }> {
    const { state, behind } = this;
    // A reading whose edit has thrown is of no more use.
    this.state = this.behind = undefined;
    const kept = state?.tokenizer.every((part, index) => part === tokenizer[index]) ? state.side : undefined;
    const change = behind && kept?.edit?.(lines, behind);
    const side = kept && (change ?? !behind) ? kept : await read();
    this.state = { tokenizer, side };
    return { side, change };
  }
}

export interface BothSides {
  readonly vscode: SideReading<VsCodeProvenance>;
  readonly sublime: SideReading<SublimeProvenance>;
}

/** A worker's copy of an open document. Each request brings at most one edit, and redoes only what that has changed. */
export class LiveDocument {
  private readonly vscodeSide = new FollowedSide<VsCodeProvenance>();
  private readonly sublimeSide = new FollowedSide<SublimeProvenance>();
  private readonly chosen: Memo<readonly [Setup, string, WorkerSettings], Choices>;
  private compared: (BothSides & { readonly options: CompareOptions; readonly comparison: Comparison }) | undefined;
  /** What each side has tokenized again since `compared` was brought up to date. */
  private changes: LineChange[] = [];

  constructor(
    private readonly context: WorkerContext,
    private readonly text: string[],
    public setup: Setup,
  ) {
    this.chosen = new Memo(([setup, firstLine]) => chooseSides(context, setup, firstLine));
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
    if (this.changes.length > 0) this.compared = undefined;
    this.changes = [change];
  }

  async vscode(): Promise<BothSides["vscode"]> {
    const chosen = await this.choices.grammar();
    const tokenizer = [chosen.grammar, chosen.provenance.language];
    return this.follow(await this.vscodeSide.catchUp(tokenizer, this.text, () => readAsVsCode(chosen, this.text)));
  }

  async sublime(): Promise<BothSides["sublime"]> {
    const chosen = await this.choices.syntax();
    const { reference } = this.setup;
    const read = () => readAsSublime(chosen, reference, this.text);
    return this.follow(await this.sublimeSide.catchUp([chosen.sublime, chosen.resource, reference], this.text, read));
  }

  /** @param naming Undefined keeps the last choice, for callers to whom it makes no difference. */
  comparison({ vscode, sublime }: BothSides, naming?: boolean): Comparison {
    const { accepted, severities } = this.setup;
    const { compared, changes } = this;
    naming ??= compared?.options.naming;
    const options = { language: vscode.provenance.language, accepted, severities, naming };
    const readings = { lines: this.text, vscode: vscode.reading, sublime: sublime.reading };
    this.changes = [];
    if (compared?.vscode === vscode && compared.sublime === sublime && isDeepStrictEqual(compared.options, options)) {
      if (changes.length > 0) compared.comparison.edit(readings, changes.reduce(coverChanges));
      return compared.comparison;
    }
    this.compared = { vscode, sublime, options, comparison: new Comparison(readings, options) };
    return this.compared.comparison;
  }

  private follow<Source>({ side, change }: { side: SideReading<Source>; change?: LineChange }): SideReading<Source> {
    if (change) this.changes.push(change);
    return side;
  }
}
