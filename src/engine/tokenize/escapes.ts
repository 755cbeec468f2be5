import { Match } from "../regex/matcher";
import { Subject } from "../regex/subject";
import type { Embed } from "./frame";

/** Where the current line stops being the guest's. */
export interface Cut {
  readonly embed: Embed;
  /** The text in which the escape was found. */
  readonly subject: Subject;
  readonly searchedFrom: number;
  readonly at: number;
  /** All that the guest's rules can see. */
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
