import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fakeUi } from '../connectors/spark-history/fake-ui.ts';
import { batchTimes, logOf } from '../connectors/spark-history/fixtures.ts';
import { commandLine } from '../support/commands.ts';

test('the history lists what was imported, and leaves out what Spark did not give', async () => {
  const weir = commandLine();
  const dstream = await weir.run(['import', logOf('lz4')]);
  const [, name] = /^(.*): (\d+) batches, \2 new\n$/.exec(dstream.stdout);
  expect(dstream.stderr).toContain('the input size is unknown');
  const queries = await weir.run(['import', logOf('rolling')]);
  expect(queries.stderr).toContain('The query failed: java.lang.IllegalStateException: the table is locked\n');

  expect((await weir.run(['history'])).stdout).toMatch(/ 3 +10 {2}spark: counts .*\n.*\n.* - {2}spark: word count/);
  expect((await weir.run(['history', name])).stdout).toMatch(/FAILED +- +[\d,.]+ ms/);
  const json = async (of) => JSON.parse((await weir.run(['history', of, '--json'])).stdout);
  expect((await json(name)).map((batch) => [batch.batchId, 'inputSize' in batch])).toEqual(
    batchTimes().map((time) => [time, false]),
  );
  const [first] = await json(/^(spark: counts .*): /m.exec(queries.stdout)[1]);
  expect(Object.keys(first)).toEqual(['batchId', 'runId', 'status', 'inputSize', 'processingTime']);
});

test('an application is recorded by one import at a time, until Ctrl-C', async () => {
  const ui = await fakeUi();
  onTestFinished(ui.close);
  const weir = commandLine();
  const recording = weir.start(['import', ui.address.replace('http://', '')]);
  await recording.waitFor('Recording "spark: word count', 'stderr');
  expect(await weir.run(['import', ui.address])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is being imported in another window or terminal'),
  });
  recording.interrupt();
  const count = ui.completed.length;
  expect(await recording.ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`${count} batches, ${count} new`),
  });
});

test('what is no log is a bad call, and no pipeline can take the name of a Spark job', async () => {
  const weir = commandLine();
  const nodes = [
    { id: 'in', type: 'queue', batches: [[1]] },
    { id: 'out', type: 'print', inputs: ['in'] },
  ];
  writeFileSync(
    join(weir.home, 'a.weir.json'),
    JSON.stringify({ format: 1, name: 'spark: a (1)', batchInterval: '1s', nodes }),
  );
  const refused = (text) => ({ status: 2, stderr: expect.stringContaining(text) });
  expect(await weir.run('import a.weir.json')).toMatchObject(refused('is not a Spark event log'));
  expect(await weir.run('import hdfs:///logs')).toMatchObject(refused('Copy the log to this computer'));
  expect(await weir.run('run a.weir.json')).toMatchObject(refused('Such names are for imported Spark jobs.'));
});
