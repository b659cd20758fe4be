import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { commandLine } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { freePorts } from '../peers/processes.ts';
import { startSparkProgram } from './spark-jobs.ts';

test("a running DStream is recorded with Spark's own figures, and its log is read", { timeout: 600_000 }, async () => {
  const folder = tempFolder();
  const logs = join(folder, 'logs');
  mkdirSync(logs);
  const [port] = await freePorts(1);
  const spark = await startSparkProgram('SparkJobs', folder, [logs, port]);
  onTestFinished(() => spark.stop('SIGKILL'));
  const own = () => [...spark.output.stdout.matchAll(/^batch (.*)\n/gm)].map(([, line]) => line.split(' ').map(Number));
  const weir = commandLine();
  const batchesOf = async (name) => JSON.parse((await weir.run(['history', name, '--json'])).stdout);

  await spark.printed(/(batch .*\n){2}/);
  const recording = weir.start(['import', `http://127.0.0.1:${port}/streaming/`]);
  const [, name] = /Recording "(.*)"/.exec(await recording.waitFor('Recording', 'stderr'));
  const wanted = Math.max(5, own().length + 2);
  await expect.poll(async () => (await batchesOf(name)).length, { timeout: 300_000 }).toBeGreaterThanOrEqual(wanted);

  const early = await weir.run(['import', logs]);
  expect(early).toMatchObject({ status: 0, stderr: expect.stringContaining('The log ends before the application') });

  spark.child.stdin.write('\n');
  await spark.ended;
  expect(await recording.ended).toMatchObject({ status: 0, stdout: expect.stringContaining(name) });
  const recorded = await batchesOf(name);
  expect(recorded.map((b) => [b.batchId, b.inputSize, b.schedulingDelay, b.processingTime, b.totalDelay])).toEqual(
    own().slice(0, recorded.length),
  );
  expect(recorded.flatMap(({ status }, at) => (status === 'FAILED' ? at : []))).toEqual([2]);

  const late = await weir.run(['import', logs]);
  expect(late.stderr).not.toMatch(/ends before|cut off|could not be read/);
  const logged = await batchesOf(/^(.*): \d+ batches/.exec(late.stdout)[1]);
  expect(logged.map(({ batchId }) => batchId)).toEqual(own().map(([batchId]) => batchId));
  expect(logged[2].status).toBe('FAILED');
});
