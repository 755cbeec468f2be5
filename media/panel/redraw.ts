// Updates a page in place, so that what the user is reading stays where it is.

/**
 * Makes an element's children like those of `wanted`, which is used up. Nodes that can stay are neither replaced nor
 * moved, so that the focus, scroll positions, selected text and an open drop-down all survive.
 */
export function patchChildren(parent: Element, wanted: Element): void {
  const present = childrenByIdentity(parent);
  const next = childrenByIdentity(wanted);
  for (const [identity, node] of present) if (!next.has(identity)) node.remove();
  let place = parent.firstChild;
  for (const [identity, node] of next) {
    const kept = present.get(identity);
    if (kept) patch(kept, node);
    if (kept && kept === place) place = kept.nextSibling;
    else parent.insertBefore(kept ?? node, place);
  }
}

/** Children without a key are matched by their order among those of their kind. */
function childrenByIdentity(parent: Element): Map<string, ChildNode> {
  const counts = new Map<string, number>();
  return new Map(
    Array.from(parent.childNodes, (node) => {
      const kind = `${node.nodeName} ${node instanceof HTMLElement ? (node.dataset.key ?? "") : ""}`;
      const count = (counts.get(kind) ?? 0) + 1;
      counts.set(kind, count);
      return [`${count} ${kind}`, node];
    }),
  );
}

function patch(node: ChildNode, wanted: ChildNode): void {
  if (node.isEqualNode(wanted)) return;
  if (!(node instanceof Element && wanted instanceof Element)) {
    node.nodeValue = wanted.nodeValue;
    return;
  }
  // `tabindex` follows the focus, which the new content knows nothing about.
  const names = new Set([...node.getAttributeNames(), ...wanted.getAttributeNames()]);
  names.delete("tabindex");
  for (const name of names) {
    const value = wanted.getAttribute(name);
    if (value === null) node.removeAttribute(name);
    else if (value !== node.getAttribute(name)) node.setAttribute(name, value);
  }
  const chosen = wanted instanceof HTMLSelectElement ? wanted.value : "";
  patchChildren(node, wanted);
  if (node instanceof HTMLSelectElement) node.value = chosen;
}

/** How near its end a log must be scrolled to go on following it. */
const END_SLACK_PIXELS = 8;

/** The only scrolling that the page does by itself. Otherwise the browser keeps what is in sight where it is. */
export class Scrolling {
  private followsEnd = true;

  constructor(private readonly root: HTMLElement) {
    const onScroll = ({ target }: Event) => {
      const { log } = this;
      if (log && target === log)
        this.followsEnd = log.scrollHeight - log.scrollTop - log.clientHeight <= END_SLACK_PIXELS;
    };
    root.addEventListener("scroll", onScroll, { capture: true });
    window.addEventListener("resize", () => this.follow());
  }

  /** Runs an update. A newly chosen row comes into sight, and a new log opens at its failure, or else at its end. */
  across(update: () => void): void {
    const before = { log: this.log, chosen: this.chosen };
    update();
    const { log, chosen } = this;
    if (chosen && chosen !== before.chosen) {
      chosen.scrollIntoView({ block: "nearest" });
      // In a view too short for both, the lines matter more than the list.
      window.scrollTo(0, document.documentElement.scrollHeight);
    }
    if (log && log !== before.log) {
      const anchor = log.querySelector<HTMLElement>(".anchor");
      this.followsEnd = !anchor;
      if (anchor) log.scrollTop = anchor.offsetTop - Math.max(0, log.clientHeight - anchor.offsetHeight) / 3;
    }
    this.follow();
  }

  private get log(): Element | null {
    return this.root.querySelector(".log");
  }

  private get chosen(): Element | null {
    return this.root.querySelector('[aria-selected="true"]');
  }

  private follow(): void {
    const { log } = this;
    if (log && this.followsEnd) log.scrollTop = log.scrollHeight;
  }
}
