import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { listExamples } from '../../src/main/services/pipelines/examples.ts';
import { commandLine, spawnWeir } from '../support/commands.ts';
import { chain } from '../support/pipelines.ts';

const RULE = '-------------------------------------------';
const COUNT = [{ type: 'splitWords' }, { id: 'counts', type: 'countByValue' }, { type: 'print' }];

function withFile(content) {
  const weir = commandLine();
  const document = { format: 1, name: 'job', batchInterval: '50ms', master: 'local[2]', ...content };
  writeFileSync(join(weir.home, 'job.weir.json'), content.nodes ? JSON.stringify(document) : content);
  return weir;
}

describe('weir run', () => {
  it("prints in Spark's layout, and nothing else on standard output", async () => {
    const batches = [[['this', 1]], [], Array.from({ length: 11 }, (_, n) => n), Array(10).fill('x')];
    const weir = withFile({ nodes: chain({ type: 'queue', batches }, { type: 'print' }) });
    const { status, stdout } = await weir.run('run job.weir.json --batches 4');
    const times = JSON.parse((await weir.run('history job --json')).stdout).map(({ batchId }) => batchId);
    const bodies = ['(this,1)\n', '', '0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n...\n', 'x\n'.repeat(10)];
    expect(stdout).toBe(bodies.map((body, index) => `${RULE}\nTime: ${times[index]} ms\n${RULE}\n${body}\n`).join(''));
    expect(times.map((time) => time % 50)).toEqual([0, 0, 0, 0]);
    expect(status).toBe(0);
  });

  it('resumes, starts over with --fresh, and stops when idle', async () => {
    const weir = withFile({ nodes: chain({ type: 'queue', batches: [['a'], [], ['b']] }, ...COUNT) });
    const results = async (flags) => (await weir.run(`run job.weir.json ${flags}`)).stdout.match(/\(.*\)/g);
    expect(await results('--batches 1')).toEqual(['(a,1)']);
    expect(await results('--until-idle --master local')).toEqual(['(b,1)']);
    expect(await results('--until-idle')).toBeNull();
    expect(await results('--until-idle --fresh')).toEqual(['(a,1)', '(b,1)']);
  });

  it('takes a whole queue at once when told to', async () => {
    const weir = withFile({ nodes: chain({ type: 'queue', oneAtATime: false, batches: [['a'], ['a']] }, ...COUNT) });
    expect((await weir.run('run job.weir.json --batches 1')).stdout).toContain('(a,2)');
  });

  it('exits with 1 on a failed batch, which is in the history', async () => {
    const weir = withFile({
      nodes: chain({ type: 'queue', batches: [[null]] }, { type: 'map', fn: 'r => r.x' }, { type: 'print' }),
    });
    const { status, stderr } = await weir.run('run job.weir.json');
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/job.weir.json: node "map", fn line 1: TypeError.*\n {2}record: null/),
    ]);
    expect(JSON.parse((await weir.run('history job --json')).stdout)).toMatchObject([{ status: 'FAILED' }]);
  });

  it.skipIf(process.platform === 'win32')('stops gracefully on Ctrl-C', async () => {
    const { home } = withFile({ nodes: chain({ type: 'queue', batches: [['a']] }, ...COUNT) });
    const { child, waitFor, ended } = spawnWeir(['run', 'job.weir.json'], { home });
    await waitFor('(a,1)');
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining('Stopped after') });
  });

  it.each(['--batches 0', '--batches x', '--master lokal'])('refuses %s with 2', async (flags) => {
    expect(
      (await withFile({ nodes: chain({ type: 'queue' }, ...COUNT) }).run(`run job.weir.json ${flags}`)).status,
    ).toBe(2);
  });
});

describe('a pipeline file', () => {
  const text = JSON.stringify(
    { format: 1, name: '词频', batchInterval: '1s', nodes: chain({ type: 'queue' }, ...COUNT) },
    null,
    2,
  );

  it.each([
    ['UTF-8 with a mark', iconv.encode(text, 'utf8', { addBOM: true })],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ...['utf16le', 'utf16be'].flatMap((name) =>
      [true, false].map((addBOM) => [`${name}, mark ${addBOM}`, iconv.encode(text, name, { addBOM })]),
    ),
    ['UTF-32', iconv.encode(text, 'utf32le', { addBOM: true })],
  ])('opens when saved as %s', async (_name, bytes) => {
    expect(await withFile(bytes).run('check job.weir.json')).toEqual({
      status: 0,
      stdout: 'job.weir.json: ok, 词频 has 4 nodes\n',
      stderr: '',
    });
  });

  it.each([
    [iconv.encode(text, 'gbk'), 'line 3 is not valid UTF-8. Save the file as UTF-8.'],
    ['', 'the file is empty.'],
    ['[]', 'this is not a pipeline.'],
    ['{\n  "a": 1\n  "b": 2\n}', 'bad JSON at line 3, column 3: a comma is missing.'],
    ['{ "nodes": [1,] }', 'remove the comma after the last item'],
    ['{ "path": "D:\\input" }', 'Write each backslash twice'],
    ['{ “name”: 1 }', 'straight double quotes'],
    ['['.repeat(100_000), 'JSON'],
  ])('is refused with 2 and a cause: %#', async (content, cause) => {
    const weir = withFile(content);
    for (const command of ['check', 'run', 'test']) {
      expect(await weir.run(`${command} job.weir.json`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(cause),
      });
    }
  });

  it('is checked along with the others when one is missing', async () => {
    expect(await withFile(text).run('check gone.json job.weir.json .')).toEqual({
      status: 2,
      stdout: expect.stringContaining('job.weir.json: ok'),
      stderr: expect.stringMatching(/gone.json: there is no such file.*\n\.: this is a folder/),
    });
  });
});

