import { afterAll, beforeAll, expect, test } from 'vitest';
import { watchFolder } from '../../connectors/files/folder-harness.ts';
import { openSink } from '../../connectors/sink-harness.ts';
import { connectionTest } from '../../support/connections.ts';
import { exampleWith } from '../../support/examples.ts';
import { httpProxy } from '../../support/http-proxy.ts';
import { startPipeline } from '../../support/pipelines.ts';
import { startHdfs } from '../peers/hdfs.ts';
import { linesIn, remoteFilesSuite } from './remote-files-suite.ts';

let hdfs: Awaited<ReturnType<typeof startHdfs>>;
let places = 0;

beforeAll(async () => {
  hdfs = await startHdfs();
}, 600_000);
afterAll(() => hdfs?.stop());

async function prepare() {
  const root = `/test ${++places}`;
  async function call(method, name, query, body?) {
    const answer = await hdfs.call(method, `${root}/${name}`, query, body);
    if (!answer.ok) throw new Error(await answer.text());
    return answer;
  }
  const rename = (from, to) =>
    call('PUT', from, { op: 'RENAME', destination: `${root}/${to}`, renameoptions: 'OVERWRITE' });
  async function files(folder) {
    const listed = await (await hdfs.call('GET', `${root}/${folder}`, { op: 'LISTSTATUS' })).json();
    const below = (listed.FileStatuses?.FileStatus ?? []).map(async ({ pathSuffix: name, type }) =>
      type === 'FILE' ? name : (await files(`${folder}/${name}`)).map((each) => `${name}/${each}`),
    );
    return (await Promise.all(below)).flat();
  }
  return {
    root,
    address: `hdfs://127.0.0.1:${hdfs.rpcPort}${root}`,
    settings: { endpoint: hdfs.web, user: 'hdfs' },
    call,
    rename,
    files,
    write: (name, content) => call('PUT', name, { op: 'CREATE', overwrite: 'true' }, content),
    read: async (name) => (await call('GET', name, { op: 'OPEN' })).text(),
  };
}

remoteFilesSuite('HDFS', prepare);

test('a renamed file is not read again, and a tailed one is followed through rotation', async () => {
  const place = await prepare();
  const node = { path: `webhdfs://127.0.0.1:${hdfs.port}${place.root}/in`, user: 'hdfs' };
  const [whole, tailed] = [await watchFolder(node), await watchFolder({ ...node, tail: true })];
  await place.write('in/app.log', 'one\n');
  expect([await whole.records(), await tailed.records()]).toEqual([['one'], ['one']]);
  await place.call('POST', 'in/app.log', { op: 'APPEND' }, 'two\n');
  await place.rename('in/app.log', 'in/app.log.1');
  await place.write('in/app.log', 'three\n');
  expect([await whole.records(), await tailed.records()]).toEqual([['three'], ['two', 'three']]);
});

test('a batch appears by one rename, and is not written again when the answer to that is lost', async () => {
  const place = await prepare();
  const proxy = await httpProxy(hdfs.web);
  const sink = await openSink({
    type: 'toFiles',
    prefix: `${place.address}/out/x`,
    user: 'hdfs',
    endpoint: proxy.address,
  });
  await sink.deliver(1000, [['a']]);
  proxy.meddle = async ({ url }, pass) => pass().then((answer) => (url.includes('op=RENAME') ? undefined : answer));
  await expect(sink.deliver(2000, [['b'], ['c']])).rejects.toMatchObject({ name: 'TransientError' });
  await sink.deliver(2000, [['b', 'c']]);
  expect(await place.files('out')).toEqual([
    'x-1000/_SUCCESS',
    'x-1000/part-00000',
    'x-2000/_SUCCESS',
    'x-2000/part-00000',
    'x-2000/part-00001',
  ]);
});

test('names a user without permission, and skips a file that may not be read until it may', async () => {
  const place = await prepare();
  await place.write('in/a.txt', 'a');
  await place.call('PUT', 'in/a.txt', { op: 'SETPERMISSION', permission: '600' });
  const guest = { endpoint: hdfs.web, user: 'guest' };
  const output = { type: 'toFiles', prefix: `${place.address}/out/x`, ...guest };
  const denied = /Permission denied: user=guest.*Set "user"/;
  expect(await connectionTest(output)).toEqual({ ok: false, message: expect.stringMatching(denied) });
  await expect(openSink(output)).rejects.toThrow(denied);

  const folder = await watchFolder({ path: `${place.address}/in`, existing: true, ...guest });
  expect([await folder.records(), folder.notices]).toEqual([[], [expect.stringMatching(denied)]]);
  await place.call('PUT', 'in/a.txt', { op: 'SETPERMISSION', permission: '644' });
  expect(await folder.records()).toEqual(['a']);
});

test('explains the RPC port in place of the web port', async () => {
  const { ok, message } = await connectionTest({ type: 'files', path: `webhdfs://127.0.0.1:${hdfs.rpcPort}/in` });
  expect([ok, message]).toEqual([false, expect.stringMatching(/web port, often 9870, and not its RPC port/)]);
});

test('the example counts words from one folder into another', async () => {
  const place = await prepare();
  const document = exampleWith('hdfs-word-count', {
    lines: { path: `${place.address}/in`, settle: 0, ...place.settings },
    save: { prefix: `${place.address}/out/counts`, ...place.settings },
  });
  const pipeline = await startPipeline(document, { manual: true });
  await place.write('in/a.txt', 'to be or not to be');
  await pipeline.nextBatch();
  expect((await linesIn(place)).sort()).toEqual(['(be,2)', '(not,1)', '(or,1)', '(to,2)']);
});
