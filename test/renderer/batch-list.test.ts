import { describe, expect, test } from 'vitest';
import { liveAfterRead, mergeBatches, nextLive } from '../../src/renderer/state/batch-list.ts';

const batch = (second, inputSize = 0, more = {}) => ({
  batchId: second * 1000,
  status: 'COMPLETED',
  inputSize,
  ...more,
});
const failed = (second) => batch(second, 0, { status: 'FAILED' });

test('a batch that ran again replaces its failed try, also within one event', () => {
  expect(mergeBatches([batch(2), failed(4)], [batch(4, 1), batch(6)])).toEqual([batch(2), batch(4, 1), batch(6)]);
  expect(mergeBatches([batch(2)], [failed(4), batch(4, 1)])).toEqual([batch(2), batch(4, 1)]);
});

describe('the batch on show while following a run', () => {
  const typed = batch(2, 1);
  const fired = (second) => batch(second, 0, { detail: { nodes: { window: { output: 3 } } } });

  test.each([
    ['follows empty batches until one has input', batch(2), batch(4), undefined, batch(4)],
    ['is the one with input among several that came together', batch(0), batch(4), typed, typed],
    ['is never replaced by zeros', typed, batch(600), undefined, typed],
    ['is held for a while against a window that fires', typed, fired(4), undefined, typed],
    ['then gives way to it', typed, fired(8), undefined, fired(8)],
    ['gives way at once to new input', typed, batch(4, 2), batch(4, 2), batch(4, 2)],
    ['is the second try of a failed batch', failed(2), batch(2), undefined, batch(2)],
  ])('%s', (_, shown, latest, withData, expected) => expect(nextLive(shown, latest, withData)).toEqual(expected));
});

test('an empty batch that overtakes the read of a history does not hide the last one with input', () => {
  const [read, empty, full] = [
    [1000, 2],
    [9000, 0],
    [2000, 1],
  ].map(([batchId, inputSize]) => ({ batchId, inputSize, status: 'COMPLETED' }));
  expect([undefined, empty, full].map((heard) => liveAfterRead(read, heard))).toEqual([read, read, full]);
});
