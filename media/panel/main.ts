import type { Block, PageMessage } from "../../src/extension/panel/content";
import { element } from "../report/dom";
import { drawBlock } from "./blocks";
import { keepingFocus, listenForKeys } from "./focus";
import { patchChildren, Scrolling } from "./redraw";

// The page of every view in the side panel. It draws the blocks that it is sent, and says what the user asks for.
import "@vscode/codicons/dist/codicon.css";
import "./panel.css";
import "./lists.css";

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void };

/** About ten rows. In the side bar, one line of the log wraps to three or more. */
const READABLE_LOG_PIXELS = 160;

const editor = acquireVsCodeApi();
const root = document.querySelector("main") ?? document.body;
const scrolling = new Scrolling(root);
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
  const update = () => patchChildren(root, element("div", "", ...blocks.map(drawBlock)));
  scrolling.across(() => keepingFocus(root, update));
  previewed = undefined;
  preview(root.querySelector(".row:hover"));
  const log = root.querySelector<HTMLElement>(".log");
  if (log && log.clientHeight < Math.min(log.scrollHeight, READABLE_LOG_PIXELS)) act(log.dataset.whenCramped);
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
