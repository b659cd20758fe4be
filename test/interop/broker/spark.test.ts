import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { wireClient } from '../../broker/wire-client.ts';
import { testBroker } from '../../support/broker.ts';
import { tempFolder } from '../../support/folders.ts';
import { kcat } from '../peers/kafka.ts';
import { launcher, run, start } from '../peers/processes.ts';

const OPENED = ['java.lang', 'java.lang.invoke', 'java.nio', 'java.util', 'sun.nio.ch', 'sun.util.calendar'];

test("Spark's structured and direct Kafka streams read, write and commit", { timeout: 600_000 }, async () => {
  const folder = tempFolder();
  const jars = (await run(launcher('spark'), ['classpath'])).trim();
  await run('javac', [
    '-proc:none',
    '-cp',
    jars,
    '-d',
    folder,
    fileURLToPath(new URL('SparkRelay.java', import.meta.url)),
  ]);

  const broker = await testBroker();
  const client = await wireClient(broker.port);
  await client.create('topic1', {}, 2);
  await client.create('topic2');
  const sent = Array.from({ length: 5000 }, (_, at) => `line ${at}`);
  const input = sent.map((line, at) => `${at}:${line}\n`).join('');
  await kcat(['-P', '-b', broker.address, '-t', 'topic1', '-K', ':', '-z', 'lz4'], { input });

  const options = [...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`), `-Djava.io.tmpdir=${folder}`];
  const program = ['-cp', folder + delimiter + jars, 'SparkRelay', broker.address, join(folder, 'checkpoint')];
  const spark = start('java', [...options, ...program], { env: { SPARK_LOCAL_IP: '127.0.0.1' } });
  onTestFinished(() => spark.stop('SIGKILL'));
  await spark.printed(/LINE 4999/);
  await kcat(['-P', '-b', broker.address, '-t', 'topic2'], { input: 'LIVE\n' });
  await spark.printed(/^LIVE$/m);

  expect(spark.output.stdout.trim().split('\n').sort()).toEqual(
    [...sent.map((line) => line.toUpperCase()), 'LIVE'].sort(),
  );
  await expect.poll(() => client.committed('spark', 'topic2'), { timeout: 60_000 }).toMatchObject({ offset: 5001 });
  expect(broker.notices).toEqual([]);
});
