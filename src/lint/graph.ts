import { remember } from "../core/cache";

/** Every node that can be reached from `roots`, those included. */
export function reachable<Node>(roots: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const found = new Set(roots);
  // A Set's iterator also visits what is added meanwhile.
  for (const node of found) for (const other of next(node)) found.add(other);
  return found;
}

/** Cycles as lists of edges, the one that closes each last. Taking out those closing edges leaves no cycle. */
export function* findCycles<Node, Edge extends { readonly to: Node }>(
  roots: Iterable<Node>,
  edgesOf: (node: Node) => readonly Edge[],
): Generator<Edge[]> {
  const finished = new Set<Node>();
  for (const root of roots) {
    // A stack in place of recursion, since paths can be of any length.
    const stack = finished.has(root) ? [] : [{ node: root, edges: edgesOf(root).values() }];
    const depths = new Map([[root, 0]]);
    const path: Edge[] = [];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const edge: Edge | undefined = top.edges.next().value;
      if (!edge) {
        finished.add(top.node);
        stack.pop();
        path.pop();
      } else if (!finished.has(edge.to)) {
        const depth = depths.get(edge.to);
        if (depth === undefined) {
          depths.set(edge.to, path.push(edge));
          stack.push({ node: edge.to, edges: edgesOf(edge.to).values() });
        } else yield [...path.slice(depth), edge];
      }
    }
  }
}

/** Those of the nodes from which there is a way into a cycle. */
export function leadingToCycles<Node>(nodes: ReadonlySet<Node>, next: (node: Node) => readonly Node[]): Node[] {
  const sources = new Map<Node, Node[]>();
  const edgesOf = (node: Node) =>
    next(node).map((to) => {
      remember(sources, to, () => []).push(node);
      return { to };
    });
  const onCycles = new Set<Node>();
  for (const [first] of findCycles(nodes, edgesOf)) if (first) onCycles.add(first.to);
  const leading = reachable(onCycles, (node) => sources.get(node) ?? []);
  return [...nodes].filter((node) => leading.has(node));
}

const SHOWN_STEPS = 8;

/** As in `a → b → a`. */
export function describePath(names: readonly string[]): string {
  const shown = names.length > SHOWN_STEPS ? [...names.slice(0, SHOWN_STEPS - 2), "…", ...names.slice(-1)] : names;
  return shown.join(" → ");
}
