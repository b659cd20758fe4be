import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { OutputSampler } from '../../src/main/app/backend/output-sampler.ts';
import { feedRuns } from '../../src/main/app/backend/run-feed.ts';
import { inEnglish } from '../../src/main/shared/messages/message.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe("a console's output", () => {
  function sampler() {
    const sent = [];
    const textOf = (wanted) => sent.flatMap(([stream, text]) => (stream === wanted ? [text] : [])).join('');
    return { sent, textOf, output: new OutputSampler((...piece) => sent.push(inEnglish(piece))) };
  }

  test('keeps its order, and has control characters spelt out', () => {
    const { sent, output } = sampler();
    output.write('out', 'a\n');
    output.write('out', '\x1b[2J\n');
    output.write('err', 'note\n');
    output.write('out', 'b\n');
    vi.runAllTimers();
    expect(sent).toEqual([
      ['out', 'a\n\\x1b[2J\n'],
      ['err', 'note\n'],
      ['out', 'b\n'],
    ]);
  });

  test('is whole for a long listing', () => {
    const { textOf, output } = sampler();
    const listing = `${'x'.repeat(79)}\n`.repeat(3000);
    output.write('out', listing);
    output.flush();
    expect([textOf('out'), textOf('err')]).toEqual([listing, '']);
  });

  test('is sampled in a flood: whole lines, the newest and the messages kept, and the rest counted', () => {
    const { textOf, output } = sampler();
    const total = 1_000_000;
    for (let line = 0; line < total; line += 1000) {
      output.write('out', Array.from({ length: 1000 }, (_, index) => `line ${line + index}\n`).join(''));
      if (line === 500_000) output.write('err', 'The broker restarted.\n');
      vi.advanceTimersByTime(2);
    }
    output.flush();
    const shown = textOf('out').trimEnd().split('\n');
    const skipped = [...textOf('err').matchAll(/… ([\d,]+) lines? not shown/g)].map(([, n]) =>
      Number(n.replaceAll(',', '')),
    );
    expect(shown.length).toBeLessThan(40_000);
    expect(shown.filter((line) => !/^line \d+$/.test(line))).toEqual([]);
    expect(shown.at(-1)).toBe('line 999999');
    expect(shown.length + skipped.reduce((a, b) => a + b)).toBe(total);
    expect(textOf('err')).toContain('The broker restarted.\n');
  });
});

describe("a run's events", () => {
  function feed() {
    const sent = [];
    const named = (wanted) => sent.filter(({ name }) => name === wanted).map(({ data }) => data);
    const subscribe = vi.fn();
    feedRuns({ subscribe }, (name, data) => sent.push(inEnglish({ name, data })));
    return { sent, named, take: (event) => subscribe.mock.calls[0][0]('counts', event) };
  }
  const ended = (batchId, inputSize = 0) => ({
    type: 'batchEnded',
    batch: { batchId, inputSize, status: 'COMPLETED', detail: {} },
  });

  test('come at most four times a second, with every batch and the detail of only the latest', () => {
    const { named, take } = feed();
    for (let id = 0; id < 1000; id++) {
      take(ended(id, id === 950 ? 3 : 0));
      vi.advanceTimersByTime(1);
    }
    vi.runAllTimers();
    const events = named('run.batches');
    expect(events.length).toBeLessThanOrEqual(5);
    expect(events.flatMap(({ batches }) => batches.map(({ batchId }) => batchId))).toEqual([...Array(1000).keys()]);
    expect(events.at(-1)).toMatchObject({ latest: { batchId: 999, detail: {} }, latestWithData: { batchId: 950 } });
    expect(events.at(-1).batches[0]).not.toHaveProperty('detail');
  });

  test('lose old results in a flood, but no warning', () => {
    const { named, take } = feed();
    take({ type: 'noticed', level: 'warning', node: 'in', text: 'behind' });
    for (let line = 0; line < 1000; line++) take({ type: 'printed', text: `${line}` });
    vi.runAllTimers();
    const [{ items, dropped }] = named('run.output');
    expect([items[0], items.at(-1).text]).toEqual([{ level: 'warning', text: 'node "in": behind' }, '999']);
    expect([items.length, dropped]).toEqual([100, 901]);
  });

  test('tell of a stop at once, after the last batch', () => {
    const { sent, take } = feed();
    take(ended(1));
    take({ type: 'stateChanged', state: { phase: 'stopped' } });
    expect(sent.map(({ name }) => name)).toEqual(['run.batches', 'run.changed']);
  });
});
