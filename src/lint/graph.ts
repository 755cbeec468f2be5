/** Every node that can be reached from `roots`, those included, with the node that it was first reached from. */
export function reachable<Node>(
  roots: Iterable<Node>,
  next: (node: Node) => Iterable<Node>,
): Map<Node, Node | undefined> {
  const found = new Map<Node, Node | undefined>();
  for (const root of roots) found.set(root, undefined);
  // A Map's iterator also visits what is added meanwhile.
  for (const node of found.keys()) for (const other of next(node)) if (!found.has(other)) found.set(other, node);
  return found;
}

/** A shortest path from a root of `reachable` to one of its nodes. */
export function pathTo<Node>(end: Node, found: ReadonlyMap<Node, Node | undefined>): Node[] {
  const path: Node[] = [];
  for (let node: Node | undefined = end; node !== undefined; node = found.get(node)) path.push(node);
  return path.reverse();
}

const SHOWN_STEPS = 8;

/** As in `a → b → a`. */
export function describePath(names: readonly string[]): string {
  const shown = names.length > SHOWN_STEPS ? [...names.slice(0, SHOWN_STEPS - 2), "…", ...names.slice(-1)] : names;
  return shown.join(" → ");
}
