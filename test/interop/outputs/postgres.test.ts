import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { TransientError } from '../../../src/main/shared/errors.ts';
import { LongInteger } from '../../../src/main/shared/json/long-integer.ts';
import { openLookup } from '../../connectors/lookup/lookup-harness.ts';
import { openSink } from '../../connectors/sink-harness.ts';
import { tableCases } from '../../connectors/table-cases.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { PASSWORD, startPostgres } from '../peers/postgres.ts';

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres?.stop());

const env = { SECRET: PASSWORD };
const password = { env: 'SECRET' };

async function prepare() {
  const database = await postgres.database();
  const node = { type: 'toPostgres', url: database.url, password, table: 't' };
  const types = async () => {
    const columns =
      "SELECT attname || ' ' || format_type(atttypid, NULL) AS c FROM pg_attribute WHERE attrelid = 't'::regclass AND attnum > 0 ORDER BY attnum";
    return (await database.sql(columns)).map(({ c }) => c);
  };
  return {
    ...database,
    node,
    env,
    types,
    open: (settings, options) => openSink({ ...node, ...settings }, { env, ...options }),
  };
}

/** Runs `action` while the server is down. */
async function duringOutage(action) {
  await postgres.halt();
  try {
    return await action();
  } finally {
    await postgres.resume();
  }
}

tableCases('toPostgres', prepare);

describe('types', () => {
  test('each kind of value gets its own', async () => {
    const { open, sql, types } = await prepare();
    const record = {
      whole: 1,
      real: 0.1 + 0.2,
      flag: true,
      huge: 2n ** 70n,
      text: '好',
      when: new Date(5),
      bytes: Uint8Array.of(0, 255),
      nested: { a: [1n] },
      mixed: 1,
    };
    await (await open()).deliver(1000, [[record, { real: Number.NaN, nested: 'text', mixed: 'x' }]]);
    expect((await types()).join()).toBe(
      'whole bigint,real double precision,flag boolean,huge numeric,text text,when timestamp with time zone,bytes bytea,nested jsonb,mixed text',
    );
    expect(await sql('SELECT * FROM t')).toMatchObject([
      { ...record, huge: String(2n ** 70n), bytes: Buffer.of(0, 255), nested: { a: [1] }, mixed: '1' },
      { real: Number.NaN, nested: 'text', mixed: 'x' },
    ]);
  });

  test("Weir's columns widen without loss, across runs, and one of nulls waits for its type", async () => {
    const { open, sql, types } = await prepare();
    await (await open()).deliver(1000, [[{ price: 2n ** 60n + 1n, ratio: 0.1 + 0.2, code: 7, late: null, same: 1.5 }]]);
    await (await open()).deliver(2000, [[{ price: 10.5, ratio: 2n ** 60n, code: '007', late: 3, same: 2 }]]);
    expect(await types()).toEqual([
      'price numeric',
      'ratio numeric',
      'code text',
      'late bigint',
      'same double precision',
    ]);
    expect(await sql('SELECT * FROM t')).toEqual([
      { price: '1152921504606846977', ratio: '0.30000000000000004', code: '7', late: null, same: 1.5 },
      { price: '10.5', ratio: '1152921504606846976', code: '007', late: 3, same: 2 },
    ]);
  });

  test("the user's columns never change: they parse what they get, or are named", async () => {
    const { open, sql } = await prepare();
    await sql('CREATE TABLE t (id serial, n bigint, tags text[], day date, doc json)');
    const sink = await open();
    await sink.deliver(1000, [[{ n: '12', tags: ['a"', 'b,c', 'd'], day: '2024-02-29', doc: { b: 1 } }]]);
    await expect(sink.deliver(2000, [[{ tags: [] }, { n: 1.5 }]])).rejects.toThrow(
      /column "n": invalid input syntax for type bigint: "1.5". Change the records/,
    );
    expect(await sql('SELECT id, n, tags, day::text, doc FROM t')).toEqual([
      { id: 1, n: 12, tags: ['a"', 'b,c', 'd'], day: '2024-02-29', doc: { b: 1 } },
    ]);
  });

  test('long integers keep their digits in columns, arrays and JSON', async () => {
    const { open, sql } = await prepare();
    await sql('CREATE TABLE t (n bigint, ids bigint[], doc jsonb)');
    const id = LongInteger.of('1790000000000000001');
    await (await open()).deliver(1000, [[{ n: id, ids: [1, id], doc: { id } }]]);
    expect(await sql('SELECT n::text, ids::text, doc::text FROM t')).toEqual([
      { n: `${id}`, ids: `{1,${id}}`, doc: `{"id": ${id}}` },
    ]);
  });

  test('a column that a view holds says what to run', async () => {
    const { open, sql } = await prepare();
    const sink = await open();
    await sink.deliver(1000, [[1]]);
    await sql('CREATE VIEW v AS SELECT value FROM t');
    await expect(sink.deliver(2000, [['x']])).rejects.toThrow(
      /used by a view.*ALTER TABLE "t" ALTER "value" TYPE text/,
    );
  });

  test('NUL becomes U+FFFD, with one warning for each column', async () => {
    const { open, sql } = await prepare();
    const sink = await open();
    for (const id of [1, 2]) await sink.deliver(id, [[{ text: 'a\0b', doc: { 'k\0': ['\ud800', '\\u0000', '😀'] } }]]);
    expect((await sql('SELECT * FROM t'))[1]).toEqual({
      text: 'a\ufffdb',
      doc: { 'k\ufffd': ['\ufffd', '\\u0000', '😀'] },
    });
    expect(sink.notices).toEqual([
      expect.stringMatching(/^warning: column "text".*U\+FFFD/),
      expect.stringMatching(/^warning: column "doc"/),
    ]);
  });

  test('names that Postgres would cut or keeps for itself are refused', async () => {
    const sink = await (await prepare()).open();
    await expect(sink.deliver(1000, [[{ ['名'.repeat(22)]: 1 }]])).rejects.toThrow('longer than the 63 bytes');
    await expect(sink.deliver(1000, [[{ xmin: 1 }]])).rejects.toThrow('keeps for itself');
  });
});

