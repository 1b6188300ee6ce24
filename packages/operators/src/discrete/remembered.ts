/** The result that is kept under a key. It is made when it is first asked for. */
export function remembered<K, V>(
  results: Pick<Map<K, V>, "has" | "get"> & { set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  if (!results.has(key)) results.set(key, create());
  return results.get(key) as V;
}
