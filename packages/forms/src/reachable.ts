/** Some nodes of a graph and all that can be reached from them, the nearest first. */
export function reachable<Node>(start: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const all = new Set(start);
  for (const node of all) for (const other of next(node)) all.add(other);
  return all;
}
