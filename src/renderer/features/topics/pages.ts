import type { MessagePage } from '../../../main/shared/contract/topics.ts';

/** Two pages that meet, as one. `fresh` is the one that was read last, and so knows best what lies beyond. */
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

/** Lets the oldest messages go, and moves the page's edge past them, so that Older brings them back. */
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
