import { describe, expect, it } from 'vitest';
import { ManualClock } from '../../src/main/base/clock.ts';
import { RateControl } from '../../src/main/modes/live/rate-control.ts';
import { Ticker } from '../../src/main/modes/live/ticker.ts';

const HOUR = 3_600_000;

function tickerAt(time, lastBatchId) {
  const clock = new ManualClock(time);
  const ticker = new Ticker(2000, clock, lastBatchId);
  return { clock, next: () => ticker.wait(new AbortController().signal) };
}

describe('the ticker', () => {
  it('ticks on multiples of the interval since the epoch', async () => {
    const { clock, next } = tickerAt(1_550_477_139_123);
    expect([(await next()).batchId, clock.time, (await next()).batchId]).toEqual([
      1_550_477_140_000, 1_550_477_140_000, 1_550_477_142_000,
    ]);
  });

  it('takes late ticks, and says how late', async () => {
    const { clock, next } = tickerAt(0);
    clock.time = 4500;
    expect([await next(), await next(), await next()].map(({ batchId, lateness }) => [batchId, lateness])).toEqual([
      [2000, 2500],
      [4000, 500],
      [6000, 0],
    ]);
  });

  it('crosses a long sleep as one gap', async () => {
    const { clock, next } = tickerAt(0);
    await next();
    clock.time = 8 * HOUR + 300;
    expect(await next()).toEqual({ batchId: 8 * HOUR, lateness: 300, skipped: 8 * HOUR - 4000 });
    expect((await next()).batchId).toBe(8 * HOUR + 2000);
  });

  it('neither repeats nor stalls when the clock jumps back, and follows it when it returns', async () => {
    const { clock, next } = tickerAt(2 * HOUR);
    await next();
    clock.time -= HOUR;
    expect([(await next()).batchId, (await next()).batchId]).toEqual([2 * HOUR + 4000, 2 * HOUR + 6000]);
    expect(clock.time).toBeLessThanOrEqual(HOUR + 6000);
    clock.time = 2 * HOUR + 7000;
    expect(await next()).toMatchObject({ batchId: 2 * HOUR + 8000, skipped: 0 });
  });

  it('starts after the last batch of a run whose clock was ahead', async () => {
    const { clock, next } = tickerAt(0, HOUR);
    expect([(await next()).batchId, clock.time]).toEqual([HOUR + 2000, 0]);
  });
});

describe('backpressure', () => {
  /** The limit after some batches of a pipeline that takes `perRecord` ms a record, with an endless backlog. */
  function settled(perRecord, fixed = 0) {
    const rate = new RateControl(1000);
    for (let batch = 0; batch < 30; batch++)
      rate.observe({ records: rate.limit, processingTime: fixed + rate.limit * perRecord, caughtUp: false });
    return rate.limit;
  }

  it('settles on batches that fit the interval, from above and from below', () => {
    expect([settled(1), settled(0.001)]).toEqual([900, 900_000]);
  });

  it('keeps its throughput when no batch, however small, could fit the interval', () => {
    const limit = settled(0.01, 1500);
    expect(limit / (1500 + limit * 0.01)).toBeGreaterThan(0.5 / 0.01);
    expect(limit).toBeLessThan(500_000);
  });

  it('is not throttled by small batches, however slow per record', () => {
    const rate = new RateControl(1000);
    const { limit } = rate;
    rate.observe({ records: 1, processingTime: 200, caughtUp: true });
    expect(rate.limit).toBe(limit);
  });
});