describe('weir test', () => {
  const nodes = chain({ id: 'lines', type: 'queue', batches: [['own']] }, ...COUNT);

  it('shows what is missing and what is unexpected, and ends with the counts', async () => {
    const tests = [
      { name: 'right', given: {}, expect: { counts: [[['own', 1]], []] } },
      {
        name: 'wrong',
        given: { lines: [['a b a'], []] },
        expect: {
          counts: [
            [
              ['b', 1],
              ['a', 3],
            ],
            null,
          ],
        },
      },
      { name: 'broken', given: { lines: [[{}]] }, expect: { counts: [[]] } },
    ];
    const { status, stdout } = await withFile({ nodes, tests }).run('test job.weir.json');
    expect(stdout.replace(/^ {7}/gm, '').split('\n')).toEqual([
      'ok   job.weir.json: right',
      'FAIL job.weir.json: wrong',
      '"counts", batch 1 (50ms):',
      '  - missing    ["a",3]',
      '  + unexpected ["a",2]',
      '"counts", batch 2 (100ms):',
      '  it fires in this batch, but null was expected',
      'FAIL job.weir.json: broken',
      expect.stringContaining('batch 1 (50ms) failed: node "splitWords": it reads text'),
      '  record: {}',
      '1 passed, 2 failed',
      '',
    ]);
    expect(status).toBe(1);
  });

  it('counts repeats, tells 1 from "1" and null from nothing, and forgives only the last digits of a fraction', async () => {
    const outcomes = [
      [[1, 1], [1]],
      [[1], ['1']],
      [[], [null]],
      [[0.3], [0.3001]],
      [
        [0.1 + 0.2, null],
        [null, 0.3],
      ],
    ];
    const tests = outcomes.map(([given, expected], name) => ({
      name: String(name),
      given: { queue: [given] },
      expect: { queue: [expected] },
    }));
    const { stdout } = await withFile({ nodes: chain({ type: 'queue' }, { type: 'print' }), tests }).run(
      'test job.weir.json',
    );
    expect(stdout.match(/^(ok|FAIL)/gm)).toEqual(['FAIL', 'FAIL', 'FAIL', 'FAIL', 'ok']);
  });

  it('finds a test in every bundled example, and passes them without leaving a history', async () => {
    const weir = commandLine();
    const examples = listExamples();
    const { status, stdout } = await weir.run(['test', ...examples.map(({ path }) => path)]);
    for (const { path } of examples) expect(stdout).toContain(`ok   ${path}`);
    expect([status, (await weir.run('history --json')).stdout]).toEqual([0, '[]\n']);
  });
});

describe('weir history', () => {
  it("lists pipelines, and batches oldest first under Spark's names", async () => {
    const weir = withFile({ nodes: chain({ type: 'queue', batches: [['a', 'b']] }, ...COUNT) });
    await weir.run('run job.weir.json --until-idle');
    const [first, second] = JSON.parse((await weir.run('history job --json')).stdout);
    expect(first).toMatchObject({
      status: 'COMPLETED',
      inputSize: 2,
      totalDelay: first.schedulingDelay + first.processingTime,
    });
    expect(second).toMatchObject({ batchId: first.batchId + 50, inputSize: 0 });
    expect((await weir.run('history')).stdout).toMatch(/ 1 +2 +2 {2}job\n$/);
    expect((await weir.run('history job')).stdout).toMatch(new RegExp(`\\n${first.batchId} .* COMPLETED +2 `));
    expect(await weir.run('history jobs')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean "job"?'),
    });
  });
});

it('weir check warns of a connection that is not saved', async () => {
  const nodes = chain(
    { type: 'kafka', topics: 't', connection: 'stagin' },
    { type: 'toKafka', topic: 'u', connection: 'staging' },
  );
  const weir = withFile({ nodes });
  writeFileSync(join(weir.home, 'connections.json'), '[{ "name": "staging", "brokers": "127.0.0.1:1" }]');
  expect(await weir.run('check job.weir.json')).toMatchObject({
    status: 0,
    stderr:
      'job.weir.json: warning: node "kafka": There is no saved connection named "stagin". Did you mean "staging"?\n',
  });
});
