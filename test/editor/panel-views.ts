import type { Frame } from "playwright-core";
import { PATIENCE_MS, POLL_MS, type Editor } from "./rig/editor";

export type ViewName = "inspector" | "health" | "requests";

/** Shows a view of the side panel, and gives its page. The editor makes a new page each time that a view is shown. */
export async function openView(editor: Editor, name: ViewName): Promise<Frame> {
  await editor.command(`scopediff.${name}.focus`, { preserveFocus: true });
  return drawnView(editor, name);
}

/** The page of a view that something else has opened. */
export async function drawnView(editor: Editor, name: ViewName): Promise<Frame> {
  const drawn = `main[data-view="${name}"] > *`;
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await editor.page.waitForTimeout(POLL_MS)) {
    for (const frame of editor.page.frames()) {
      const blocks = frame.locator(drawn);
      // A frame can go while it is asked.
      if (await blocks.count().catch(() => 0)) return frame;
    }
  }
  throw new Error(`The ${name} view is not drawn.`);
}

/** The facts of the Health view, by their labels. */
export async function factsOf(health: Frame): Promise<Record<string, string>> {
  const cells = await health.locator("dl").first().locator("dt, dd").allTextContents();
  return Object.fromEntries(cells.flatMap((label, index) => (index % 2 ? [] : [[label, cells[index + 1]]])));
}

/** Gives the function that reads all that the view has shown since, for a state that may pass between two looks. */
export async function recordTexts(view: Frame): Promise<() => Promise<string>> {
  const texts = await view.evaluateHandle(() => {
    const texts = new Set<string>();
    const changes = { subtree: true, childList: true, characterData: true };
    new MutationObserver(() => texts.add(document.body.textContent)).observe(document.body, changes);
    return texts;
  });
  return () => texts.evaluate((texts) => [...texts].join("\n"));
}

export function rowsOf(view: Frame, list: string) {
  return view.getByRole("grid", { name: list }).getByRole("row");
}

export function clipboardOf(editor: Editor): Promise<string> {
  return editor.run((vscode) => vscode.env.clipboard.readText());
}

/** The text of the elements that can be read whole, with nothing scrolled or dragged. */
export function inSight(view: Frame, selector: string): Promise<string[]> {
  return view.locator(selector).evaluateAll((elements) =>
    elements
      .filter((element) => {
        const { left, top, bottom } = element.getBoundingClientRect();
        return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(left + 2, y)));
      })
      .map((element) => element.textContent ?? ""),
  );
}
