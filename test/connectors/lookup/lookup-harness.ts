import { onTestFinished } from 'vitest';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { nodeUnderTest } from '../sink-harness.ts';

/** Opens a lookup on the test's own thread. `saved` is the position of an earlier run's last batch. */
export async function openLookup(node, { saved, ...options } = {}) {
  const { spec, settings, context, ...rest } = nodeUnderTest({ type: 'lookup', ...node }, options);
  const source = await spec.side.open(settings, context, structuredClone(saved));
  onTestFinished(() => source.close());

  async function plan(batchId) {
    const planned = await source.plan({ batchId, from: source.start, limit: 1000 });
    return { ...planned, read: inEnglish(planned.read) };
  }

  async function join({ splits: [version] }, records) {
    const data = await spec.side.load(settings, context, version);
    const step = spec.step(settings, () => data);
    return records.flatMap((record) => step(record) ?? []);
  }

  return {
    ...rest,
    settings,
    dataDir: context.dataDir,
    plan,
    join,
    /** Plans, joins and acknowledges one batch. */
    async batch(batchId, records) {
      const planned = await plan(batchId);
      const joined = await join(planned, records);
      await source.acknowledge(planned.position);
      return joined;
    },
  };
}
