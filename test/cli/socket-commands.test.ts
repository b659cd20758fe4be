import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { commands } from '../../src/main/cli/commands.ts';
import { playExample } from '../../src/main/cli/demo/play-example.ts';
import { listExamples } from '../../src/main/services/pipelines/examples.ts';
import { wholeLines } from '../../src/main/services/sockets/whole-lines.ts';
import { totalOf } from '../connectors/receivers.ts';
import { commandLine, runWeir, spawnWeir } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { closedPort, portIn, testClient, testServer } from '../support/sockets.ts';

const portOf = async (command) => portIn(await command.waitFor(/Listening on \S+\d\./, 'stderr'));

describe('nc -l', () => {
  test.each(['-lk 0', '-l 0', '-l -k 0', '-lp 0', '-l -p 0', '-lvnkp 0', '-kl localhost 0'])(
    'nc %s listens on loopback',
    async (flags) => {
      const nc = commandLine().start(`nc ${flags}`);
      const client = await testClient(await portOf(nc));
      nc.type('hello');
      expect(await client.waitFor('\n')).toBe('hello\n');
    },
  );

  test('lines wait for the first client, go to every client, and the server outlives them all', async () => {
    const weir = commandLine();
    const nc = weir.start('nc -lk 0', { place: 'console', interactive: true });
    const port = await portOf(nc);
    nc.type('early', '早');
    await nc.waitFor('lines wait for the next client', 'stderr');
    expect((await weir.services.get('sockets')).list()).toEqual([
      { command: 'nc', address: `127.0.0.1:${port}`, clients: [], waiting: 2 },
    ]);

    const clients = [await testClient(port), await testClient(port)];
    const peers = clients.map(({ socket }) => `127.0.0.1:${socket.localPort}`);
    await nc.waitFor(`${peers[1]} connected (2 clients).`, 'stderr');
    expect((await weir.services.get('sockets')).list()).toMatchObject([{ clients: peers, waiting: 0 }]);
    nc.type('both');
    expect(await Promise.all(clients.map((client) => client.waitFor('both\n')))).toEqual([
      'early\n早\nboth\n',
      'both\n',
    ]);

    clients[0].socket.end('a reply\n');
    clients[1].socket.resetAndDestroy();
    await nc.waitFor('left (0 clients).', 'stderr');
    nc.type('between');
    nc.endInput();
    await nc.waitFor('Still listening', 'stderr');
    const late = await testClient(port);
    expect(await late.waitFor('\n')).toBe('between\n');

    nc.interrupt();
    expect(await nc.ended).toMatchObject({ status: 0, stdout: 'a reply\n' });
    await late.closed;
    expect((await weir.services.get('sockets')).list()).toEqual([]);
  });

  test('says how many lines never reached a client', async () => {
    const nc = commandLine().start('nc -lk 0');
    nc.type('a', 'b');
    await nc.waitFor('Nobody is connected', 'stderr');
    nc.interrupt();
    expect((await nc.ended).stderr).toContain('2 lines never reached a client.');
  });

  test('a port that is taken is named, with one that is free', async () => {
    const { port } = await testServer();
    const { status, stderr } = await commandLine().run(`nc -lk ${port}`);
    const [, free] = RegExp(`^Port ${port} is taken\\. Stop what listens there, or use "nc -lk (\\d+)"`).exec(stderr);
    expect([status, Number(free) > port]).toEqual([1, true]);
  });

  test('piped bytes pass as they are', async () => {
    const bytes = Buffer.concat([iconv.encode('你好\r\n'.repeat(400_000), 'gbk'), Buffer.from('no end')]);
    const nc = spawnWeir(['nc', '-lk', '0']);
    nc.child.stdin.end(bytes);
    const client = await testClient(await portOf(nc));
    await client.waitFor('no end');
    expect(client.bytes().equals(bytes)).toBe(true);
  });

  test('a pipeline that is stopped and started in mid-stream gets every piped line once, and whole', async () => {
    const [home, total] = [tempFolder(), 800_000];
    const nc = spawnWeir(['nc', '-lk', '0']);
    nc.child.stdin.end('a line of some length\n'.repeat(total));
    const nodes = chain(
      { type: 'socket', port: await portOf(nc) },
      { type: 'filter', fn: 'line => line.length !== 21' },
      { type: 'print' },
    );
    const start = () => startPipeline({ batchInterval: '1h', nodes }, { home, manual: true });
    const first = await start();
    while (totalOf(first, 'socket') === 0) await first.nextBatch();
    await first.stop();
    const second = await start();
    const both = (node) => totalOf(first, node) + totalOf(second, node);
    while (both('socket') < total) await second.nextBatch();
    await second.nextBatch();
    expect([both('socket'), both('filter')]).toEqual([total, 0]);
  });

  test('chunks are passed on only up to the end of a line', async () => {
    const chunks = ['a', 'b\nc', '\r', '\nd\re'].map((text) => Buffer.from(text));
    expect((await Array.fromAsync(wholeLines(chunks))).map(String)).toEqual(['ab\n', 'c\r\nd\r', 'e']);
  });
});

