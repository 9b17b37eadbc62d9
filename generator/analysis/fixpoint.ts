/** The least set of candidates closed under `belongs`, which may ask what is in the set so far. */
export function leastSet<T>(candidates: readonly T[], belongs: (item: T, found: ReadonlySet<T>) => boolean): Set<T> {
  const found = new Set<T>();
  for (let size = -1; size < found.size;) {
    size = found.size;
    for (const item of candidates) if (!found.has(item) && belongs(item, found)) found.add(item);
  }
  return found;
}

/** The nodes that lie on a cycle, by Tarjan's algorithm. */
export function cyclicNodes<T>(nodes: readonly T[], successors: (node: T) => readonly T[]): Set<T> {
  const cyclic = new Set<T>();
  const lowest = new Map<T, number>();
  const stack: T[] = [];
  const visit = (node: T): number => {
    const known = lowest.get(node);
    if (known !== undefined) return known;
    const depth = stack.push(node) - 1;
    lowest.set(node, depth);
    const reached = successors(node).reduce((least, next) => Math.min(least, visit(next)), Infinity);
    if (reached <= depth) cyclic.add(node);
    if (reached < depth) return lowest.set(node, reached).get(node) as number;
    for (const member of stack.splice(depth)) lowest.set(member, Infinity);
    return Infinity;
  };
  for (const node of nodes) visit(node);
  return cyclic;
}
