// The page of every view in the side panel. It draws the blocks that it is sent, and says what the user asks for.
import "@vscode/codicons/dist/codicon.css";
import type { Block, PageMessage } from "../../src/extension/panel/content";
import { element } from "../report/dom";
import { drawBlock } from "./blocks";
import { keepingFocus, listenForKeys } from "./focus";
import "./panel.css";
import "./lists.css";
import { patchChildren } from "./patch";

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void };

/** How near its end a log must be scrolled to go on following it. */
const END_SLACK_PIXELS = 8;

const editor = acquireVsCodeApi();
const root = document.querySelector("main") ?? document.body;
let previewed: string | undefined;

function act(intent: string | undefined): void {
  if (intent !== undefined) editor.postMessage({ kind: "act", intent });
}

/** The row under the pointer wins over the one with the focus, until the focus moves. */
function preview(target: EventTarget | null): void {
  const focused = document.hasFocus() ? document.activeElement : null;
  const [intent] = [target, focused].flatMap((each) => nearest(each, "[data-preview]")?.dataset.preview ?? []);
  if (intent === previewed) return;
  previewed = intent;
  if (intent === undefined) editor.postMessage({ kind: "leave" });
  else act(intent);
}

function nearest(target: EventTarget | null, selector: string): HTMLElement | null {
  return target instanceof Element ? target.closest<HTMLElement>(selector) : null;
}

function show(blocks: readonly Block[]): void {
  const before = root.querySelector(".log");
  const wasAtEnd = before && before.scrollHeight - before.scrollTop - before.clientHeight <= END_SLACK_PIXELS;
  keepingFocus(root, () => patchChildren(root, element("div", "", ...blocks.map(drawBlock))));
  const log = root.querySelector(".log");
  const anchor = log?.querySelector<HTMLElement>(".anchor");
  if (log && anchor && log !== before) log.scrollTop = anchor.offsetTop - log.clientHeight / 3;
  else if (log && (log !== before || wasAtEnd)) log.scrollTop = log.scrollHeight;
  previewed = undefined;
  preview(root.querySelector(".row:hover"));
}

window.addEventListener("message", ({ data, origin }) => {
  if (origin === window.origin && typeof data === "string") show(JSON.parse(data) as Block[]);
});
root.addEventListener("click", ({ target }) => act(nearest(target, "[data-intent]")?.dataset.intent));
root.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && act(target.value));
root.addEventListener("pointerover", ({ target }) => preview(target));
root.addEventListener("pointerleave", () => preview(null));
root.addEventListener("focusin", ({ target }) => preview(target));
window.addEventListener("blur", () => preview(null));
listenForKeys(root);
editor.postMessage({ kind: "ready" });