describe('nc HOST PORT', () => {
  test('sends typed lines, shows what comes, and ends when the server does', async () => {
    const server = await testServer();
    const nc = commandLine().start(`nc localhost ${server.port}`, { place: 'console', interactive: true });
    const peer = await server.nextClient();
    nc.type('ping');
    await peer.waitFor('ping\n');
    peer.socket.end('pong\n');
    expect(await nc.ended).toMatchObject({
      status: 0,
      stdout: 'pong\n',
      stderr: expect.stringContaining('closed the connection'),
    });
  });

  test('ends after piped input, so that echo into it returns', async () => {
    const server = await testServer();
    expect(await runWeir(['nc', '127.0.0.1', String(server.port)], { input: 'hi\n' })).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(server.clients[0].text()).toBe('hi\n');
  });

  test('goes on reading when its input is empty, until Ctrl-C', async () => {
    const weir = commandLine();
    const server = weir.start('nc -lk 0');
    const client = weir.start(`nc localhost ${await portOf(server)}`);
    client.endInput();
    for (const line of ['one', 'two']) {
      server.type(line);
      await client.waitFor(line);
    }
    client.interrupt();
    expect(await client.ended).toEqual({ status: 0, stdout: 'one\ntwo\n', stderr: '' });
  });

  test('says when nothing listens', async () => {
    const port = await closedPort();
    expect(await commandLine().run(`nc 127.0.0.1 ${port}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`Nothing is listening on 127.0.0.1:${port}.`),
    });
  });
});

describe('feed', () => {
  async function fed(content, options = '') {
    const weir = commandLine();
    writeFileSync(join(weir.home, 'lines.txt'), content);
    const port = await portOf(weir.start(`feed lines.txt 0 1 ${options}`));
    return async () =>
      (await (await testClient(port)).waitFor((text) => text.split('\n').length > 60)).split('\n').slice(0, 60);
  }

  test('sends each client random lines of the file, however it was saved', async () => {
    const listen = await fed(iconv.encode('one\r\n\r\n二\r\nthree', 'utf-16le', { addBOM: true }), '--seed 1');
    for (const lines of await Promise.all([listen(), listen()]))
      expect(new Set(lines)).toEqual(new Set(['one', '二', 'three']));
  });

  test('a seed repeats the choice', async () => {
    const draw = async (seed) => (await fed('a\nb\nc\n', `--seed ${seed}`))();
    const [first, again, other] = await Promise.all([7, 7, 8].map(draw));
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});

test.each([
  ['nc', 'Give a host and a port'],
  ['nc 9999', '"nc -lk PORT" to listen'],
  ['nc -lk', 'Give one port'],
  ['nc -lk 99999', '"99999" is not a port'],
  ['nc -k localhost 9999', 'go with -l'],
  ['nc -lu 9999', 'only TCP'],
  ['feed missing.txt 0 100', 'missing.txt: there is no such file'],
  ['feed . 0 100', 'it is a folder'],
  ['feed blank.txt 0 100', 'blank.txt: it holds no text'],
  ['feed damaged.txt 0 100', 'line 2 is not valid utf-8. Mend it, or set --encoding.'],
  ['feed blank.txt 0 fast', '"fast" is not a pace'],
  ['feed blank.txt 0 0', '"0" is not a pace'],
  ['feed blank.txt 0 1 --encoding klingon', '--encoding must be'],
])('refuses %s', async (line, words) => {
  const weir = commandLine();
  writeFileSync(join(weir.home, 'blank.txt'), '\n \n');
  writeFileSync(join(weir.home, 'damaged.txt'), Buffer.from([...Buffer.from('\ufeffa\n'), 0xff]));
  expect(await weir.run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});

describe('the examples, on a free port', () => {
  async function demo(name, changes = {}) {
    const [folder, port] = [tempFolder(), await closedPort()];
    const bundled = listExamples().find((example) => example.name === name);
    const move = (text) => text.replaceAll('9999', port).replace(/"[12]s"/, '"200ms"');
    const path = join(folder, `${name}.weir.json`);
    writeFileSync(path, move(readFileSync(bundled.path, 'utf8')));
    copyFileSync(join(dirname(bundled.path), 'random-lines.txt'), join(folder, 'random-lines.txt'));
    const example = { ...JSON.parse(move(JSON.stringify({ ...bundled, ...changes }))), path };
    const play = {
      name: 'play',
      summary: '',
      declare() {},
      run: (_operands, _options, context) => playExample(example, context),
    };
    const { status, stdout, stderr } = await commandLine({ list: { ...commands, play: async () => play } }).run('play');
    expect(status, stderr).toBe(0);
    return { counts: (stdout.match(/^\(.*\)$/gm) ?? []).sort(), stderr };
  }

  test('socket-word-count counts what is typed', async () => {
    expect((await demo('socket-word-count')).counts).toEqual(['(hello,2)', '(weir,1)', '(world,1)']);
  });

  test('custom-receiver reads until --END', async () => {
    const { counts, stderr } = await demo('custom-receiver');
    expect(counts).toEqual(['(be,2)', '(not,1)', '(or,1)', '(to,2)']);
    expect(stderr).toContain('the line --END came');
  });

  test("random-lines counts the feeder's words", async () => {
    // A fixed number of batches could be over before the first line, so this one ends at the pause after a line.
    const [feeder] = listExamples().find(({ name }) => name === 'random-lines').consoles;
    const consoles = [{ ...feeder, command: feeder.command.replace(/\d+$/, '1000'), type: [] }];
    expect((await demo('random-lines', { batches: undefined, consoles })).counts).toContainEqual(
      expect.stringMatching(/^\((the|water),\d+\)$/),
    );
  });
});
