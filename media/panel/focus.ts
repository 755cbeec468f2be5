// Lists work as the editor's own do: Tab stops once at each, and the arrow keys move within it.

const ROWS_PER_PAGE = 10;
const TAB_STOPS = 'button:not([tabindex="-1"]), select, [tabindex="0"]';

export function listenForKeys(root: HTMLElement): void {
  root.addEventListener("focusin", ({ target }) => {
    const row = target instanceof Element ? target.closest(".row") : null;
    if (row?.parentElement) makeTabStop(row.parentElement, row);
  });
  root.addEventListener("keydown", (event) => {
    const { target, key, altKey, ctrlKey, metaKey } = event;
    const row = target instanceof Element ? target.closest<HTMLElement>(".row") : null;
    if (!row || altKey || ctrlKey || metaKey) return;
    const next = rowAfter(row, key);
    if (next) next.focus();
    else if (target === row && (key === "Enter" || key === " ")) row.click();
    else return;
    event.preventDefault();
  });
}

/** Runs an update of the page. If what had the focus is gone, as Start is once pressed, its block keeps the focus. */
export function keepingFocus(root: HTMLElement, update: () => void): void {
  const focused = document.hasFocus() && root.contains(document.activeElement) ? document.activeElement : null;
  const block = focused?.closest("main > *");
  update();
  for (const list of root.querySelectorAll(".list")) {
    const stop = [".row:focus-within", '[aria-selected="true"]', '.row[tabindex="0"]', ".row"]
      .map((selector) => list.querySelector(selector))
      .find((row) => row !== null);
    makeTabStop(list, stop);
  }
  if (!focused || focused === document.activeElement) return;
  const heirs = [focused, block?.querySelector(TAB_STOPS), root.querySelector(TAB_STOPS)];
  const heir = heirs.find((each) => each?.isConnected);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

function makeTabStop(list: Element, stop: Element | undefined): void {
  for (const control of list.querySelectorAll(".row, button")) {
    const index = stop?.contains(control) ? "0" : "-1";
    if (control.getAttribute("tabindex") !== index) control.setAttribute("tabindex", index);
  }
}

function rowAfter(row: HTMLElement, key: string): HTMLElement | undefined {
  const rows = [...(row.parentElement?.querySelectorAll<HTMLElement>(".row") ?? [])];
  const steps: Partial<Record<string, number>> = {
    ArrowUp: -1,
    ArrowDown: 1,
    PageUp: -ROWS_PER_PAGE,
    PageDown: ROWS_PER_PAGE,
    Home: -rows.length,
    End: rows.length,
  };
  const step = steps[key];
  return step === undefined ? undefined : rows[Math.max(0, Math.min(rows.indexOf(row) + step, rows.length - 1))];
}
