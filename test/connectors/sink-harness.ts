import { onTestFinished } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { connectorContext } from '../../src/main/engine/connector-context.ts';
import { UserCode } from '../../src/main/engine/user-code.ts';
import { englishOf, inEnglish } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, planOf } from '../support/pipelines.ts';

/** One node's spec, settings and context, as the engine would make them, on the test's own thread. */
export function nodeUnderTest(node, { home = tempFolder(), cores = 2, env, broker, setup } = {}) {
  const spec = catalog.get(node.type);
  const nodes = chain({ type: 'queue' }, node, ...(spec.kind === 'sink' ? [] : [{ type: 'print' }]));
  const plan = planOf({ master: `local[${cores}]`, setup, nodes }, { baseDir: home, env });
  const [notices, statuses, ending] = [[], [], new AbortController()];
  const host = {
    embeddedBroker: async () => broker,
    notify: (level, text) => notices.push(`${level}: ${englishOf(text)}`),
    setStatus: (_node, status) => statuses.push(inEnglish(status)),
  };
  return {
    spec,
    settings: new UserCode(plan, () => {}).settingsOf(plan.nodes[1], spec.settings),
    context: connectorContext({ plan, home, dataDir: `${home}/nodes` }, plan.nodes[1].id, host, ending.signal),
    notices,
    statuses,
    stop: () => ending.abort(),
  };
}

/** Opens both halves of an output, to be taken through a batch step by step. Partitions are arrays of records. */
export async function openSink(node, options = {}) {
  const { spec, settings, context, ...rest } = nodeUnderTest(node, options);
  const sink = await spec.open(settings, context);
  const writer = await spec.writer(settings, context);
  let closing: Promise<void> | undefined;

  async function stage(batchId, partitions) {
    const ticket = await sink.begin?.(batchId);
    const staged = [];
    for (const [index, records] of partitions.entries()) {
      const partition = await writer.open({ batchId, index, ticket: structuredClone(ticket) });
      for (const record of records) partition.write(record);
      staged.push(structuredClone(await partition.finish()));
    }
    return staged;
  }

  function close() {
    closing ??= (async () => {
      await writer.close?.();
      await sink.close?.();
      rest.stop();
    })();
    return closing;
  }

  onTestFinished(close);
  return {
    ...rest,
    guarantee: spec.guarantee(settings),
    stage,
    commit: async (batchId, staged) => sink.commit(batchId, staged),
    deliver: async (batchId, partitions) => sink.commit(batchId, await stage(batchId, partitions)),
    abort: async (batchId) => sink.abort?.(batchId),
    close,
  };
}
