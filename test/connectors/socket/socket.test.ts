import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { formatProblem } from '../../../src/main/shared/pipeline/pipeline.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, check, planOf, startPipeline } from '../../support/pipelines.ts';
import { closedPort, testClient, testServer } from '../../support/sockets.ts';
import { gather, listeningPort, statusInChinese, statusOf, totalOf } from '../receivers.ts';

const reading = (settings, top = {}) => ({
  master: 'local[1]',
  ...top,
  nodes: chain({ type: 'socket', ...settings }, { type: 'print' }),
});

async function connected(settings = {}, top = {}, options = { manual: true }) {
  const server = await testServer();
  const pipeline = await startPipeline(reading({ port: server.port, ...settings }, top), options);
  return { server, pipeline, client: await server.nextClient() };
}

describe('connecting', () => {
  test('backs off visibly while nothing listens, offers the built-in server, and connects once one does', async () => {
    const port = await closedPort();
    const pipeline = await startPipeline(reading({ port }), { manual: true });
    const reason = `othing is listening on 127.0.0.1:${port}. Start a server with "nc -lk ${port}" in a Weir console, or "weir nc -lk ${port}" in a shell.`;
    expect(await statusOf(pipeline, 'socket', /250ms/)).toEqual({
      state: 'waiting',
      text: `N${reason} Trying again in 250ms.`,
    });
    await statusOf(pipeline, 'socket', /Trying again in 500ms/);
    expect(pipeline.notices()).toEqual([`n${reason}`]);

    const server = await testServer(port);
    await (await server.nextClient()).send('at last\n');
    expect(await gather(pipeline, 'socket', 1)).toEqual(['at last']);
    expect(inEnglish(pipeline.run.state.statuses.socket)).toEqual({
      state: 'ok',
      text: `Connected to 127.0.0.1:${port}`,
    });
  });

  test('says in Chinese that nothing listens', async () => {
    const pipeline = await startPipeline(reading({ port: await closedPort() }), { manual: true });
    await statusInChinese(
      pipeline,
      'socket',
      /^127\.0\.0\.1:\d+ 上没有程序在监听。请在 Weir 控制台.*服务器。将在 \w+ 后重试。$/,
    );
  });

  test('never probes: the first connection is the one that is read, and nothing is sent on it', async () => {
    const { server, pipeline, client } = await connected({ host: 'localhost' });
    await client.send('one\n');
    expect(await gather(pipeline, 'socket', 1)).toEqual(['one']);
    await pipeline.stop();
    await client.closed;
    expect([server.clients.length, client.text()]).toEqual([1, '']);
  });

  test('delivers a last line that has no end, and reconnects', async () => {
    const { server, pipeline, client } = await connected();
    client.socket.end('one\ntwo');
    await statusOf(pipeline, 'socket', /closed the connection\. Trying again/);
    await (await server.nextClient()).send('three\n');
    expect(await gather(pipeline, 'socket', 3)).toEqual(['one', 'two', 'three']);
  });

  test('sets aside the half line of a connection that broke', async () => {
    const { pipeline, client } = await connected();
    await client.send('whole\nhal');
    await gather(pipeline, 'socket', 1);
    client.socket.resetAndDestroy();
    await statusOf(pipeline, 'socket', /broke/);
    const { output, errors } = (await pipeline.nextBatch()).detail.nodes.socket;
    expect(output).toBe(0);
    expect(errors).toMatchObject([{ record: '"hal"', message: expect.stringMatching(/^line 2 from .* was cut off/) }]);
  });

  test('a graceful stop processes every line that had been sent', async () => {
    const { pipeline, client } = await connected({}, { batchInterval: '1000d' }, {});
    await statusOf(pipeline, 'socket', /^Connected/);
    await client.send('line\n'.repeat(150_000));
    await pipeline.stop();
    expect(totalOf(pipeline, 'socket')).toBe(150_000);
  });
});

describe('lines', () => {
  /** Each packet completes a line, so the next is sent only once this one has been read alone. */
  async function exchange(settings, packets) {
    const { pipeline, client } = await connected(settings);
    const lines = [];
    for (const packet of packets) {
      await client.send(packet);
      lines.push(...(await gather(pipeline, 'socket', 1)));
    }
    return { lines, pipeline };
  }

  test('UTF-8 that is split across packets stays whole', async () => {
    const bytes = Buffer.from('a\n你好\n😀!\n');
    const { lines, pipeline } = await exchange({}, [bytes.subarray(0, 4), bytes.subarray(4, 11), bytes.subarray(11)]);
    expect(lines).toEqual(['a', '你好', '😀!']);
    expect(pipeline.notices()).toEqual([]);
  });

  test('LF, CRLF and CR all end a line, across packets, and no CR is left on a record', async () => {
    const { lines } = await exchange({}, ['a\r', '\nb\r\nc\rd\n\ne\r', 'f\n']);
    expect(lines).toEqual(['a', 'b', 'c', 'd', '', 'e', 'f']);
  });

  test.each([
    ['gb18030', iconv.encode('你好\r\n', 'gb18030')],
    ['utf-8', iconv.encode('你好\r\n', 'utf-16le', { addBOM: true })],
  ])('with encoding %s, text is decoded as the sender meant it', async (encoding, bytes) => {
    expect((await exchange({ encoding }, [bytes])).lines).toEqual(['你好']);
  });

  test('bytes of another encoding are reported once, with the setting that mends it', async () => {
    const { lines, pipeline } = await exchange({}, [
      Buffer.from('caf\xe9\n', 'latin1'),
      Buffer.from('\xff\n', 'latin1'),
    ]);
    expect(lines).toEqual(['caf\ufffd', '\ufffd']);
    expect(pipeline.notices()).toEqual([expect.stringMatching(/not utf-8.*Set "encoding"/)]);
  });

  test.each([
    [{}, 16 * 1024 * 1024, '16,777,216'],
    [{ maxLineBytes: 100 }, 100, '100'],
  ])(
    'a line over the limit is refused before it has ended, and the rest goes on: %j',
    async (settings, limit, shown) => {
      const { pipeline, client } = await connected(settings);
      await client.send(Buffer.alloc(limit + 1, 'x'));
      let report = { rejected: 0, errors: [] };
      while (report.rejected === 0) report = (await pipeline.nextBatch()).detail.nodes.socket;
      expect(report.errors[0].message).toMatch(`is longer than ${shown} bytes, and was refused. Raise "maxLineBytes"`);
      await client.send('xxx\nnext\n');
      expect(await gather(pipeline, 'socket', 1)).toEqual(['next']);
    },
  );
});

