import { win32 } from "node:path";
import { filterLines, formatLogLine, isAtLeast, LOG_LEVELS, type LogLevel, type LogLine } from "../../core/log-line";
import type { RequestLog, RequestRecord } from "../../core/request-log";
import { plural } from "../../report/wording";
import { inEditorWords } from "../common/next-steps";
import { baseName } from "../common/plain-text";
import {
  clockTime,
  commandButton,
  duration,
  MARKS,
  type Block,
  type Button,
  type Choice,
  type Mark,
  type RequestsIntent,
  type Row,
} from "./content";
import type { ViewSource } from "./presenter";

/** Well over the length of a failure's slice. Copying gives all the lines, and so does the full log. */
export const MAX_SHOWN_LINES = 200;

const OUTCOMES: Record<RequestRecord["outcome"], Mark> = {
  pending: MARKS.busy,
  succeeded: { icon: "check", tone: "quiet" },
  recovered: MARKS.warning,
  failed: MARKS.error,
  cancelled: MARKS.idle,
};

/** The recent requests, and the log or one request's slice of it. It keeps no copy of either. */
export class RequestsView implements ViewSource {
  /** Held here, so that it stays chosen after the log has forgotten it. */
  private chosen: RequestRecord | undefined;
  private isSliceOpened = false;
  private onlyTrouble = false;
  private level: LogLevel = "DEBUG";
  private changed: (() => void) | undefined;
  /** Two lines can be equal in every field. */
  private readonly lineKeys = new WeakMap<LogLine, string>();
  private keysGiven = 0;

  constructor(
    private readonly log: RequestLog,
    private readonly copy: (text: string) => void,
    private readonly openSlice: (request: string) => void,
  ) {}

  watch(changed: () => void): () => void {
    this.changed = changed;
    return this.log.onDidChange(changed);
  }

  perform(intent: RequestsIntent): void {
    if (intent.do === "copyLog") this.copy(this.lines().map(formatLogLine).join("\n"));
    else if (intent.do === "chooseRequest") this.chosen = this.log.requests.find(({ id }) => id === intent.id);
    else if (intent.do === "listRequests") this.onlyTrouble = intent.onlyTrouble;
    else if (intent.do === "showLevel") this.level = intent.level;
    else if (intent.do === "recordLevel") this.log.setLevel(intent.level);
    else if (this.chosen) this.openSlice(this.chosen.id);
    if (intent.do === "chooseRequest" || intent.do === "openSlice") this.isSliceOpened = intent.do === "openSlice";
    this.changed?.();
  }

  blocks(): Block[] {
    const { requests } = this.log;
    this.chosen = requests.find(({ id }) => id === this.chosen?.id) ?? this.chosen;
    return [...this.requestBlocks(requests.toReversed()), ...this.logBlocks(requests)];
  }

  private requestBlocks(requests: readonly RequestRecord[]): Block[] {
    const { onlyTrouble } = this;
    const troubled = requests.filter(isTrouble);
    const counts = (["failed", "recovered"] as const).flatMap((outcome) => {
      const count = troubled.filter((request) => request.outcome === outcome).length;
      return count > 0 ? `${count} ${outcome}` : [];
    });
    const filter: Button = {
      label: "Only Failed and Recovered Requests",
      icon: onlyTrouble ? "filter-filled" : "filter",
      pressed: onlyTrouble,
      intent: { do: "listRequests", onlyTrouble: !onlyTrouble },
    };
    const rows = (onlyTrouble ? troubled : requests).map((request) => ({
      ...requestRow(request),
      selected: request.id === this.chosen?.id,
    }));
    const none = requests.length > 0 ? "No recent request has failed." : "Nothing has been asked yet.";
    return [
      { kind: "heading", key: "recent", text: "Recent", detail: counts.join(", "), buttons: [filter] },
      rows.length > 0
        ? { kind: "list", key: "requests", label: "Recent requests", rows }
        : { kind: "notice", key: "no-requests", text: none },
    ];
  }

