import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { openSink } from './sink-harness.ts';

/**
 * What every output must do when batches fail and come again. `prepare` runs once per test, and gives:
 *
 * - `node`: the output as it would stand in a pipeline, with an empty destination of its own
 * - `written()`: what a reader of the destination sees, in any order, as `{ text, batchId }`. The records are short
 *   texts. `batchId` may be left out by an exactly-once output.
 * - `env`, `broker` (the embedded broker's address) and `services`, if the node needs them
 *
 * `eager` is for an output that acts while the batch is computed, and so cannot take a failed batch back.
 */
export function repeatSuite(name, guarantee, prepare, { eager = false } = {}) {
  const once = guarantee === 'exactly once';

  async function start() {
    const { node, written, services, ...environment } = await prepare();
    const home = tempFolder();
    return {
      node,
      written,
      services,
      env: environment.env,
      open: (options = {}) => openSink(node, { home, ...environment, ...options }),
      texts: async () => (await written()).map(({ text }) => text).sort(),
    };
  }

  /** Batch 2000 held "b" and "c", and was delivered twice, between "a" and "d". */
  async function expectRepeatHandled({ texts, written }) {
    if (once) return expect(await texts()).toEqual(['a', 'b', 'c', 'd']);
    const seen = (await written()).map(({ text, batchId }) => `${batchId} ${text}`);
    expect([...new Set(seen)].sort()).toEqual(['1000 a', '2000 b', '2000 c', '3000 d']);
    expect(seen.filter((entry) => !entry.startsWith('2000'))).toHaveLength(2);
  }

  describe(`${name} is ${guarantee}`, () => {
    test('it writes every partition, and nothing for an empty batch', async () => {
      const { open, texts } = await start();
      const sink = await open();
      expect(sink.guarantee).toBe(guarantee);
      await sink.deliver(1000, [['a', 'b'], [], ['c']]);
      await sink.deliver(2000, []);
      await sink.deliver(3000, [[], []]);
      await sink.deliver(4000, [['a']]);
      expect(await texts()).toEqual(['a', 'a', 'b', 'c']);
    });

    test('the same batch comes again in one run', async () => {
      const destination = await start();
      const sink = await destination.open();
      await sink.deliver(1000, [['a']]);
      await sink.deliver(2000, [['b'], ['c']]);
      await sink.abort(2000);
      await sink.deliver(2000, [['b'], ['c']]);
      await sink.deliver(3000, [['d']]);
      await expectRepeatHandled(destination);
    });

    test('the same batch comes again after each of two restarts, on other cores', async () => {
      const destination = await start();
      const first = await destination.open();
      await first.deliver(1000, [['a']]);
      await first.deliver(2000, [['b'], ['c']]);
      await first.close();
      const second = await destination.open({ cores: 1 });
      await second.deliver(2000, [['b', 'c']]);
      await second.close();
      const third = await destination.open({ cores: 3 });
      await third.deliver(2000, [['b'], [], ['c']]);
      await third.deliver(3000, [['d']]);
      await expectRepeatHandled(destination);
      if (!once) expect((await destination.texts()).join('')).toBe('abbbcccd');
    });

    if (eager) return;

    test('a failed batch leaves nothing, and is written when it comes again', async () => {
      const { open, texts } = await start();
      const sink = await open();
      await sink.stage(1000, [['a'], ['b']]);
      expect(await texts()).toEqual([]);
      await sink.abort(1000);
      expect(await texts()).toEqual([]);
      await sink.deliver(1000, [['a'], ['b']]);
      expect(await texts()).toEqual(['a', 'b']);
    });

    test('a batch that a crash left staged is written once after the restart', async () => {
      const { open, texts } = await start();
      await (await open()).stage(1000, [['a'], ['b'], ['c']]);
      const restarted = await open({ cores: 1 });
      expect(await texts()).toEqual([]);
      await restarted.deliver(1000, [['a', 'b', 'c']]);
      expect(await texts()).toEqual(['a', 'b', 'c']);
    });

    test('in a pipeline, a batch that fails part of the way is written whole by the next run', async () => {
      const { node, texts, env, services } = await start();
      const home = services?.home ?? tempFolder();
      const fault = join(tempFolder(), 'fault');
      const document = {
        setup: "import { existsSync } from 'node:fs';",
        nodes: chain(
          { type: 'queue', batches: [['a'], ['b', 'c', 'd', 'e']] },
          { type: 'map', fn: `r => { if (r === 'e' && existsSync(${JSON.stringify(fault)})) throw 'no'; return r; }` },
          node,
        ),
      };
      writeFileSync(fault, '');
      const first = await startPipeline(document, { home, manual: true, env, services });
      expect([(await first.nextBatch()).status, (await first.nextBatch()).status]).toEqual(['COMPLETED', 'FAILED']);
      await first.stop();
      expect(await texts()).toEqual(['a']);

      rmSync(fault);
      const second = await startPipeline(document, { home, manual: true, env, services });
      expect(await second.nextBatch()).toMatchObject({ batchId: 2000, status: 'COMPLETED' });
      expect(await texts()).toEqual(['a', 'b', 'c', 'd', 'e']);
    });
  });
}
