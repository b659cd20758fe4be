import type { MessagePage } from '../../../main/shared/contract/topics.ts';

/** Joins two adjacent pages. `fresh` was read last, so its count of the remaining offsets is used. */
export function joinPages(known: MessagePage, fresh: MessagePage, direction: 'older' | 'newer'): MessagePage {
  const [older, newer] = direction === 'older' ? [fresh, known] : [known, fresh];
  return {
    messages: [...older.messages, ...newer.messages],
    older: older.older,
    newer: newer.newer,
    remaining: { ...known.remaining, [direction]: fresh.remaining[direction] },
    scanned: known.scanned + fresh.scanned,
  };
}

/** Drops the oldest messages, and moves the page's `older` position past them, so that Older brings them back. */
export function keepNewest(page: MessagePage, count: number): MessagePage {
  const surplus = page.messages.length - count;
  if (surplus <= 0) return page;
  const edges = new Map(page.older.map(({ partition, offset }) => [partition, offset]));
  let passed = 0;
  for (const { partition, offset } of page.messages.slice(0, surplus)) {
    passed += offset + 1 - (edges.get(partition) ?? offset);
    edges.set(partition, offset + 1);
  }
  return {
    ...page,
    messages: page.messages.slice(surplus),
    older: [...edges].map(([partition, offset]) => ({ partition, offset })),
    remaining: { ...page.remaining, older: page.remaining.older + passed },
    scanned: page.scanned - passed,
  };
}
