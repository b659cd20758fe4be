import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { remoteFile } from '../../../src/main/connectors/files/systems/remote-file.ts';
import { webAddressOf } from '../../../src/main/connectors/hdfs/web-hdfs.ts';
import { reasonOf } from '../../../src/main/shared/errors.ts';
import { englishOf } from '../../../src/main/shared/messages/message.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { useDummyAws } from '../../support/aws.ts';
import { connectionTest } from '../../support/connections.ts';
import { tempFolder } from '../../support/folders.ts';
import { httpProxy } from '../../support/http-proxy.ts';
import { chain, check } from '../../support/pipelines.ts';
import { closedPort } from '../../support/sockets.ts';
import { openSink } from '../sink-harness.ts';

const MIB = 2 ** 20;
const answering = (status, body, headers = {}) => httpProxy(undefined, () => ({ status, body, headers }));
const failureOf = async (settings, options?) => {
  const { ok, message } = await connectionTest({ type: 'files', ...settings }, options);
  return ok ? undefined : message;
};

beforeEach(useDummyAws);
afterEach(useDummyAws);

test.each([
  [{ path: 's3a://KEY:hidden/part@bucket/in' }, 'error', 'holds a login'],
  [{ path: 's3://localhost:9000/bucket' }, 'error', 'names no bucket'],
  [{ path: 'hdfs:///input' }, 'error', 'names no namenode'],
  [{ path: 'hdfs://namenode/input', region: 'eu-west-1' }, 'warning', 'has no effect, since "path" is on HDFS'],
  [{ path: 'input', endpoint: 'http://localhost:9000' }, 'warning', 'is on this computer'],
])('%o is a problem', (settings, severity, message) => {
  const { problems } = check({ nodes: chain({ type: 'files', ...settings }, { type: 'print' }) });
  expect(problems).toMatchObject([{ severity, message: expect.stringContaining(message) }]);
  expect(JSON.stringify(problems)).not.toContain('hidden');
});

test('the connection tests of a local folder say what is there', async () => {
  const home = tempFolder();
  writeFileSync(join(home, 'a.txt'), 'a');
  const said = async (node) => (await connectionTest(node, { home })).message;
  expect(await said({ type: 'files', path: '*.txt' })).toMatch(/^Found 1 file at /);
  expect(await said({ type: 'files', path: 'later' })).toMatch(/does not exist yet/);
  expect(await said({ type: 'toFiles', prefix: 'new/deeper/x' })).toMatch(/can be made/);
});

describe('a remote file', () => {
  const content = randomBytes(3 * MIB);
  function opened() {
    const asked = [];
    const fetch = async (position, length) => asked.push(length) && content.subarray(position, position + length);
    return { asked, file: remoteFile({ size: content.length }, fetch) };
  }

  test('fuzz: gives the bytes asked for, in any order and side by side', async () => {
    const reads = fc.array(fc.tuple(fc.nat(3.5 * MIB), fc.nat(MIB)));
    const property = fc.asyncProperty(reads, async (ranges) => {
      const { file } = opened();
      const got = await Promise.all(ranges.map(([position, length]) => file.read(position, length)));
      return ranges.every(([position, length], index) =>
        got[index].equals(content.subarray(position, position + length)),
      );
    });
    await fc.assert(property, { seed: 9870, numRuns: 50 });
  });

  test('is read straight through in growing ranges', async () => {
    const { file, asked } = opened();
    for (let at = 0; at < content.length; at += 32 * 1024) await file.read(at, 32 * 1024);
    expect(asked.map((length) => length / MIB)).toEqual([0.25, 0.5, 1, 1.25]);
  });
});

