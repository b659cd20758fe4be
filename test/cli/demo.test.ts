import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commands } from '../../src/main/cli/commands.ts';
import { playExample } from '../../src/main/cli/demo/play-example.ts';
import { commandLine, runWeir } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';

test('the Kafka demo relays its one line each time it runs, and leaves its batches in the history', async () => {
  const home = tempFolder();
  for (const _time of [1, 2]) {
    const { status, stdout, stderr } = await runWeir(['demo'], { home });
    expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: 'null =====> : I LOVE YOU!\n' });
    expect(stderr).toContain('[Producer · topic1] > I LOVE YOU!\n');
  }
  const batches = JSON.parse((await runWeir(['history', 'kafka-relay', '--json'], { home })).stdout);
  expect(batches.map(({ inputSize }) => inputSize).filter(Boolean)).toEqual([1, 1]);
}, 120_000);

test('the Avro demo takes an order through the embedded registry with all its digits', async () => {
  const { status, stdout, stderr } = await runWeir(['demo', 'avro-orders']);
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: 'Order 9007199254740993: lamp for 19.99\n' });
}, 120_000);

test('lists the examples, and suggests one for a misspelling', async () => {
  const weir = commandLine();
  expect((await weir.run('demo --list')).stdout).toMatch(/^kafka-relay +Kafka relay\n/);
  expect(await weir.run('demo kafka-rely')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "kafka-relay"?'),
  });
});

test('an example that needs an outside system says so, and does not run', async () => {
  const weir = commandLine();
  expect((await weir.run('demo --list')).stdout).toMatch(/^s3-log-errors .* \(needs an S3 bucket\)$/m);
  expect(await weir.run('demo twitter-languages')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/needs a bearer token for X\. Copy .*twitter-languages\.weir\.json/),
  });
});

const listen = {
  name: 'listen',
  summary: '',
  declare() {},
  async run(_operands, _options, { terminal }) {
    await Array.fromAsync(terminal.lines());
  },
};

/** A command line whose `play` is the demo of an example made here. */
function exampleOf(
  manifest,
  { source = { type: 'queue', batches: [['a'], ['b']] }, fn = 'x => x', timeout = undefined } = {},
) {
  const path = join(tempFolder(), 'sample.weir.json');
  const nodes = [
    { id: 'in', ...source },
    { id: 'work', type: 'map', inputs: ['in'], fn },
    { id: 'out', type: 'print', inputs: ['work'] },
  ];
  writeFileSync(path, JSON.stringify({ format: 1, name: 'sample', batchInterval: '50ms', master: 'local', nodes }));
  const example = { name: 'sample', title: 'Sample', path, ...manifest };
  const play = {
    name: 'play',
    summary: '',
    declare() {},
    run: (_a, _b, context) => playExample(example, context, timeout),
  };
  return commandLine({ list: { ...commands, play: async () => play, listen: async () => listen } });
}
const recordsIn = ({ stdout }) => stdout.split('\n').filter((line) => /^[a-z]+$/.test(line));

test('an example without Kafka starts fresh each time, and runs until it is idle', async () => {
  const weir = exampleOf({});
  expect(recordsIn(await weir.run('play'))).toEqual(['a', 'b']);
  expect(recordsIn(await weir.run('play'))).toEqual(['a', 'b']);
});

test('an example runs as many batches as it names', async () => {
  const result = await exampleOf({ batches: 1 }).run('play');
  expect([result.status, recordsIn(result)]).toEqual([0, ['a']]);
});

test('an example is not idle before its typed lines have arrived', async () => {
  const consoles = [{ title: 'In', command: 'kafka-console-producer --topic words', type: ['hello'] }];
  const source = { type: 'kafka', topics: ['words'], groupId: 'sample', startAt: 'earliest' };
  const result = await exampleOf(
    { prepare: ['kafka-topics --create --topic words'], consoles },
    { source, fn: 'r => r.value' },
  ).run('play');
  expect([result.status, recordsIn(result)]).toEqual([0, ['hello']]);
});

test('fails when the awaited text never comes', async () => {
  const weir = exampleOf({ consoles: [{ title: 'Quiet', command: 'listen', await: 'hello' }] }, { timeout: 1 });
  expect(await weir.run('play')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"hello" never came to Quiet'),
  });
});

test.each([
  ['its preparation', { prepare: ['nonsense'] }, {}, '"nonsense" failed: There is no command'],
  [
    'a console',
    { consoles: [{ title: 'A', command: 'nonsense', await: 'x!' }] },
    {},
    '"nonsense" ended early, with status 2',
  ],
  ['a batch', {}, { fn: 'x => x.missing.field' }, 'The demo failed: node "work"'],
])('fails with %s', async (_name, manifest, options, reason) => {
  expect(await exampleOf(manifest, options).run('play')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(reason),
  });
});
