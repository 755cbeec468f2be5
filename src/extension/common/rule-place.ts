// How a link to a rule is written. rule-links.ts has where it leads.
import { resolve } from "node:path";
import type { Position } from "../../core/position";
import type { RuleLocation } from "../../core/reading";
import { namesResource } from "../../packages/resources";
import { baseName, commandLink, markdownText } from "./plain-text";

/** The command that takes a `RulePlace`. */
export const OPEN_RULE = "scopediff.openRule";

export type RulePlace = Pick<RuleLocation, "source" | "file" | "position">;

/** Leaves out the rule's name and pattern, which would only lengthen a link. */
export function placeOf({ source, file, position }: RulePlace): RulePlace {
  return { source, file, position };
}

/** @param path A file's path or a `Packages/` path, as reports give them. */
export function placeIn(path: string, position?: Position): RulePlace {
  return { source: path, file: namesResource(path) ? undefined : resolve(path), position };
}

/** `:120`. Nothing for a grammar that is all one line: it opens as a formatted copy, with other line numbers. */
export function lineSuffix({ position }: RulePlace): string {
  return position && position.line > 0 ? `:${position.line + 1}` : "";
}

/** `Bash.sublime-syntax:120` */
export function placeName(place: RulePlace): string {
  return baseName(place.source) + lineSuffix(place);
}

/** A link, for Markdown that is trusted with `OPEN_RULE`. */
export function ruleLink(place: RulePlace, label = placeName(place), title = place.source): string {
  return commandLink(markdownText(label), OPEN_RULE, [placeOf(place)], title);
}