describe('listening', () => {
  test('accepts many clients, and never mixes their lines', async () => {
    const pipeline = await startPipeline(reading({ listen: true, port: 0 }), { manual: true });
    const port = await listeningPort(pipeline, 'socket');
    const clients = await Promise.all(Array.from({ length: 20 }, () => testClient(port)));
    await statusOf(pipeline, 'socket', /, 20 clients$/);
    for (const [index, client] of clients.entries()) await client.send(`from ${index}`);
    for (const { socket } of clients) socket.end(' alone\n');
    await Promise.all(clients.map(({ closed }) => closed));
    // A client is let go only once its lines are stored, so they all belong in the very next batch.
    expect((await pipeline.nextRecords('socket')).sort()).toEqual(
      clients.map((_, index) => `from ${index} alone`).sort(),
    );
  });

  test('names a port that is taken, suggests another, and takes it once it is free', async () => {
    const rival = await testServer();
    const pipeline = await startPipeline(reading({ listen: true, port: rival.port }), { manual: true });
    const status = await statusOf(pipeline, 'socket', /is taken/);
    expect(status).toEqual({
      state: 'error',
      text: expect.stringMatching(/set "port" to \d+, which is free\. Trying again/),
    });
    await rival.close();
    expect(await listeningPort(pipeline, 'socket')).toBe(rival.port);
  });
});

describe('cores', () => {
  const said = (document) => check(document).problems.map((problem) => formatProblem('f', problem));
  const sockets = (count, top) => {
    const sources = Array.from({ length: count }, (_, index) => ({ id: `s${index}`, type: 'socket', port: 9999 }));
    return { ...top, nodes: [...sources, ...sources.map(({ id }) => ({ id: `p${id}`, type: 'print', inputs: [id] }))] };
  };

  test('warns with the number of cores that Spark would need', () => {
    expect(said(sockets(1, { master: 'local' }))).toEqual([
      expect.stringContaining('warning: 1 receiver needs local[2] on Spark'),
    ]);
    expect(said(sockets(10, { master: 'local[10]' }))).toEqual([
      expect.stringContaining('10 receivers need local[11] on Spark'),
    ]);
    expect(said(sockets(10, { master: 'local[11]' }))).toEqual([]);
    expect(said({ master: 'local', nodes: chain({ type: 'queue' }, { type: 'print' }) })).toEqual([]);
  });

  test('a receiver never holds a core, so local[1] gives output', async () => {
    const { pipeline, client } = await connected();
    await client.send('seen\n');
    await gather(pipeline, 'socket', 1);
    await pipeline.until(() => pipeline.printed().includes('\nseen\n'));
    expect(pipeline.batches().at(-1).detail.tasks).toMatchObject([{ core: 0 }]);
  });

  test('with receiversTakeCores, fewer cores compute', () => {
    expect(planOf(sockets(2, { master: 'local[5]', receiversTakeCores: true })).cores).toBe(3);
    expect(planOf(sockets(2, { master: 'local[5]' })).cores).toBe(5);
  });

  test('with receiversTakeCores, local[1] receives, processes nothing and says why', async () => {
    const home = tempFolder();
    const { server, pipeline, client } = await connected(
      {},
      { receiversTakeCores: true, batchInterval: '10ms' },
      { home },
    );
    await client.send('a\nb\n');
    await statusOf(pipeline, 'socket', /^2 received, none processed: the receivers hold every core/);
    expect(pipeline.notices()).toEqual([
      expect.stringMatching(/^1 receiver needs local\[2\] on Spark.*no batch is processed/),
    ]);
    await pipeline.stop();
    expect(pipeline.batches()).toEqual([]);

    const mended = reading({ port: server.port }, { receiversTakeCores: true, master: 'local[2]' });
    expect(await (await startPipeline(mended, { home, manual: true })).nextRecords('socket')).toEqual(['a', 'b']);
  });
});

test.each([
  [{ port: 0 }, 'there is no port 0 to connect to'],
  [{ port: 70000 }, 'from 0 to 65535'],
  [{ port: 9999, host: 'localhost:9999' }, 'give "port" apart'],
  [{ port: 9999, encoding: 'utf-9' }, 'utf-8'],
  [{ port: 9999, storageLevel: 'MEMORY_ONLI' }, 'MEMORY_ONLY'],
])('refuses %j', (settings, words) => {
  const { plan, problems } = check(reading(settings, { master: 'local[2]' }));
  expect([plan, problems.map((problem) => formatProblem('f', problem))]).toEqual([
    undefined,
    [expect.stringContaining(words)],
  ]);
});
