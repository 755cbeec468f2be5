import type { ScopeStack } from "../../core/scope-stack";
import type { Rule, RuleSet } from "../link/linked-syntax";
import { Match, type Scanner } from "../matcher/matcher";
import { Subject } from "../regex/subject";

/** One context on the stack. Immutable: the top frame is the whole state between lines. */
export interface Frame {
  readonly below: Frame | undefined;
  readonly depth: number;
  readonly rules: RuleSet;
  /** The scopes under this context: those of the frame below, and an `embed_scope`. A `set` keeps them. */
  readonly base: ScopeStack;
  /** With the `meta_scope`: what a trigger that leaves the context gets. */
  readonly meta: ScopeStack;
  /** With the `meta_content_scope` too: what ordinary text gets. */
  readonly body: ScopeStack;
  readonly embed: Embed | undefined;
  /** The newest branch point that was opened at or below this frame. */
  readonly checkpoint: Checkpoint | undefined;
}

export interface Embed {
  readonly outer: Embed | undefined;
  /** The frame that the escape returns to. */
  readonly host: Frame;
  readonly escape: Rule;
  /** The scopes under the escape's text. */
  readonly escapeBase: ScopeStack;
  readonly scanner: Scanner;
}

/** The stacks from which a push was made at the current position without consuming text. */
export interface Guard {
  readonly frame: Frame;
  readonly next: Guard | undefined;
}

/** All that is needed to run a branch rule's match again. */
export interface Checkpoint {
  readonly older: Checkpoint | undefined;
  /** The run that opened it. Only that run may rewind to it, since edits between runs move lines. */
  readonly run: number;
  readonly rule: Rule;
  readonly ruleIndex: number;
  readonly alternative: number;
  readonly frame: Frame;
  readonly line: number;
  readonly searchedFrom: number;
  readonly start: number;
  readonly guards: Guard | undefined;
  readonly emptySteps: number;
}

/** Whether two states read all further text alike, given that neither has a live checkpoint. */
export function sameState(a: Frame | undefined, b: Frame | undefined): boolean {
  for (; a !== b; a = a.below, b = b.below) {
    if (a === undefined || b === undefined) return false;
    if (a.rules !== b.rules || a.base !== b.base || a.meta !== b.meta || a.body !== b.body) return false;
    if (a.embed?.scanner !== b.embed?.scanner || a.embed?.host.depth !== b.embed?.host.depth) return false;
    if (a.embed?.escapeBase !== b.embed?.escapeBase) return false;
  }
  return true;
}

/** The place in the current line at which an embed's escape matches. */
export interface Cut {
  readonly embed: Embed;
  /** The text in which the escape was found. */
  readonly subject: Subject;
  readonly searchedFrom: number;
  readonly at: number;
  /** The line up to the escape: all that the embedded syntax's rules can see. */
  readonly visible: Subject;
}

const scratch = new Match();

/** An outer escape is found first and cuts the line for the inner ones. On a tie it wins. */
export function findCut(embed: Embed, line: Subject, from: number): Cut | undefined {
  const outer = embed.outer && findCut(embed.outer, line, from);
  const subject = outer?.visible ?? line;
  if (!embed.scanner.search(subject, from, scratch) || (outer && scratch.start >= outer.at)) return outer;
  const at = scratch.start;
  return { embed, subject, searchedFrom: from, at, visible: new Subject(subject.text.slice(0, at)) };
}
