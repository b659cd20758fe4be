/**
 * What is wrong with an output that should hold each of the `expected` numbers once. A row is `{ n, lane, seen }`,
 * where `seen` is the keyed state's count of its lane's records, and so must run from 1 with no gap and no repeat.
 */
export function faultsIn(rows, expected) {
  const times = new Map(expected.map((n) => [n, 0]));
  for (const { n } of rows) if (times.has(n)) times.set(n, times.get(n) + 1);
  const having = (wrong) => [...times].filter(([, count]) => wrong(count)).map(([n]) => n);
  const miscounted = ([, inLane]) => inLane.toSorted((a, b) => a.seen - b.seen).some(({ seen }, at) => seen !== at + 1);
  const faults = {
    lost: having((count) => count === 0),
    doubled: having((count) => count > 1),
    'never sent': rows.map(({ n }) => n).filter((n) => !times.has(n)),
    'lanes with wrong state': [...Map.groupBy(rows, ({ lane }) => lane)].filter(miscounted).map(([lane]) => lane),
  };
  return Object.entries(faults)
    .filter(([, list]) => list.length > 0)
    .map(([kind, list]) => `${list.length} ${kind} (first: ${list[0]})`);
}
