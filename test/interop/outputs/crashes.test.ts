import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { runWeir, spawnWeir } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { PASSWORD, startPostgres } from '../peers/postgres.ts';

test('a process that dies after the tables have a batch, and before its checkpoint has, writes it once', async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  const { url, sql } = await postgres.database();
  const [folder, home] = [tempFolder(), tempFolder()];
  const file = join(folder, 'crash.weir.json');
  // Outputs commit in the file's order, so the service hears of a batch just after both tables have it.
  const { port, killNext } = await service();
  const outputs = [
    { id: 'lite', type: 'toSqlite', path: 'out.db', table: 't' },
    { id: 'pg', type: 'toPostgres', url, password: { env: 'SECRET' }, table: 't' },
    { id: 'web', type: 'toHttp', url: `http://127.0.0.1:${port}/` },
  ];
  const nodes = [
    { id: 'in', type: 'queue', batches: [[1, 2], [3, 4], [5]] },
    ...outputs.map((output) => ({ ...output, inputs: ['in'] })),
  ];
  writeFileSync(file, JSON.stringify({ format: 1, name: 'crash', batchInterval: '50ms', master: 'local[2]', nodes }));
  const options = { home, env: { SECRET: PASSWORD } };

  for (const fatal of ['[1,2]', '[1,2]', '[3,4]']) {
    const { child, ended } = spawnWeir(['run', file, '--until-idle'], options);
    killNext(fatal, child);
    await ended;
    expect(child.signalCode).toBe('SIGKILL');
  }
  const { status, stderr } = await runWeir(['run', file, '--until-idle'], options);
  expect([status, stderr.match(/already has batch/g).length]).toEqual([0, 2]);
  const database = new Database(join(folder, 'out.db'));
  expect(database.prepare('SELECT value FROM t').pluck().all()).toEqual([1, 2, 3, 4, 5]);
  database.close();
  expect((await sql('SELECT value FROM t')).map(({ value }) => value)).toEqual([1, 2, 3, 4, 5]);
});

/** Takes every request but the one that `killNext` names, at which it kills the sender. */
async function service() {
  let victim = {};
  const server = createServer(async (request, response) => {
    if ((await text(request)) !== victim.body) return response.end();
    victim.child.kill('SIGKILL');
    victim = {};
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return {
    port: server.address().port,
    killNext(body, child) {
      victim = { body, child };
    },
  };
}
