import { expect, test } from 'vitest';
import { gather, listeningPort, statusOf } from '../connectors/receivers.ts';
import { commandLine, spawnProcess, spawnWeir } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { closedPort, portIn } from '../support/sockets.ts';

// These need OpenBSD's netcat, which is Debian's and Ubuntu's `nc`.

const netcat = (...words) => spawnProcess('nc', words.map(String));
const reading = (settings, home) =>
  startPipeline({ nodes: chain({ type: 'socket', ...settings }, { type: 'print' }) }, { manual: true, home });

test('the source starts before nc -lk, reads it, and reads it again in a second run', async () => {
  const [port, home] = [await closedPort(), tempFolder()];
  const first = await reading({ host: 'localhost', port }, home);
  await statusOf(first, 'socket', /^Nothing is listening/);
  const { child } = netcat('-lk', '127.0.0.1', port);
  child.stdin.write('hello world\r\n你好\n');
  expect(await gather(first, 'socket', 2)).toEqual(['hello world', '你好']);
  await first.stop();

  const second = await reading({ port }, home);
  await statusOf(second, 'socket', /^Connected/);
  child.stdin.write('again\n');
  expect(await gather(second, 'socket', 1)).toEqual(['again']);
});

test('a plain nc -l, which takes one connection, is not used up by a probe', async () => {
  const port = await closedPort();
  const nc = netcat('-lN', '127.0.0.1', port);
  nc.child.stdin.end('one\nno end');
  expect(await gather(await reading({ port }), 'socket', 2)).toEqual(['one', 'no end']);
  expect((await nc.ended).status).toBe(0);
});

test('nc sends to a source that listens', async () => {
  const pipeline = await reading({ listen: true, port: 0 });
  const nc = netcat('-N', '127.0.0.1', await listeningPort(pipeline, 'socket'));
  nc.child.stdin.end('a\nb\n');
  await nc.ended;
  expect(await pipeline.nextRecords('socket')).toEqual(['a', 'b']);
});

test("nc talks with Weir's server, which outlives it", async () => {
  const server = commandLine().start('nc -lk 0');
  const port = portIn(await server.waitFor('Listening', 'stderr'));
  for (const word of ['first', 'second']) {
    server.type(`to the ${word}`);
    const nc = netcat('-N', '127.0.0.1', port);
    await nc.waitFor('\n');
    nc.child.stdin.end(`from the ${word}\n`);
    expect(await nc.ended).toMatchObject({ status: 0, stdout: `to the ${word}\n` });
  }
  expect(await server.waitFor('second')).toBe('from the first\nfrom the second\n');
});

test("Weir's client sends a whole file to an nc that has nothing to say", async () => {
  const [port, text] = [await closedPort(), 'a line\n'.repeat(1_000_000)];
  const nc = netcat('-lnvN', '127.0.0.1', port);
  nc.child.stdin.end();
  await nc.waitFor('Listening', 'stderr');
  const client = spawnWeir(['nc', '127.0.0.1', String(port)]);
  client.child.stdin.end(text);
  expect(await client.ended).toMatchObject({ status: 0, stderr: '' });
  expect((await nc.ended).stdout.length).toBe(text.length);
});
