import { expect, test } from 'vitest';
import { reasonOf } from '../../../src/main/shared/errors.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { chain, check } from '../../support/pipelines.ts';
import { closedPort } from '../../support/sockets.ts';
import { nodeUnderTest } from '../sink-harness.ts';

function problemsOf(node, env = {}) {
  const after = node.type === 'lookup' ? [{ type: 'print' }] : [];
  const nodes = chain({ type: 'queue' }, { type: 'toPostgres', table: 't', key: 'id', ...node }, ...after);
  return check({ nodes }, { env }).problems.map(({ message, suggestion }) => `${message} ${suggestion}`);
}

test.each([
  'postgres://me:hunter2@localhost/db',
  'postgresql://me@corp:hunter2@localhost/db',
  'postgres://me:hunter2/x@localhost/db',
  'postgres://me:5432#hunter2@localhost/db',
  'postgres://me:5432?hunter2@localhost/db',
  'postgres://localhost/db?user=me&password=hunter2',
  'jdbc:postgresql://localhost/db?password=hunter2',
  'mysql://me:hunter2@localhost/db',
  'host=localhost password=hunter2',
])('%s is refused, and not quoted', (url) => {
  for (const type of ['toPostgres', 'lookup']) {
    expect(problemsOf({ type, url })).toEqual([expect.not.stringContaining('hunter2')]);
  }
});

test('a password belongs in the environment', () => {
  const url = 'postgres://me:hunter2@localhost/db';
  expect(problemsOf({ url })).toEqual([expect.stringMatching(/holds a password.*"url": \{ "env": "NAME" \}/)]);
  expect(problemsOf({ url: { env: 'DB' } }, { DB: url })).toEqual([]);
  expect(problemsOf({ url: 'postgres://localhost', password: 'hunter2' })).toEqual([
    expect.stringContaining('is a secret'),
  ]);
});

test.each([
  'postgres://me@localhost:5432/db',
  'postgresql://[::1]:5432/db?user=me@corp',
  'postgres:///db?host=/var/run/postgresql',
  'jdbc:postgresql://localhost/db',
])('%s is taken', (url) => {
  expect(problemsOf({ url })).toEqual([]);
});

test.each(['.t', 'x'.repeat(64), 'public.weir_batches'])('the table cannot be %s', (table) => {
  expect(problemsOf({ url: 'postgres://localhost', table })).toEqual([expect.stringMatching(/^"table" is/)]);
});

test('a server that is down is reported in Chinese', async () => {
  const server = `127.0.0.1:${await closedPort()}`;
  const { spec, settings, context } = nodeUnderTest({ type: 'toPostgres', url: `postgres://${server}/db`, table: 't' });
  const reason = await spec.testConnection(settings, context).catch(reasonOf);
  expect(localize(reason, 'zh-CN')).toBe(
    `无法连接 ${server} 上的 Postgres（ECONNREFUSED）。请确认它正在运行，并检查“url”。`,
  );
});
