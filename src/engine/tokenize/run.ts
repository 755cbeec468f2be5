import { InputError } from "../../core/errors";
import { MAX_LINE_LENGTH, MAX_STACK_DEPTH } from "../../core/limits";
import type { Lines } from "../../core/lines";
import type { Position } from "../../core/position";
import type { ReadingNote } from "../../core/reading";
import type { ScopeStack } from "../../core/scope-stack";
import type { Entry, Rule } from "../link/linked-syntax";
import { Match } from "../matcher/matcher";
import { Subject } from "../regex/subject";
import { findCut, type Checkpoint, type Cut, type Embed, type Frame, type Guard } from "./frame";
import type { GroupTexts } from "./rule-set";
import type { ContextStack, Trigger } from "./stack";
import { TokenWriter, type MakeToken } from "./token-writer";

/** Sublime's documented limit. */
const MAX_REWIND_LINES = 128;

/** Contexts can enter one another for ever without consuming text. After this many steps a character is consumed. */
const MAX_EMPTY_STEPS = 500;

/** Nested branches can take exponential time. Real files stay below a thousand rewinds between new lines. */
const MAX_REWINDS = 200_000;

const NO_TEXT = new Subject("");

let nextRunId = 0;

/** One pass over a document, from a line whose state has no live checkpoint. Its lists are indexed from that line. */
export class Run<T> implements Trigger {
  readonly tokens: T[][];
  /** How many lines ahead the tokenizer had looked when it last rewound to each line. */
  readonly lookahead: number[] = [];
  notes: (ReadingNote & { readonly at: Position })[] = [];
  /** Set `probe` before running, to learn what scoped that character. */
  probe: Position | undefined = undefined;
  probed: { readonly rule: Rule | undefined; readonly frame: Frame } | undefined = undefined;
  /** Set it before running, to learn how often each rule fires, in branches that later fail too. */
  counts: Map<Rule, number> | undefined = undefined;
  /** The embed rules that have fired. */
  readonly embeds = new Set<Rule>();
  isInjected = false;

  private readonly id = nextRunId++;
  private readonly match = new Match();
  private readonly writer: TokenWriter<T>;
  private line: number;
  private column = 0;
  private furthestLine = -1;
  private rewinds = 0;
  private wholeLine = NO_TEXT;
  private cut: Cut | undefined = undefined;
  /** The embed for which `cut` was worked out. */
  private cutFor: Embed | undefined = undefined;
  private guards: Guard | undefined = undefined;
  private emptySteps = 0;
  private lastEscape: Position | undefined = undefined;
  private searchedFrom = 0;
  private texts: GroupTexts | undefined = undefined;

  constructor(
    private readonly stack: ContextStack,
    private readonly lines: Lines,
    private readonly firstLine: number,
    private frame: Frame,
    makeToken: MakeToken<T>,
  ) {
    this.line = firstLine;
    this.writer = new TokenWriter(makeToken);
    this.tokens = this.writer.lines;
  }

  /**
   * Runs to the end of the document.
   * @param stopsAt Is shown the state at the start of each line, if no later text can undo it, and can end the run there.
   */
  run(stopsAt?: (line: number, state: Frame) => boolean): this {
    for (; this.line < this.lines.length; this.line++) {
      if (!this.isLive(this.frame.checkpoint)) {
        if (stopsAt?.(this.line, this.frame)) break;
        this.writer.flush();
      }
      this.readLine();
    }
    this.writer.flush();
    // A branch can fail far ahead and leave lines behind that the final reading never reached.
    this.lookahead.length = this.tokens.length;
    return this;
  }

  groupTexts(): GroupTexts {
    return (this.texts ??= this.readGroupTexts());
  }

  private readLine(): void {
    if (this.line > this.furthestLine) {
      this.furthestLine = this.line;
      this.rewinds = 0;
      this.lookahead.push(0);
    }
    this.writer.startLine();
    this.moveTo(0);
    if (this.line === 0) this.noteAll(this.frame.rules.notes);

    const length = this.lines[this.line]?.length ?? 0;
    const isLast = this.line === this.lines.length - 1;
    if (length > MAX_LINE_LENGTH) this.skipTo(isLast ? length : length + 1);
    else if (length > 0 || !isLast) {
      this.openLine();
      while (this.step());
    }
  }

  private openLine(): void {
    const text = this.lines[this.line] ?? "";
    this.wholeLine = new Subject(this.line < this.lines.length - 1 ? `${text}\n` : text);
    this.cut = this.cutFor = undefined;
  }

  /** What the top context can see of the line. */
  private subject(): Subject {
    const { embed } = this.frame;
    if (embed !== this.cutFor) {
      this.cut = embed && findCut(embed, this.wholeLine, this.column);
      this.cutFor = embed;
    }
    return this.cut === undefined ? this.wholeLine : this.cut.visible;
  }