describe('HDFS', () => {
  const remote = (exception, message) => JSON.stringify({ RemoteException: { exception, message } });

  test.each([
    ['hdfs://namenode:8020/in', undefined, 'http://namenode:9870'],
    ['hdfs://[::1]/in', undefined, 'http://[::1]:9870'],
    ['hdfs://cluster/in', 'http://active:50070/webhdfs/v1', 'http://active:50070'],
    ['webhdfs://gateway:14000/in', undefined, 'http://gateway:14000'],
    ['swebhdfs://namenode/in', undefined, 'https://namenode:9871'],
  ])('%s with the endpoint %s is served at %s', (address, endpoint, base) => {
    expect(webAddressOf(address, endpoint).base).toBe(base);
  });

  test('says which port it took for hdfs://, and how to name another', () => {
    expect(englishOf(webAddressOf('hdfs://namenode:8020/in').remedy)).toMatch(
      /took its port to be 9870.*"endpoint".*webhdfs:\/\/namenode:PORT/,
    );
  });

  test('names a namenode that cannot be reached', async () => {
    const path = `webhdfs://127.0.0.1:${await closedPort()}/in`;
    expect(await failureOf({ path })).toMatch(/^Cannot reach WebHDFS at 127\.0\.0\.1:\d+ \(ECONNREFUSED\)/);
  });

  test('names a datanode that cannot be reached', async () => {
    const location = `http://127.0.0.1:${await closedPort()}/webhdfs/v1/out`;
    const answers = {
      CREATE: { status: 307, headers: { location } },
      LISTSTATUS: { status: 200, body: '{"FileStatuses":{"FileStatus":[]}}' },
      GETFILESTATUS: { status: 404, body: remote('FileNotFoundException', 'absent') },
    };
    const namenode = await httpProxy(undefined, ({ url }) => answers[/op=(\w+)/.exec(url)[1]] ?? { status: 200 });
    const sink = await openSink({ type: 'toFiles', prefix: 'hdfs:///out/x', endpoint: namenode.address });
    await expect(sink.deliver(1000, [['a']])).rejects.toThrow(
      /cannot reach the datanode at 127.*though the namenode answers/,
    );
  });

  test('a rename that is refused without a cause fails the batch', async () => {
    const answers = {
      LISTSTATUS: { status: 200, body: '{"FileStatuses":{"FileStatus":[]}}' },
      GETFILESTATUS: { status: 404, body: remote('FileNotFoundException', 'absent') },
      CREATE: { status: 307, headers: { location: (await answering(201, '')).address } },
      RENAME: { status: 200, body: '{"boolean":false}' },
    };
    const namenode = await httpProxy(undefined, ({ url }) => answers[/op=(\w+)/.exec(url)[1]] ?? { status: 200 });
    const sink = await openSink({ type: 'toFiles', prefix: 'hdfs:///out/x', endpoint: namenode.address });
    const reason = await sink.deliver(1000, [['a']]).catch(reasonOf);
    expect(englishOf(reason)).toMatch(/^cannot write in hdfs:\S+: HDFS would not rename \S+\. Mend that/);
    expect(localize(reason, 'zh-CN')).toMatch(/^无法写入 hdfs:\S+：HDFS 拒绝重命名 /);
  });

  test.each([
    [401, '<html>', /may need Kerberos/],
    [403, remote('StandbyException', 'Operation category READ is not supported'), /Name the active namenode/],
    [200, '<html>', /not as WebHDFS does/],
  ])('an answer of %i %s is explained', async (status, body, expected) => {
    expect(await failureOf({ path: 'hdfs:///in', endpoint: (await answering(status, body)).address })).toMatch(
      expected,
    );
  });
});

describe('S3', () => {
  const path = 's3://bucket/in';
  const error = (code) => `<Error><Code>${code}</Code><Message>words</Message></Error>`;
  const EMPTY = '<ListBucketResult><Name>bucket</Name></ListBucketResult>';

  test.each([
    [403, error('SignatureDoesNotMatch'), /does not accept the secret key/],
    [403, error('AccessDenied'), /may not list s3:\/\/bucket\/in\/: "words"/],
    [403, error('RequestTimeTooSkewed'), /clock/],
    [503, error('SlowDown'), /asks for fewer requests/],
    [200, '<html><body>A console</body></html>', /not in that service's way. Check "endpoint"/],
    [404, 'Not found', /not in that service's way/],
  ])('an answer of %i %s is explained', async (status, body, expected) => {
    expect(await failureOf({ path, endpoint: (await answering(status, body)).address })).toMatch(expected);
  });

  test('names a host that cannot be reached', async () => {
    const endpoint = `http://127.0.0.1:${await closedPort()}`;
    expect(await failureOf({ path, endpoint })).toMatch(/^Cannot reach S3 at 127\.0\.0\.1:\d+ \(ECONNREFUSED\)/);
  });

  test("signs with the node's keys, or else by the standard chain, and says when that has none", async () => {
    const { address: endpoint, calls } = await answering(200, EMPTY);
    async function signer(settings, options?) {
      expect(await failureOf({ path: 's3://bucket', endpoint, ...settings }, options)).toBeUndefined();
      return /Credential=([^/]+)\/\d+\/([^/]+)/.exec(calls.at(-1).headers.authorization).slice(1);
    }
    expect(await signer({})).toEqual(['dummy-access-key', 'us-east-1']);
    const own = { accessKeyId: { env: 'KEY' }, secretAccessKey: { env: 'KEY' }, region: 'eu-west-1' };
    expect(await signer(own, { env: { KEY: 'dummy-own' } })).toEqual(['dummy-own', 'eu-west-1']);

    const file = join(tempFolder(), 'config');
    writeFileSync(
      file,
      '[profile work]\nregion=ap-south-1\naws_access_key_id=dummy-work\naws_secret_access_key=dummy\n',
    );
    process.env.AWS_CONFIG_FILE = file;
    expect(await signer({ profile: 'work' })).toEqual(['dummy-work', 'ap-south-1']);
    delete process.env.AWS_ACCESS_KEY_ID;
    expect(await failureOf({ path, endpoint })).toMatch(/^No AWS credentials were found/);
  });
});