  private logBlocks(requests: readonly RequestRecord[]): Block[] {
    const { chosen } = this;
    const subjects = new Map(requests.map(({ id, subject }) => [id, subject]));
    const lines = this.lines();
    const firstAt = (level: LogLevel) => lines.find((line) => line.level === level && line.request === chosen?.id);
    const anchor = chosen && (firstAt("ERROR") ?? firstAt("WARNING"));
    const end = anchor ? Math.max(MAX_SHOWN_LINES, lines.indexOf(anchor) + MAX_SHOWN_LINES / 2) : lines.length;
    const entries = lines
      .slice(0, end)
      .slice(-MAX_SHOWN_LINES)
      .map((line) => ({
        key: this.keyOf(line),
        time: clockTime(line.time),
        level: line.level,
        component: line.component,
        message: withShortSubject(inEditorWords(line.message), subjects.get(line.request ?? "")),
        isContext: chosen !== undefined && line.request !== chosen.id,
        isAnchor: line === anchor,
      }));
    const count = `${entries.length < lines.length ? `${entries.length} of ` : ""}${plural(lines.length, "line")}`;
    const buttons: Button[] = [
      { label: "Copy These Lines", icon: "copy", intent: { do: "copyLog" } },
      chosen
        ? { label: "Open These Lines in the Output Panel", icon: "output", intent: { do: "openSlice" } }
        : { ...commandButton("Open the Full Log", "scopediff.showLog"), icon: "output" },
    ];
    if (chosen) buttons.unshift({ label: "Show All Lines", icon: "close", intent: { do: "chooseRequest" } });
    // Only once for each choice, since the page is drawn anew whenever the view comes back into sight.
    const whenCramped = chosen && !this.isSliceOpened ? ({ do: "openSlice" } as const) : undefined;
    const choices = [
      levelChoice("Show", "Hide less severe lines here", "showLevel", this.level),
      levelChoice("Record", "What is logged from now on, in Sublime too", "recordLevel", this.log.level),
    ];
    return [
      { kind: "heading", key: "log", text: chosen ? `Log of ${chosen.id}` : "Log", detail: count, buttons },
      { kind: "choices", key: "levels", choices },
      entries.length > 0
        ? { kind: "log", key: `lines-${chosen?.id ?? "all"}`, entries, whenCramped }
        : { kind: "notice", key: "no-lines", text: this.whyNoLines() },
    ];
  }

  private lines(): LogLine[] {
    return filterLines(this.chosen ? this.log.slice(this.chosen.id) : this.log.lines(), { level: this.level });
  }

  private whyNoLines(): string {
    const { chosen, level } = this;
    if (chosen?.error !== undefined)
      return `Its lines have left the recent log. It failed with: ${inEditorWords(chosen.error)}`;
    if (chosen?.outcome === "pending") return "It is under way, and has no lines at this level yet.";
    const strictest = isAtLeast(level, this.log.level) ? level : this.log.level;
    return `The recent log has no lines${chosen ? " of this request" : ""} at level ${strictest} or above.`;
  }

  private keyOf(line: LogLine): string {
    const key = this.lineKeys.get(line) ?? String(this.keysGiven++);
    this.lineKeys.set(line, key);
    return key;
  }
}

function requestRow(request: RequestRecord): Row {
  const { id, reference, operation, subject, outcome, milliseconds, error } = request;
  // All work on this machine is logged as `embedded`, that of the VS Code side too.
  const about = [subject && baseName(subject), reference !== "embedded" && reference];
  return {
    key: id,
    mark: { ...OUTCOMES[outcome], label: outcome },
    label: operation,
    description: about.filter(Boolean).join(" · "),
    figure: milliseconds === undefined ? undefined : duration(milliseconds),
    tooltip: [`${clockTime(request.startedAt)}  req=${id}  ${outcome}`, subject, error && inEditorWords(error)]
      .filter(Boolean)
      .join("\n"),
    intent: { do: "chooseRequest", id },
  };
}

/** In a side bar, a whole path would take three rows of each line. Copies keep it. Windows' rules cover both forms. */
function withShortSubject(message: string, subject: string | undefined): string {
  return subject && win32.isAbsolute(subject) ? message.replaceAll(subject, () => baseName(subject)) : message;
}

function isTrouble({ outcome }: RequestRecord): boolean {
  return outcome === "failed" || outcome === "recovered";
}

function levelChoice(label: string, tooltip: string, action: "showLevel" | "recordLevel", current: LogLevel): Choice {
  const options = LOG_LEVELS.map((level) => ({
    label: level.charAt(0) + level.slice(1).toLowerCase(),
    intent: { do: action, level },
    chosen: level === current,
  }));
  return { label, tooltip, options };
}
