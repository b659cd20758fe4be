import { S3 } from '@aws-sdk/client-s3';
import pLimit from 'p-limit';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { watchFolder } from '../../connectors/files/folder-harness.ts';
import { openSink } from '../../connectors/sink-harness.ts';
import { KEYS, useDummyAws } from '../../support/aws.ts';
import { connectionTest } from '../../support/connections.ts';
import { exampleWith } from '../../support/examples.ts';
import { tempFolder } from '../../support/folders.ts';
import { httpProxy } from '../../support/http-proxy.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { freePorts, launcher, start } from '../peers/processes.ts';
import { linesIn, remoteFilesSuite } from './remote-files-suite.ts';

let moto: ReturnType<typeof start>;
let [endpoint, s3, places] = ['', undefined as S3, 0];

beforeAll(async () => {
  useDummyAws();
  const [port] = await freePorts(1);
  moto = start(launcher('moto'), [port]);
  await moto.printed(/Running on/);
  endpoint = `http://127.0.0.1:${port}`;
  s3 = new S3({ endpoint, region: 'us-east-1', forcePathStyle: true, credentials: { ...KEYS } });
}, 600_000);
afterAll(() => moto?.stop('SIGKILL'));

async function prepare() {
  const Bucket = `bucket-${++places}`;
  await s3.createBucket({ Bucket });
  return {
    Bucket,
    address: `${places % 2 ? 's3' : 's3a'}://${Bucket}`,
    settings: { endpoint },
    write: (Key, Body) => s3.putObject({ Bucket, Key, Body: Buffer.from(Body) }),
    read: async (Key) => (await s3.getObject({ Bucket, Key })).Body.transformToString(),
    async files(folder) {
      const { Contents = [] } = await s3.listObjectsV2({ Bucket, Prefix: `${folder}/` });
      return Contents.map(({ Key }) => Key.slice(folder.length + 1));
    },
  };
}

remoteFilesSuite('S3', prepare);

test('lists past 1,000 keys, and asks nothing about the files that it passes over', async () => {
  const place = await prepare();
  await pLimit(4).map(Array(1001).keys(), (index) => place.write(`a${index}`, 'old'));
  const proxy = await httpProxy(endpoint);
  const folder = await watchFolder({ path: place.address, endpoint: proxy.address, rescan: 1 });
  await place.write('z', 'on the second page');
  await folder.pass(1);
  expect(await folder.records()).toEqual(['on the second page']);
  expect(proxy.calls.filter(({ url }) => /\/a\d+/.test(url))).toEqual([]);
});

test('writes a large part in several, and reads it in a few growing ranges', async () => {
  const place = await prepare();
  const proxy = await httpProxy(endpoint);
  const lines = Array(9 * 1024).fill('x'.repeat(1023));
  await (await openSink({ type: 'toFiles', prefix: `${place.address}/out/x`, endpoint: proxy.address })).deliver(1, [
    lines,
  ]);
  const parts = proxy.calls.filter(({ url }) => url.includes('partNumber=')).map(({ body }) => body.length / 2 ** 20);
  expect(parts.sort()).toEqual([1, 8]);
  expect(await place.files('out')).toEqual(['x-1/_SUCCESS', 'x-1/part-00000']);

  const folder = await watchFolder({ path: `${place.address}/out/x-1`, existing: true, endpoint: proxy.address });
  expect((await folder.records()).length).toBe(lines.length);
  const reads = proxy.calls.filter(({ method, url }) => method === 'GET' && url.includes('/x-1/part-00000'));
  expect(reads.every(({ headers }) => /^bytes=\d+-\d+$/.test(headers.range))).toBe(true);
  expect(reads.length).toBeLessThan(16);
});

test.each([
  ['a copy', ({ url, headers }) => headers['x-amz-copy-source'] && url.includes('part-00001')],
  ['the marker', ({ url }) => url.includes('/_SUCCESS')],
  ['the clearing up', ({ method, url }) => method === 'DELETE' && url.includes('part-00000')],
])('a batch that is cut off at %s is finished by the next run, with the parts that it had', async (_step, isCut) => {
  const place = await prepare();
  const proxy = await httpProxy(endpoint, (call, pass) => (isCut(call) ? undefined : pass()));
  const [node, home] = [{ type: 'toFiles', prefix: `${place.address}/out/x` }, tempFolder()];
  const first = await openSink({ ...node, endpoint: proxy.address }, { home });
  await expect(first.deliver(1000, [['a'], ['b']])).rejects.toMatchObject({ name: 'TransientError' });
  await (await openSink({ ...node, endpoint }, { home })).deliver(1000, [['a', 'b']]);
  expect(await place.files('out')).toEqual(['x-1000/_SUCCESS', 'x-1000/part-00000', 'x-1000/part-00001']);
  expect(await linesIn(place)).toEqual(['a', 'b']);
});

test('an upload that a crash left unfinished is aborted when its batch comes again', async () => {
  const place = await prepare();
  const sink = await openSink({ type: 'toFiles', prefix: `${place.address}/out/x`, endpoint });
  await sink.stage(1000, [['a']]);
  await s3.createMultipartUpload({ Bucket: place.Bucket, Key: `out/${(await place.files('out'))[0]}` });
  await sink.deliver(1000, [['a']]);
  expect((await s3.listMultipartUploads({ Bucket: place.Bucket })).Uploads ?? []).toEqual([]);
});

test('a missing bucket is named, by the test and by a run', async () => {
  const missing = /has no bucket named "absent"/;
  const source = { type: 'files', path: 's3://absent/in', endpoint };
  expect((await connectionTest(source)).message).toMatch(missing);
  await expect(startPipeline({ nodes: chain(source, { type: 'print' }) })).rejects.toThrow(missing);
  await expect(openSink({ type: 'toFiles', prefix: 's3://absent/out', endpoint })).rejects.toThrow(missing);
});

test('the example keeps the errors of logs in any subfolder', async () => {
  const place = await prepare();
  const document = exampleWith('s3-log-errors', {
    logs: { path: `${place.address}/logs`, settle: 0, endpoint },
    save: { prefix: `${place.address}/out/errors`, endpoint },
  });
  const pipeline = await startPipeline(document, { manual: true });
  await place.write('logs/2026/01/app.log', 'INFO started\nERROR disk full\n');
  await pipeline.nextBatch();
  expect(await linesIn(place)).toEqual(['ERROR disk full']);
});

test('a key that the server does not know is named as the cause', async () => {
  const { address } = await prepare();
  /** moto checks signatures after this many requests. */
  const trustFor = (body) => fetch(`${endpoint}/moto-api/reset-auth`, { method: 'POST', body });
  onTestFinished(async () => void (await trustFor('inf')));
  await trustFor('0');
  const { ok, message } = await connectionTest({ type: 'files', path: `${address}/in`, endpoint });
  expect([ok, message]).toEqual([false, expect.stringMatching(/does not know the access key.*AWS_ACCESS_KEY_ID/)]);
});
