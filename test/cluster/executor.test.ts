import { describe, expect, it, onTestFinished } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { Topology } from '../../src/main/engine/plan/topology.ts';
import { decodeValue } from '../../src/main/formats/values/reader.ts';
import { encodeValue } from '../../src/main/formats/values/writer.ts';
import { callingOver, DriverEndpoint } from '../../src/main/modes/spark/driver-endpoint.ts';
import { Executor } from '../../src/main/modes/spark/executor/executor.ts';
import { Destination } from '../../src/main/modes/spark/protocol.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, planOf } from '../support/pipelines.ts';

const totals = (fn = 'word => [word, 1]', source = { type: 'queue' }) =>
  chain(
    source,
    { type: 'map', fn },
    { type: 'updateStateByKey', fn: '(ones, total = 0) => total + ones.length' },
    { type: 'print' },
  );

/** Executors of one pipeline with one partition, called as the Java runner calls them. */
function executorsOf(nodes, more = {}) {
  const plan = planOf({ nodes, master: 'local[1]', ...more });
  const endpoint = new DriverEndpoint(
    { plan, observing: false, streams: ['socket'] },
    new Topology(plan, catalog),
    undefined,
  );
  const ask = callingOver((parts) => endpoint.reply(parts));
  endpoint.begin({ batchId: 1000, elapsed: 1000, sides: new Map(), maxEventTimes: new Map(), outputs: new Map() });

  function start() {
    const executor = new Executor({ id: '0', folder: tempFolder(), catalog, callDriver: ask, hadoop: undefined });
    let task = 0;
    const call = (method, ...parts) =>
      executor.answer(
        method,
        [String(method === 'feed' || method === 'drop' ? task : ++task), ...parts].map((part) => Buffer.from(part)),
      );
    onTestFinished(() => executor.close());

    /** Gives the letters by address, and how many blocks were asked for. */
    async function run(method, parts, blocks) {
      let asked = 0;
      let reply = await call(method, ...parts);
      for (; reply.length === 0; asked++) reply = await call('feed', ...blocks.slice(asked, asked + 1));
      const [addresses, ...letters] = reply;
      return { asked, to: (address) => letters.filter((_, at) => addresses.readInt32BE(8 * at) === address) };
    }
    const read = (blocks) => run('source', ['[0,0,1000,1000]'], blocks);

    async function batch(words, { metadata = '', blocks = [] } = {}) {
      const mail = (await read([encodeValue({ kind: 'given', records: words })])).to(1);
      const { asked, to } = await run('reduce', ['[1,0,1000,1000]', metadata, ...mail], blocks);
      const [snapshot] = to(Destination.StateSnapshot);
      const { samples } = decodeValue(to(Destination.Driver)[0]).result.tallies.get(2);
      return {
        asked,
        shown: samples.map(({ text }) => text).sort(),
        state: {
          metadata: to(Destination.StateMetadata)[0],
          blocks: snapshot ? [snapshot] : [...blocks, ...to(Destination.StateChanges)],
        },
      };
    }
    return { call, read, batch };
  }
  return { endpoint, start };
}

describe('an executor', () => {
  it('asks for state only when it does not have that very state', async () => {
    const { start } = executorsOf(totals());
    const [one, other] = [start(), start()];
    const first = await one.batch(['a', 'b']);
    const second = await one.batch(['a'], first.state);
    expect(second).toMatchObject({ asked: 0, shown: ['(a,2)', '(b,1)'] });
    // Spark runs the task again, and then moves the partition.
    expect(await one.batch(['a'], first.state)).toMatchObject({ asked: 2, shown: second.shown });
    expect(await other.batch(['b'], second.state)).toMatchObject({ asked: 3, shown: ['(a,2)', '(b,2)'] });
  });

  it('replaces changes that outweigh the state by a snapshot', async () => {
    const { start } = executorsOf(totals());
    const long = 'x'.repeat(300_000);
    const first = await start().batch([long, 'a']);
    const { state } = await start().batch(['a'], first.state);
    expect(state.blocks).toHaveLength(1);
    expect((await start().batch([], state)).shown).toEqual(['(a,2)', expect.stringMatching(/^\(x+/)]);
  });

  it('tells the driver of a failure and not Spark, and then runs no more code', async () => {
    const { endpoint, start } = executorsOf(totals("word => {\n  throw new Error('secret ' + word);\n}"));
    const executor = start();
    await expect(executor.batch(['a'])).rejects.toThrow(/^node "map" failed. Weir says why.$/);
    await expect(executor.batch(['a'])).rejects.toThrow('the batch has failed.');
    expect(endpoint.failures.map(({ result }) => result.failure.error)).toMatchObject([
      { node: 'map', line: 2, message: 'secret a' },
    ]);
  });

  it('ends an endless loop', async () => {
    const { endpoint, start } = executorsOf(totals('() => { for (;;); }'), { stallTimeout: '400ms' });
    await expect(start().batch(['a'])).rejects.toThrow('node "map" failed');
    expect(englishOf(endpoint.failures[0].result.failure.error.message)).toContain('endless loop');
  });

  it("reads a stream's blocks one by one, and blames nobody for a task that Spark gives up", async () => {
    const { endpoint, start } = executorsOf(totals(undefined, { type: 'socket', port: 9 }));
    const executor = start();
    expect(await executor.call('source', '[0,0,1000,1000]')).toEqual([]);
    await executor.call('drop');
    const { asked, to } = await executor.read(['a\n爱\n', 'b\n']);
    const { samples } = decodeValue(to(Destination.Driver)[0]).result.tallies.get(0);
    expect([asked, samples.map(({ text }) => text), endpoint.failures]).toEqual([3, ['a', '爱', 'b'], []]);
  });
});