  /** Returns false when the line is done. */
  private step(): boolean {
    if (this.emptySteps > MAX_EMPTY_STEPS) return this.skipCharacter();
    const subject = this.subject();
    this.searchedFrom = this.column;
    if (this.frame.rules.scanner.search(subject, this.column, this.match)) {
      this.skipTo(this.match.start);
      return this.applyMatch();
    }
    this.skipTo(subject.length);
    return this.cut !== undefined && this.escape(this.cut);
  }

  /** If the matching rule may not fire, the next rule that matches there is tried. If none is left, a character is skipped. */
  private applyMatch(): boolean {
    const { match } = this;
    do {
      const rule = this.frame.rules.rules[match.index];
      if (rule === undefined) break;
      const checkpoint = rule.kind === "fail" ? this.findCheckpoint(rule) : undefined;
      const isDone = checkpoint === undefined ? this.fire(rule) : this.retry(checkpoint);
      if (isDone || checkpoint !== undefined) this.count(rule);
      if (isDone) return true;
    } while (this.matchAgain(match.index + 1));
    return this.cut?.at === this.column ? this.escape(this.cut) : this.skipCharacter();
  }

  private matchAgain(firstRule: number): boolean {
    return this.frame.rules.scanner.resume(this.subject(), this.searchedFrom, this.column, firstRule, this.match);
  }

  private fire(rule: Rule): boolean {
    const { frame } = this;
    const isEmpty = this.match.end === this.column;
    if (rule.kind === "branch") this.branch(rule, 0);
    else if (rule.kind === "push" || rule.kind === "set" || rule.kind === "embed") {
      this.enter(rule, rule.targets, this.stack.survivingCheckpoint(frame, rule));
    } else if (rule.pop > 0) {
      const next = this.stack.pop(frame, rule.pop);
      if (isEmpty && (next === frame || this.isGuarded(next))) return false;
      this.consume(rule, frame.meta, frame);
      this.frame = next;
    } else {
      if (isEmpty) return false;
      this.consume(rule, frame.body, frame);
    }
    return true;
  }

  /** An empty pop may not undo an empty push. */
  private isGuarded(frame: Frame): boolean {
    for (let guard = this.guards; guard !== undefined; guard = guard.next) if (guard.frame === frame) return true;
    return false;
  }

  private enter(rule: Rule, targets: readonly Entry[], checkpoint: Checkpoint | undefined): void {
    const { frame, stack } = this;
    this.isInjected = this.match.index < (frame.rules.injection?.rules.length ?? 0);
    this.texts = undefined;
    const entered = stack.enter(frame, rule, targets, this, checkpoint);
    if (entered.depth > MAX_STACK_DEPTH) throw tooDeep(rule, this.line);
    if (rule.escape !== undefined) this.embeds.add(rule);
    for (const { note } of targets) if (note !== undefined) this.noteAll([note]);
    if (entered.rules.notes.length > 0) this.noteAll(entered.rules.notes);

    if (this.match.end > this.column) this.consume(rule, stack.triggerScopes(frame, rule, targets), entered);
    else {
      if (rule.kind !== "set") this.guards = { frame, next: this.guards };
      if (entered.depth >= frame.depth && ++this.emptySteps > MAX_EMPTY_STEPS) this.noteLoop(rule);
    }
    this.frame = entered;
  }

  private branch(rule: Rule, alternative: number): void {
    const { frame, line, searchedFrom, guards, emptySteps } = this;
    const older = this.stack.survivingCheckpoint(frame, rule);
    this.enter(rule, rule.alternatives[alternative] ?? [], {
      older: this.isLive(older) ? older : undefined,
      run: this.id,
      rule,
      ruleIndex: this.match.index,
      alternative,
      frame,
      line,
      searchedFrom,
      start: this.column,
      guards,
      emptySteps,
    });
  }

  private isLive(checkpoint: Checkpoint | undefined): boolean {
    return checkpoint?.run === this.id && this.line - checkpoint.line <= MAX_REWIND_LINES;
  }

  private findCheckpoint({ point }: Rule): Checkpoint | undefined {
    let { checkpoint } = this.frame;
    while (checkpoint !== undefined && checkpoint.rule.point !== point) checkpoint = checkpoint.older;
    return this.isLive(checkpoint) ? checkpoint : undefined;
  }

  /** Rewinds to a branch. Returns false, with the branch rule as the current match, if it has no alternative left. */
  private retry(checkpoint: Checkpoint): boolean {
    const { rule, line, start, alternative } = checkpoint;
    if (++this.rewinds > MAX_REWINDS) throw tooManyRewinds(rule, line);
    if (line !== this.line && this.resumesAfterBlankLine(checkpoint)) {
      this.frame = checkpoint.frame;
      this.skipTo(1);
      return this.retry({ ...checkpoint, line: this.line, start: 1, searchedFrom: 1, guards: undefined });
    }
    this.writer.rewind(this.line - line, start);
    if (line !== this.line) {
      this.lookahead[line - this.firstLine] = this.furthestLine - line;
      this.line = line;
      this.openLine();
    }
    if (this.notes.length > 0) this.forgetNotesFrom(line, start);
    this.cut = this.cutFor = undefined;
    this.frame = checkpoint.frame;
    this.column = start;
    this.searchedFrom = checkpoint.searchedFrom;
    this.guards = checkpoint.guards;
    this.emptySteps = checkpoint.emptySteps;
    this.match.index = checkpoint.ruleIndex;
    if (alternative + 1 >= rule.targets.length || !this.matchAgain(checkpoint.ruleIndex)) return false;
    this.branch(rule, alternative + 1);
    return true;
  }

