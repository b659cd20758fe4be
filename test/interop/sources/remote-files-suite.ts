import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { watchFolder } from '../../connectors/files/folder-harness.ts';
import { statusOf } from '../../connectors/receivers.ts';
import { repeatSuite } from '../../connectors/repeat-suite.ts';
import { resumeSuite } from '../../connectors/resume-suite.ts';
import { openSink } from '../../connectors/sink-harness.ts';
import { connectionTest } from '../../support/connections.ts';
import { httpProxy } from '../../support/http-proxy.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';

/** The lines of the part files that a reader of `out` sees. */
export async function linesIn(place) {
  const parts = (await place.files('out')).filter((name) => /^[^.][^/]*\/part-/.test(name));
  const texts = await Promise.all(parts.map((name) => place.read(`out/${name}`)));
  return texts.join('').split('\n').slice(0, -1);
}

/**
 * What `files` and `toFiles` must do on any remote file system. `prepare()` gives an empty place: its `address`, the
 * `settings` that reach it, among them `endpoint`, and `write(name, content)`, `read(name)` and `files(folder)`.
 */
export function remoteFilesSuite(name, prepare) {
  const source = ({ address, settings }, path = 'in') => ({
    type: 'files',
    path: `${address}/${path}`,
    settle: 0,
    ...settings,
  });
  const output = ({ address, settings }) => ({ type: 'toFiles', prefix: `${address}/out/x`, ...settings });

  resumeSuite(`files on ${name}`, async () => {
    const place = await prepare();
    return {
      node: source(place),
      feedsWhileDown: true,
      feed: (texts) => place.write(`in/${texts[0]}.txt`, texts.join('\n')),
    };
  });

  repeatSuite(`toFiles on ${name}`, 'exactly once', async () => {
    const place = await prepare();
    return { node: output(place), written: async () => (await linesIn(place)).map((text) => ({ text })) };
  });

  test('keeps the rules of a local folder, whatever the names', async () => {
    const place = await prepare();
    await place.write('in/old.txt', 'old');
    const folder = await watchFolder(source(place));
    const names = ['_SUCCESS', 'a.txt._COPYING_', 'sub/deep.txt', '数据 1+1=2; 100% #&?.txt'];
    for (const each of names) await place.write(`in/${each}`, `from ${each}`);
    await place.write('in/packed.gz', gzipSync('packed\r\n'));
    await place.write('in/empty.txt', '');
    expect((await folder.records()).sort()).toEqual([`from ${names[3]}`, 'packed']);
    expect(folder.notices.join('\n')).toMatch(/"old.txt", which was there before the first start/);
    expect(folder.notices.join('\n')).toMatch(/"sub\/", which is a subfolder/);
    expect(await folder.records()).toEqual([]);

    await place.write('in/old.txt', 'replaced');
    await folder.restart({ recursive: true });
    expect((await folder.records()).sort()).toEqual(['from sub/deep.txt', 'replaced']);
  });

  test('waits for a folder, and reads a glob or one file', async () => {
    const place = await prepare();
    const folder = await watchFolder({ ...source(place, 'logs/*/*.csv'), format: 'csv' });
    expect(folder.status()).toMatchObject({ state: 'waiting', text: expect.stringContaining('does not exist yet') });
    await place.write('logs/may/a.csv', 'city,sales\nOslo,3\n');
    await place.write('logs/may/b.txt', 'other');
    expect(await folder.records()).toMatchObject([{ city: 'Oslo' }]);
    expect(await (await watchFolder({ ...source(place, 'logs/may/b.txt'), existing: true })).records()).toEqual([
      'other',
    ]);
  });

  test('a large batch is written, and read back in ranges', async () => {
    const place = await prepare();
    const lines = Array.from({ length: 90_000 }, (_, index) => `${index} 好`.padEnd(100, '.'));
    await (await openSink(output(place))).deliver(1000, [lines]);
    const batches = await (await watchFolder({ ...source(place, 'out/x-*/*'), existing: true })).batches();
    expect(batches.flatMap(({ splits }) => splits.flat()).length).toBeGreaterThan(1);
    expect(batches.flatMap(({ records }) => records).join('\n') === lines.join('\n')).toBe(true);
  });

  test('a folder that another output made fails the batch, also one made at the last moment', async () => {
    const place = await prepare();
    const sink = await openSink(output(place));
    await sink.deliver(1000, [['mine']]);
    const staged = await sink.stage(2000, [['late']]);
    await place.write('out/x-2000/part-00000', 'theirs\n');
    await expect(sink.commit(2000, staged)).rejects.toThrow(/x-2000 was made by something else/);
    await expect(sink.deliver(2000, [['late']])).rejects.toThrow(/x-2000 was made by something else/);
    expect(await linesIn(place)).toEqual(['mine', 'theirs']);
  });

  test('a pipeline waits for a server that is away, and says so', async () => {
    const place = await prepare();
    const proxy = await httpProxy(place.settings.endpoint);
    const through = { ...place, settings: { ...place.settings, endpoint: proxy.address } };
    const nodes = chain(source(through), output(through));
    const pipeline = await startPipeline({ nodes }, { manual: true });
    const { meddle } = proxy;
    proxy.meddle = () => undefined;
    await place.write('in/a.txt', 'kept');
    const batch = pipeline.nextBatch();
    expect(await statusOf(pipeline, 'files', /^Cannot list/)).toMatchObject({ state: 'waiting' });
    await pipeline.until(() => pipeline.notices().some((text) => /cannot reach .* Trying again in/.test(text)));
    proxy.meddle = meddle;
    expect(await batch).toMatchObject({ status: 'COMPLETED' });
    await statusOf(pipeline, 'files', /^Watching/);
    expect(await linesIn(place)).toEqual(['kept']);
  });

  test('the connection tests count files, and write nothing', async () => {
    const place = await prepare();
    await place.write('in/a.txt', 'a');
    expect(await connectionTest(source(place))).toEqual({ ok: true, message: `Found 1 file at ${place.address}/in.` });
    expect(await connectionTest(output(place))).toMatchObject({ ok: true });
    expect(await place.files('out')).toEqual([]);
  });
}
