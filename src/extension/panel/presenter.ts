import { randomBytes } from "node:crypto";
import { escapeMarkup } from "../../report/escape";
import type { Block, Intent } from "./content";

/** A busy log changes thousands of times a second, and nobody reads faster than this. */
export const UPDATE_INTERVAL_MS = 200;

const INTENT_KEYS = new Set(["intent", "preview", "whenCramped"]);

/** What stands behind one view. */
export interface ViewSource {
  blocks(): Block[];
  /** Starts whatever keeps the blocks up to date. Returns the function that stops all of it. */
  watch(changed: () => void): () => void;
  /** The pointer or the focus has left a row that has a preview. */
  endPreview?(): void;
}

interface PageConnection {
  /** Takes the blocks as JSON. */
  post(json: string): void;
  perform(intent: Intent): void;
}

/** Keeps a page up to date with its source: only while it is in sight, at a limited rate, and only with news. */
export class Presenter {
  private stopWatching: (() => void) | undefined;
  private pause: NodeJS.Timeout | undefined;
  private isStale = false;
  private posted: string | undefined;
  /** By their JSON. */
  private offered = new Map<string, Intent>();

  constructor(
    private readonly source: ViewSource,
    private readonly page: PageConnection,
  ) {}

  setVisible(visible: boolean): void {
    if (visible === (this.stopWatching !== undefined)) return;
    this.stopWatching?.();
    this.stopWatching = visible ? this.source.watch(() => this.changed()) : undefined;
    this.startAfresh();
  }

  /** Anything but a known message, or an intent that the page was last given, is dropped. */
  receive(message: unknown): void {
    const { kind, intent } = (message ?? {}) as Record<string, unknown>;
    if (kind === "ready") this.startAfresh();
    if (kind === "leave") this.source.endPreview?.();
    const offered = kind === "act" && typeof intent === "string" ? this.offered.get(intent) : undefined;
    if (offered) this.page.perform(offered);
  }

  /** The editor throws a hidden page away, so one that comes back has nothing. */
  private startAfresh(): void {
    clearTimeout(this.pause);
    this.pause = this.posted = undefined;
    this.offered = new Map();
    this.changed();
  }

  private changed(): void {
    this.isStale = this.stopWatching !== undefined;
    if (this.isStale && !this.pause) this.update();
  }

  private update(): void {
    this.isStale = false;
    this.pause = setTimeout(() => {
      this.pause = undefined;
      if (this.isStale) this.update();
    }, UPDATE_INTERVAL_MS);
    const offered = new Map<string, Intent>();
    const json = JSON.stringify(this.source.blocks(), (key, value: unknown) => {
      if (value && INTENT_KEYS.has(key)) offered.set(JSON.stringify(value), value as Intent);
      return value;
    });
    this.offered = offered;
    if (json !== this.posted) this.page.post((this.posted = json));
  }
}

interface PageAddresses {
  readonly script: string;
  readonly styles: string;
  /** Where the extension's files come from, as a content security policy names it. */
  readonly source: string;
}

/** The empty page of a view. It can load its own script, styles and icon font, and reach nothing else. */
export function pageHtml(view: string, { script, styles, source }: PageAddresses): string {
  const nonce = randomBytes(16).toString("base64");
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${source}`,
    `font-src ${source}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="stylesheet" href="${escapeMarkup(styles)}">
</head>
<body><main data-view="${view}"></main><script nonce="${nonce}" src="${escapeMarkup(script)}"></script></body>
</html>`;
}
