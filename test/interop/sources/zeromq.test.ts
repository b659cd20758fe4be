import { expect, onTestFinished, test } from 'vitest';
import { gather, listeningPort, statusOf } from '../../connectors/receivers.ts';
import { connectionTest } from '../../support/connections.ts';
import { exampleWith } from '../../support/examples.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { launcher, start } from '../peers/processes.ts';

const ANY_PORT = 'tcp://127.0.0.1:*';

async function pyzmq(...args) {
  const peer = start(launcher('pyzmq'), args);
  onTestFinished(() => peer.stop());
  await peer.printed(/^open \S+\n/m);
  const send = (...messages) => peer.child.stdin.write(messages.map((each) => `${JSON.stringify(each)}\n`).join(''));
  return { ...peer, send, endpoint: /^open (\S+)/m.exec(peer.output.stdout)[1] };
}

function receiving(settings) {
  const fn = "frames => frames.map(frame => frame.length > 20 ? frame.length : frame).join('|')";
  const nodes = chain({ type: 'zeromq', ...settings }, { type: 'map', fn }, { type: 'print' });
  return startPipeline({ nodes }, { manual: true });
}

/** Joins Weir and a peer, one of which binds. */
async function pair(kind, bind, settings) {
  if (bind) {
    const pipeline = await receiving({ ...settings, endpoint: ANY_PORT, bind });
    return {
      pipeline,
      peer: await pyzmq(kind, 'connect', `tcp://127.0.0.1:${await listeningPort(pipeline, 'zeromq')}`),
    };
  }
  const peer = await pyzmq(kind, 'bind', ANY_PORT);
  return { peer, pipeline: await receiving({ ...settings, endpoint: peer.endpoint }) };
}

test.each([false, true])('SUB takes multipart messages by prefix, with bind %s', async (bind) => {
  const long = 'p'.repeat(300);
  const { peer, pipeline } = await pair('XPUB', bind, { topics: [long, '天气'] });
  await peer.printed(/subscribed 天气/);
  peer.send(['sport', 'no'], ['天气.北京', '', 'x'.repeat(1_000_000)], [long], ['天气 sunny']);
  expect(await gather(pipeline, 'map', 3)).toEqual(['天气.北京||1000000', '300', '天气 sunny']);
  expect(pipeline.notices()).toEqual([]);
});

test.each([false, true])('PULL takes every message in order, with bind %s', async (bind) => {
  const { peer, pipeline } = await pair('PUSH', bind, { socketType: 'PULL' });
  peer.send(['one'], ['two', 'parts'], ['']);
  expect(await gather(pipeline, 'map', 3)).toEqual(['one', 'two|parts', '']);
});

test('subscribes again when its publisher comes back', async () => {
  const { peer, pipeline } = await pair('XPUB', false, {});
  await peer.printed(/subscribed/);
  await peer.stop();
  await statusOf(pipeline, 'zeromq', /Nothing is listening.*Trying again/);
  const again = await pyzmq('XPUB', 'bind', peer.endpoint);
  await again.printed(/subscribed/);
  again.send(['back']);
  expect(await gather(pipeline, 'map', 1)).toEqual(['back']);
});

test('the example counts the words that are published under its topic', async () => {
  const peer = await pyzmq('XPUB', 'bind', ANY_PORT);
  const pipeline = await startPipeline(exampleWith('zeromq-word-count', { messages: { endpoint: peer.endpoint } }), {
    manual: true,
  });
  await peer.printed(/subscribed words/);
  peer.send(['other', 'no'], ['words', 'to be to']);
  expect((await gather(pipeline, 'counts', 2)).sort()).toEqual(['(be,1)', '(to,2)']);
});

test('a run names a peer of the wrong type', async () => {
  const { pipeline } = await pair('PUSH', false, {});
  expect((await statusOf(pipeline, 'zeromq', /Trying again/)).text).toContain('"socketType"');
});

test('the connection test takes no waiting message, and names a wrong type and security', async () => {
  const peer = await pyzmq('PUSH', 'bind', ANY_PORT);
  const node = { type: 'zeromq', endpoint: peer.endpoint, socketType: 'PULL' };
  peer.send(['waiting']);
  expect(await connectionTest(node)).toMatchObject({ ok: true });
  expect((await connectionTest({ ...node, socketType: 'SUB' })).message).toContain('Set "socketType" to "PULL"');
  expect(await gather(await receiving(node), 'map', 1)).toEqual(['waiting']);
  const secured = await pyzmq('PUSH', 'bind', ANY_PORT, 'curve');
  expect((await connectionTest({ ...node, endpoint: secured.endpoint })).message).toContain('"CURVE" security');
});