describe('connections', () => {
  test('a password may be in an address from the environment, and TLS works as in psql', async () => {
    const { url, sql, open } = await prepare();
    const URL = `${url.replace('weir@', `weir:${encodeURIComponent(PASSWORD)}@`)}?sslmode=require`;
    await (await openSink({ type: 'toPostgres', url: { env: 'URL' }, table: 't' }, { env: { URL } })).deliver(1, [
      ['a'],
    ]);
    expect(
      await sql(
        "SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'weir' AND datname = current_database()",
      ),
    ).toEqual([{ ssl: true }]);
    await expect(open({ url: `${url}?sslmode=verify-full` })).rejects.toThrow(/self.signed certificate.*sslrootcert/);
    await (await open({ url: `${url}?sslmode=verify-full&sslrootcert=${postgres.certificate}` })).deliver(1, [['b']]);
    expect(await sql('SELECT * FROM t')).toEqual([{ value: 'a' }, { value: 'b' }]);
  });

  test('a wrong or missing password and a missing database fail at the start, for good, with no secret', async () => {
    const { open, url } = await prepare();
    const at = `Postgres at 127.0.0.1:${postgres.port}`;
    const failure = (...args) => open(...args).catch(({ name, message }) => `${name}: ${message}`);
    expect(await failure({}, { env: { SECRET: 'wrong' } })).toBe(
      `WeirError: ${at}: password authentication failed for user "weir". Check the user in "url", the password, and "sslmode".`,
    );
    expect(await failure({ password: undefined })).toBe(
      `WeirError: ${at} asks for a password. Add "password": { "env": "NAME" }.`,
    );
    expect(await failure({ url: url.replace(/test\d+$/, 'nowhere') })).toBe(
      `WeirError: ${at}: database "nowhere" does not exist. Create it with createdb, or correct "url".`,
    );
  });

  test('a schema holds its own receipts, and a user who may not create tables can fill them', async () => {
    const { open, sql, url } = await prepare();
    await expect((await open({ table: 'Sales.T' })).deliver(1, [['a']])).rejects.toThrow('Create the schema');
    await sql('CREATE SCHEMA "Sales"');
    await (await open({ table: 'Sales.T' })).deliver(1, [['a']]);
    await sql(`CREATE USER clerk PASSWORD '${PASSWORD}'; GRANT USAGE ON SCHEMA "Sales" TO clerk;
      GRANT SELECT, INSERT, DELETE ON ALL TABLES IN SCHEMA "Sales" TO clerk`);
    const clerk = await open({ table: 'Sales.T', url: url.replace('weir@', 'clerk@') });
    await clerk.deliver(1, [['b']]);
    await expect(clerk.deliver(2, [[{ more: 1 }]])).rejects.toThrow(/must be owner.*ADD "more" bigint/);
    expect(await sql('SELECT * FROM "Sales"."T"')).toEqual([{ value: 'a' }, { value: 'b' }]);
  });

  test('several outputs can make the same tables at once', async () => {
    const { open, sql } = await prepare();
    const sinks = await Promise.all(['t', 't', 'u', 'u'].map((table) => open({ table })));
    await Promise.all(sinks.map((sink, n) => sink.deliver(1000, [[{ [`c${n}`]: n }]])));
    expect(await sql('SELECT (SELECT count(*) FROM t) AS t, (SELECT count(*) FROM u) AS u')).toEqual([{ t: 2, u: 2 }]);
  });

  test('a pipeline starts without its server, and rides out a restart', async () => {
    const { node, sql } = await prepare();
    const nodes = chain({ type: 'queue', batches: [['a'], ['b']] }, node);
    let pipeline: Awaited<ReturnType<typeof startPipeline>>;
    for (const _ of ['before the start', 'between batches']) {
      const { batch } = await duringOutage(async () => {
        pipeline ??= await startPipeline({ nodes }, { manual: true, env });
        const known = pipeline.notices().length;
        const batch = pipeline.nextBatch();
        await pipeline.until(() =>
          pipeline
            .notices()
            .slice(known)
            .some((text) => /cannot reach Postgres.*Trying again/.test(text)),
        );
        expect(pipeline.run.state.statuses.toPostgres.state).toBe('waiting');
        return { batch };
      });
      expect((await batch).status).toBe('COMPLETED');
    }
    expect(await sql('SELECT * FROM t')).toEqual([{ value: 'a' }, { value: 'b' }]);
    expect(JSON.stringify(pipeline.events)).not.toContain(PASSWORD);
  });

  test('a commit whose answer is lost is not repeated', async () => {
    const { open, sql, url } = await prepare();
    let losing = false;
    const proxy = createServer((near) => {
      const far = connect(postgres.port, '127.0.0.1');
      near
        .on('error', () => {})
        .on('close', () => far.destroy())
        .pipe(far);
      far.on('error', () => {}).on('close', () => near.destroy());
      far.on('data', (bytes) => (losing && bytes.includes('COMMIT\0') ? near.destroy() : near.write(bytes)));
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void proxy.close());
    await once(proxy, 'listening');
    const sink = await open({ url: url.replace(`:${postgres.port}`, `:${proxy.address().port}`) });
    losing = true;
    await expect(sink.deliver(1000, [['a']])).rejects.toThrow(TransientError);
    losing = false;
    await sink.deliver(1000, [['a']]);
    expect(await sql('SELECT * FROM t')).toEqual([{ value: 'a' }]);
    expect(sink.notices).toEqual([expect.stringContaining('already has batch 1000')]);
  });

  test('stopping ends a wait for a lock, and writes nothing', async () => {
    const { open, sql, connect } = await prepare();
    await sql('CREATE TABLE t (value text)');
    const holder = await connect();
    await holder.query('BEGIN; LOCK t');
    const sink = await open();
    const outcome = sink.deliver(1000, [['a']]).catch((error) => error);
    await expect.poll(() => sql('SELECT 1 FROM pg_locks WHERE NOT granted'), { timeout: 60_000 }).toHaveLength(1);
    sink.stop();
    expect((await outcome).message).toContain('Connection terminated');
    await holder.end();
    expect(await sql('SELECT * FROM t')).toEqual([]);
  });
});

describe('lookup', () => {
  async function customers(settings, options) {
    const { url, sql } = await postgres.database();
    await sql("CREATE TABLE customers (id bigint, name text); INSERT INTO customers VALUES (1, 'Ada'), (2, 'Bo')");
    return { sql, open: (more) => openLookup({ url, password, key: 'id', ...settings, ...more }, { env, ...options }) };
  }

  test('a table is read again every 30 seconds of batch time, and only a change makes a version', async () => {
    const { open, sql } = await customers({ table: 'public.customers' });
    const lookup = await open();
    const first = await lookup.plan(1000);
    await sql("UPDATE customers SET name = 'Ada' WHERE id = 1");
    expect((await lookup.plan(31_000)).position).toBe(first.position);
    await sql("UPDATE customers SET name = 'Eve' WHERE id = 1");
    expect(await lookup.batch(60_000, [{ id: '1' }])).toEqual([{ id: '1', name: 'Ada' }]);
    expect(await lookup.batch(61_000, [{ id: 1 }])).toEqual([{ id: 1, name: 'Eve' }]);
  });

  test('a query gives values that do not depend on a time zone, and loses no digits', async () => {
    const query = `SELECT id, 9007199254740993 AS long, 1200.50 AS price, 0.12345678901234567891 AS exact, date '2024-02-29' AS day,
      timestamp '2024-01-01 12:00:00.5' AS moment, interval '1 day' AS span, '{"a":[1]}'::jsonb AS doc, '\\x00ff'::bytea AS bytes
      FROM customers -- all of them`;
    const lookup = await (await customers({ query })).open();
    expect(await lookup.batch(1000, [{ id: 1 }])).toEqual([
      {
        id: 1,
        long: 9007199254740993n,
        price: 1200.5,
        exact: '0.12345678901234567891',
        day: '2024-02-29',
        moment: new Date('2024-01-01T12:00:00.5Z'),
        span: '1 day',
        doc: { a: [1] },
        bytes: Buffer.of(0, 255),
      },
    ]);
  });

  test('a long integer in a JSON column keeps its digits', async () => {
    const lookup = await (await customers({ query: `SELECT 1 AS id, '[9007199254740993]'::jsonb AS doc` })).open();
    expect(JSON.stringify(await lookup.batch(1000, [{ id: 1 }]))).toBe('[{"id":1,"doc":[9007199254740993]}]');
  });

  test('a query changes nothing, and what is wrong with one is said', async () => {
    const { open, sql } = await customers();
    await sql('CREATE SEQUENCE s');
    for (const query of [
      'DELETE FROM customers RETURNING id',
      "SELECT nextval('s') AS id",
      'SELECT 1 AS id; DELETE FROM customers',
    ]) {
      await expect(open({ query })).rejects.toThrow('must be one SELECT that changes nothing');
    }
    await expect(open({ query: 'SELECT id, id FROM customers;' })).rejects.toThrow('two columns called "id"');
    await expect(open({ table: 'Customers' })).rejects.toThrow(/"Customers" does not exist. Check its name/);
    expect(await sql('SELECT id FROM customers')).toHaveLength(2);
  });

  test('an outage keeps the last good version, also across a restart, and with none the first batch waits', async () => {
    const { open } = await customers({ table: 'customers', refresh: 0 });
    const home = tempFolder();
    const { url } = (await open()).settings;
    const node = { url, password, key: 'id', table: 'customers', refresh: 0 };
    const { position } = await (await openLookup(node, { env, home })).plan(1000);
    const [restarted, unread] = await duringOutage(async () => {
      const lookups = [await openLookup(node, { env, home, saved: position }), await open()];
      expect(await lookups[0].batch(2000, [{ id: 2 }])).toEqual([{ id: 2, name: 'Bo' }]);
      await expect(lookups[1].plan(1000)).rejects.toThrow(TransientError);
      return lookups;
    });
    await restarted.plan(3000);
    expect(restarted.notices).toEqual([
      expect.stringMatching(/^warning: cannot reach Postgres.*last good version, of 2 rows/),
      'info: table "customers" can be read again.',
    ]);
    expect(await unread.batch(1000, [{ id: 2 }])).toEqual([{ id: 2, name: 'Bo' }]);
  });
});
