import { expect, test } from 'vitest';
import { runWeir } from '../../support/commands.ts';

test('the demo reports the typed orders that do not fit the past ones', async () => {
  const { status, stdout } = await runWeir(['demo', 'unusual-orders']);
  expect([status, ...stdout.match(/.* spent .*/g).sort()]).toEqual([
    0,
    'Corner bakery spent 400, and usually spends 35.5',
    'New customer 999 spent 5',
    '山茶书店 spent 95.5, and usually spends 18.25',
  ]);
});
