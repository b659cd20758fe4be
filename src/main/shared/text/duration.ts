const UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 } as const;
// Not a message: the names of units that people type.
const SPELLINGS: [milliseconds: number, names: string][] = [
  [UNITS.ms, 'ms msec msecs millis millisecond milliseconds 毫秒'],
  [UNITS.s, 's sec secs second seconds 秒 秒钟'],
  [UNITS.m, 'm min mins minute minutes 分 分钟'],
  [UNITS.h, 'h hr hrs hour hours 小时'],
  [UNITS.d, 'd day days 天'],
  [7 * UNITS.d, 'w week weeks 周'],
];
const SIZES = new Map(SPELLINGS.flatMap(([size, names]) => names.split(' ').map((name) => [name, size] as const)));

/** A JSON Schema's pattern has no flag for letter case. A capital M alone is left out, since it may mean months. */
function inAnyCase(name: string): string {
  return name === 'm' ? name : name.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

const AMOUNT = String.raw`(\d+(?:\.\d+)?|\.\d+)`;

/** A bare number, or amounts that each have a unit. */
export const DURATION_PATTERN = String.raw`^\s*(?:${AMOUNT}\s*|(?:${AMOUNT}\s*(?:${[...SIZES.keys()].map(inAnyCase).join('|')})\s*)+)$`;

const DURATION = new RegExp(DURATION_PATTERN);
const PART = new RegExp(String.raw`${AMOUNT}\s*(\p{L}*)`, 'gu');
const LONGEST = 100;

/** Milliseconds for `10ms`, `0.5s`, `5 min`, `1h30m`, `2 Days` or a bare number; undefined for anything else. */
export function parseDuration(value: unknown): number | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value).trim();
  if (text.length > LONGEST || !DURATION.test(text)) return undefined;
  let [exact, previous] = [0, Number.POSITIVE_INFINITY];
  for (const [, amount, unit] of text.matchAll(PART)) {
    const size = SIZES.get(unit!.toLowerCase() || 'ms')!;
    // Units go from large to small, so `1m30m` is a slip.
    if (size >= previous) return undefined;
    exact += Number(amount) * size;
    previous = size;
  }
  const whole = Math.round(exact);
  return Number.isSafeInteger(whole) && Math.abs(exact - whole) < 1e-6 ? whole : undefined;
}

/** The largest unit that gives a whole number, in a form that `parseDuration` reads back. */
export function formatDuration(milliseconds: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, size]) => milliseconds >= size && milliseconds % size === 0) ?? [
    'ms',
    1,
  ];
  return `${milliseconds / size}${unit}`;
}
