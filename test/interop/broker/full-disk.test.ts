import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { batchOf, errorOf, wireClient } from '../../broker/wire-client.ts';
import { tempFolder } from '../../support/folders.ts';
import { start } from '../peers/processes.ts';

test('a batch that the disk takes only half of is refused, and leaves no trace', async () => {
  const script = fileURLToPath(new URL('../../broker/host-process.ts', import.meta.url));
  const host = start('bash', ['-c', 'ulimit -f 1000 && exec "$@"', 'bash', process.execPath, script, tempFolder()]);
  onTestFinished(() => host.stop('SIGKILL'));
  await host.printed(/"address".*\n/);
  const client = await wireClient(Number(JSON.parse(host.output.stdout).address.split(':')[1]));
  await client.create('t');

  const values = ['a'.repeat(700_000), 'b'.repeat(700_000), 'c'];
  const errors = await Promise.all(values.map(async (value) => errorOf(await client.produce('t', batchOf([value])))));
  expect(errors).toEqual(['NONE', 'KAFKA_STORAGE_ERROR', 'NONE']);
  expect((await client.readAll('t')).map((value) => value[0])).toEqual(['a', 'c']);
});
