import { tmpdir } from 'node:os';
import { afterAll } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { localTestRunner } from '../../src/main/modes/test/local-tests.ts';
import { chain, planOf } from './pipelines.ts';

/** Puts records in one order, for comparing batches whose order is not promised. */
export function sorted(records) {
  const text = (record) => JSON.stringify(record) ?? '';
  return records?.toSorted((a, b) => (text(a) < text(b) ? -1 : Number(text(a) > text(b)))) ?? null;
}

/** Batches in, batches out, on core threads that the whole test file shares. Call it at the top of the file. */
export function sharedTestRunner() {
  const testRunner = localTestRunner(catalog, tmpdir(), () => {});
  afterAll(() => testRunner.close());

  /** Every stream's batches, by name. A `print` is added to the last node. */
  async function streams(nodes, given, document = {}) {
    const plan = planOf({
      ...document,
      nodes: [...nodes, { id: 'the end', type: 'print', inputs: [nodes.at(-1).id] }],
    });
    const count = Math.max(...Object.values(given).map(({ length }) => length));
    const result = {};
    for await (const batch of testRunner.run(plan, given, count)) {
      for (const [name, records] of batch) result[name] = [...(result[name] ?? []), records];
    }
    return result;
  }

  /** What a chain of nodes makes of these batches, in the order it gives them. */
  async function ordered(nodes, batches, document = {}) {
    const wired = chain({ type: 'queue' }, ...[nodes].flat());
    return (await streams(wired, { queue: batches }, document))[wired.at(-1).id];
  }

  return { testRunner, streams, ordered, through: async (...given) => (await ordered(...given)).map(sorted) };
}