  /**
   * A failed branch has taken a line's newline, and a second one that opened after that newline fails on a blank line.
   * Sublime then tries the next alternative only after the blank line. Why is not known. Markdown's tests show it, on a
   * link definition whose title is never closed.
   */
  private resumesAfterBlankLine({ line, start, rule, alternative }: Checkpoint): boolean {
    const isAfterNewline = start > (this.lines[line]?.length ?? 0);
    const wasRewoundTo = (this.lookahead[line - this.firstLine] ?? 0) > 0;
    const isOnBlankLine = this.line === line + 1 && this.column === 0 && this.lines[this.line] === "";
    return isAfterNewline && wasRewoundTo && isOnBlankLine && alternative + 1 < rule.targets.length;
  }

  private escape({ embed, subject, searchedFrom, at }: Cut): true {
    const { host, escape } = embed;
    embed.scanner.resume(subject, searchedFrom, at, 0, this.match);
    this.consume(escape, embed.escapeBase, host);
    this.frame = host;
    this.count(escape);
    if (this.emptySteps > 0) this.lastEscape = { line: this.line, column: this.column };
    return true;
  }

  private consume(rule: Rule, below: ScopeStack, frame: Frame): void {
    const { match } = this;
    if (match.end <= this.column) return;
    this.writer.writeMatch(match, rule, below);
    if (this.probe !== undefined) this.observe(this.probe, match.end, rule, frame);
    this.moveTo(match.end);
  }

  private skipTo(column: number): void {
    if (column <= this.column) return;
    this.writer.write(column, this.frame.body);
    if (this.probe !== undefined) this.observe(this.probe, column, undefined, this.frame);
    this.moveTo(column);
  }

  private skipCharacter(): boolean {
    const codePoint = this.wholeLine.text.codePointAt(this.column);
    if (codePoint === undefined) return false;
    this.skipTo(this.column + (codePoint > 0xffff ? 2 : 1));
    if (this.cut !== undefined && this.column > this.cut.at) this.cut = this.cutFor = undefined;
    return true;
  }

  private moveTo(column: number): void {
    this.column = column;
    this.guards = undefined;
    this.emptySteps = 0;
  }

  private readGroupTexts(): GroupTexts {
    const spec = this.frame.rules.specs[this.match.index];
    const subject = this.subject();
    const found = new Match();
    if (spec) this.stack.ruleSets.groupReader(spec).resume(subject, this.searchedFrom, this.column, 0, found);
    const texts = [""];
    for (let at = 0; at < found.groups.length; at += 2) {
      texts.push(subject.text.slice(found.groups[at], found.groups[at + 1]));
    }
    return texts;
  }

  private count(rule: Rule): void {
    this.counts?.set(rule, (this.counts.get(rule) ?? 0) + 1);
  }

  private observe(probe: Position, end: number, rule: Rule | undefined, frame: Frame): void {
    if (probe.line === this.line && probe.column >= this.column && probe.column < end) this.probed = { rule, frame };
  }

  /** Sublime gets out of a loop through an escape, as the tests of Perl's heredocs show. In other loops it hangs. */
  private noteLoop(rule: Rule): void {
    if (this.lastEscape?.line === this.line && this.lastEscape.column === this.column) return;
    const message =
      `${rule.where()} is one of the rules that enter contexts for ever without consuming text, which hangs Sublime. ` +
      "Make one of them consume it.";
    this.noteAll([{ code: "empty-loop", message }]);
  }

  private noteAll(notes: readonly ReadingNote[]): void {
    for (const note of notes) this.notes.push({ ...note, at: { line: this.line, column: this.column } });
  }

  private forgetNotesFrom(line: number, column: number): void {
    const isUndone = (at?: Position) => at && (at.line > line || (at.line === line && at.column > column));
    while (isUndone(this.notes.at(-1)?.at)) this.notes.pop();
  }
}

function tooDeep(rule: Rule, line: number): InputError {
  return new InputError(
    "stack-too-deep",
    `More than ${MAX_STACK_DEPTH} contexts are open on line ${line + 1}, the last pushed by ${rule.where()}. ` +
      "Either the text nests that deeply, or the syntax pushes without ever popping.",
  );
}

function tooManyRewinds(rule: Rule, line: number): InputError {
  return new InputError(
    "too-many-rewinds",
    `Branches failed more than ${MAX_REWINDS} times near line ${line + 1}, the last at ${rule.where()}. ` +
      "Look for a branch whose alternatives open the same branch again.",
  );
}
