import { randomBytes } from "node:crypto";
import { escapeMarkup } from "../../report/escape";

export interface PageAddresses {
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
