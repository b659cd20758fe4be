import { describe, expect, test } from 'vitest';
import { ActorRef } from '../../src/main/connectors/actor/actor-ref.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { testClient } from '../support/sockets.ts';
import { listeningPort, statusOf, totalOf } from './receivers.ts';

/** No real tick comes. A manual clock would take a second to count out so long a wait, and is given a short one. */
const withActor = (settings, { manual = false } = {}) => ({
  master: 'local[1]',
  batchInterval: manual ? '1s' : '1000d',
  nodes: chain({ type: 'actor', ...settings }, { type: 'print' }),
});

/**
 * Sends lines over TCP, and gives the replies and what the node reports in the next batch. An actor that stops closes
 * the connection before its mailbox is empty, so `awaited` can ask for more batches, until that many lines are counted.
 */
async function converse(settings, lines, awaited = 0) {
  const pipeline = await startPipeline(withActor({ port: 0, ...settings }, { manual: true }), { manual: true });
  const client = await testClient(await listeningPort(pipeline, 'actor'));
  client.socket.end(lines.map((line) => `${line}\n`).join(''));
  await client.closed;
  const [records, errors] = [[], []];
  do {
    const report = (await pipeline.nextBatch()).detail.nodes.actor;
    records.push(...report.samples.map(({ text }) => text));
    errors.push(...report.errors);
  } while (records.length + errors.length < awaited);
  return { pipeline, replies: client.text(), records, errors };
}

const COUNTING = `(message, context) => {
  context.state.seen = (context.state.seen ?? 0) + 1;
  if (message === 'bad') throw new Error('not that');
  context.store(message + context.state.seen);
}`;

describe('over TCP', () => {
  test('handles one message at a time, even when receive is async, and replies to the sender', async () => {
    const receive = `async (message, { store, reply, sender }) => {
      store('begin ' + message);
      await new Promise(setImmediate);
      store('end ' + message);
      reply(message + ' from ' + sender.split(':')[0]);
    }`;
    expect(await converse({ receive }, ['a', 'b'])).toMatchObject({
      records: ['begin a', 'end a', 'begin b', 'end b'],
      replies: 'a from 127.0.0.1\nb from 127.0.0.1\n',
    });
  });

  test('reads and writes JSON, and sets aside a line that is not', async () => {
    const receive = '({ n }, { store, reply }) => { store(n); reply({ twice: n * 2 }); }';
    expect(await converse({ receive, format: 'json' }, ['{"n":1}', '', '{"n":', '{"n":2}'])).toMatchObject({
      records: ['1', '2'],
      replies: '{"twice":2}\n{"twice":4}\n',
      errors: [{ message: expect.stringContaining('not JSON') }],
    });
  });
});

describe('supervision', () => {
  test.each([
    ['restart', ['a1', 'b1']],
    ['resume', ['a1', 'b3']],
  ])('%s goes on with the next message, and keeps the failed one with its line', async (supervision, records) => {
    expect(await converse({ receive: COUNTING, supervision }, ['a', 'bad', 'b'])).toMatchObject({
      records,
      errors: [{ record: '"bad"', message: 'not that (receive line 3)' }],
    });
  });

  test.each([
    [{ supervision: 'stop' }, ['a1'], /^Stopped: the actor failed: not that/],
    [{ maxRestarts: 1, within: '1h' }, ['a1', 'b1'], /^Stopped: the actor failed again after 1 restart within 1h/],
  ])('%j stops the actor, and sets aside what was in its mailbox', async (policy, kept, status) => {
    const { pipeline, records, errors } = await converse(
      { receive: COUNTING, ...policy },
      ['a', 'bad', 'b', 'bad', 'c'],
      5,
    );
    expect([records, errors.length]).toEqual([kept, 5 - kept.length]);
    expect(errors.at(-1)).toMatchObject({ record: '"c"', message: 'the actor has stopped.' });
    expect((await statusOf(pipeline, 'actor', status)).state).toBe('error');
  });
});

describe('from a script', () => {
  const start = (ref, receive, options) =>
    startPipeline(withActor({ receive }, options), { host: (request) => ref.answer(request), ...options });

  test('tell and ask reach it in order, even from before the start', async () => {
    const ref = new ActorRef();
    ref.tell({ n: 1 });
    const receive = `(message, { store, reply, sender }) => { store(message.n.toFixed()); reply([sender, message.n]); }`;
    const pipeline = await start(ref, receive, { manual: true });
    await expect(ref.ask({})).rejects.toThrow('toFixed');
    expect(await ref.ask({ n: 2 })).toEqual(['script', 2]);
    expect(await pipeline.nextRecords('actor')).toEqual(['1', '2']);
  });

  test('an actor can tell itself', async () => {
    const ref = new ActorRef();
    ref.tell(3);
    const pipeline = await start(
      ref,
      '(n, { store, tell }) => { store(n); if (n > 1) tell(n - 1); else console.log("done"); }',
      { manual: true },
    );
    await pipeline.until(() => pipeline.events.some(({ type }) => type === 'logged'));
    expect(await pipeline.nextRecords('actor')).toEqual(['3', '2', '1']);
  });

  test('a graceful stop handles all that was told before it, and afterwards nothing is taken', async () => {
    const ref = new ActorRef();
    const pipeline = await start(ref, '(n, { store }) => store(n)');
    for (let n = 0; n < 3500; n++) ref.tell(n);
    await pipeline.stop();
    expect(totalOf(pipeline, 'actor')).toBe(3500);
    const open = ref.ask(0);
    ref.close();
    await expect(open).rejects.toThrow('the run ended');
    expect(() => ref.tell(0)).toThrow('the run has ended');
  });

  test('a message that kills the thread fails its question, and the next reaches a new thread', async () => {
    const ref = new ActorRef();
    await start(ref, "(message, { reply }) => message === 'die' ? process.exit() : reply('alive')");
    await expect(ref.ask('die')).rejects.toThrow("the actor's thread ended");
    expect(await ref.ask('well?')).toBe('alive');
  });
});

test('an actor with neither a port nor a script says that nothing can reach it', async () => {
  const pipeline = await startPipeline(withActor({ receive: COUNTING }));
  expect(await statusOf(pipeline, 'actor', /Nothing can reach this actor/)).toMatchObject({ state: 'waiting' });
});
