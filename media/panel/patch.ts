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
  // Which row of a list the Tab key reaches is the page's own business.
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
