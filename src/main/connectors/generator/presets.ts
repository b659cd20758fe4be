import type { Random } from '../../base/random.ts';

/** Makes the record of an index. `time` is its moment within its batch's interval, in epoch milliseconds. */
export type Generate = (index: number, random: Random, time: number) => unknown;

// Not a message: it is record data.
const WORDS =
  'the a of and stream batch water river runs over under weir stone mill slow fast window count state time'.split(' ');
const HASHTAGS = '#streaming #kafka #spark #data #typescript #monday #coffee #rivers #music #travel'.split(' ');
const PAGES = ['/', '/search', '/products', '/products/42', '/cart', '/checkout', '/help'];
// Not a message: it is record data.
const LOG_LINES = [
  'INFO request served',
  'INFO cache hit',
  'INFO user signed in',
  'WARN slow query',
  'ERROR connection lost',
];

/** Earlier items come more often, so that counts have a ranking to show. */
function pickSkewed<Item>(items: Item[], random: Random): Item {
  return items[Math.floor(random() ** 2 * items.length)]!;
}

function sentence(random: Random): string {
  return Array.from({ length: random.int(3, 9) }, () => pickSkewed(WORDS, random)).join(' ');
}

export const PRESETS = {
  numbers: (index) => index,
  sentences: (_index, random) => sentence(random),
  logs: (_index, random, time) => `${new Date(time).toISOString()} ${pickSkewed(LOG_LINES, random)}`,
  clicks: (_index, random, time) => ({ time, user: `user${random.int(1, 100)}`, page: pickSkewed(PAGES, random) }),
  sensors(_index, random, time) {
    const sensor = random.int(1, 5);
    return { time, sensor: `sensor${sensor}`, temperature: (150 + sensor * 15 + random.int(-20, 20)) / 10 };
  },
  posts(index, random, time) {
    const tags = new Set(Array.from({ length: random.int(0, 3) }, () => pickSkewed(HASHTAGS, random)));
    return { id: String(index), time, user: `user${random.int(1, 100)}`, text: [sentence(random), ...tags].join(' ') };
  },
} satisfies Record<string, Generate>;
