import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { unpackAggregate } from '../../../src/main/connectors/kinesis/records.ts';
import { reasonOf, WeirError } from '../../../src/main/shared/errors.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { KEYS, useDummyAws } from '../../support/aws.ts';
import { connectionTest } from '../../support/connections.ts';
import { httpProxy } from '../../support/http-proxy.ts';
import { chain, check, planOf, startPipeline } from '../../support/pipelines.ts';
import { closedPort } from '../../support/sockets.ts';
import { statusOf } from '../receivers.ts';
import { nodeUnderTest } from '../sink-harness.ts';
import { messageOf, sealed } from './aggregates.ts';

const SEEDED = { seed: 2013, numRuns: 500 };
const node = { type: 'kinesis', stream: 'clicks' };
const pipelineOf = (settings) => ({ nodes: chain({ ...node, ...settings }, { type: 'print' }) });
const pairs = fc.array(fc.tuple(fc.string({ unit: 'grapheme' }), fc.uint8Array({ maxLength: 300, size: 'max' })), {
  minLength: 1,
});
const refusing = (status, __type, message) =>
  httpProxy(undefined, () => ({ status, body: JSON.stringify({ __type, message }) }));

beforeAll(useDummyAws);

test('fuzz: an aggregate gives back what was packed', () => {
  const roundTrip = fc.property(pairs, (records) => {
    const expected = records.map(([partitionKey, data]) => ({ partitionKey, data: Buffer.from(data) }));
    expect(unpackAggregate(sealed(messageOf(records)))).toEqual(expected);
  });
  fc.assert(roundTrip, { ...SEEDED, numRuns: 100 });
});

test('fuzz: damage under a right checksum is unpacked or refused with a reason, and nothing else', () => {
  let refused = 0;
  const damage = fc.property(pairs, fc.nat(), fc.nat(255), fc.nat(20), (records, at, byte, cut) => {
    const message = messageOf(records);
    message[at % Math.min(message.length, 40)] = byte;
    try {
      unpackAggregate(sealed(message.subarray(0, Math.max(0, message.length - cut))));
    } catch (error) {
      expect(error).toBeInstanceOf(WeirError);
      refused++;
    }
  });
  fc.assert(damage, SEEDED);
  expect(refused).toBeGreaterThan(100);
});

test('data that only starts like an aggregate is an ordinary record', () => {
  const data = sealed(messageOf([['key', 'text']]));
  data[data.length - 1] ^= 1;
  expect([unpackAggregate(data), unpackAggregate(data.subarray(0, 4))]).toEqual([undefined, undefined]);
});

test.each([
  ['LATEST', 'latest'],
  ['TRIM_HORIZON', 'trimHorizon'],
  ['2026-01-31T09:00:00Z', Date.UTC(2026, 0, 31, 9)],
])('the initial position %s is understood', (initialPosition, read) => {
  expect(planOf(pipelineOf({ initialPosition })).nodes[0].settings.initialPosition).toBe(read);
});

test.each([
  [{ stream: 'my stream' }, "a stream's name or ARN"],
  [{ initialPosition: 1700000000 }, 'a place to start'],
  [{ pollInterval: '10ms' }, 'from 200ms'],
  [{ secretAccessKey: 'spelled-out' }, 'is a secret'],
  [{ accessKeyId: { env: 'AWS_ACCESS_KEY_ID' } }, '"secretAccessKey" is missing'],
  [{ endpoint: 'https://me:hidden@localhost' }, 'with no login'],
])('%o is refused', (settings, message) => {
  const { problems } = check(pipelineOf(settings));
  expect(problems.map((problem) => problem.message)).toEqual([expect.stringContaining(message)]);
});

test.each([
  [400, 'UnrecognizedClientException', /does not know the access key.*AWS_ACCESS_KEY_ID/],
  [400, 'ExpiredTokenException', /the session has expired/],
  [400, 'AccessDeniedException', /may not read "clicks": "words"/],
  [400, 'KMSDisabledException', /refused to read "clicks" \(KMSDisabledException\)/],
  [400, 'LimitExceededException', /asks for fewer requests/],
  [500, 'InternalFailure', /answered 500/],
])('an answer of %i %s is explained', async (status, type, expected) => {
  const { address } = await refusing(status, type, 'words');
  expect(await connectionTest({ ...node, endpoint: address })).toEqual({
    ok: false,
    message: expect.stringMatching(expected),
  });
});

test('names a host that cannot be reached', async () => {
  const { message } = await connectionTest({ ...node, endpoint: `http://127.0.0.1:${await closedPort()}` });
  expect(message).toMatch(/^Cannot reach Kinesis at 127\.0\.0\.1:\d+ \(ECONNREFUSED\)/);
});

test('a wrong secret fails the start with the cause, and what the answer quotes is shown nowhere', async () => {
  const quoted = `The canonical string was x-amz-security-token:the-token ${KEYS.secretAccessKey}`;
  const { address } = await refusing(400, 'InvalidSignatureException', quoted);
  const { message } = await startPipeline(pipelineOf({ endpoint: address })).catch((error) => error);
  expect(message).toContain('does not accept the secret key');
  expect(message).not.toMatch(/the-token|dummy-secret/);
});

test('a run starts while Kinesis is away, and shows that it waits', async () => {
  const pipeline = await startPipeline(pipelineOf({ endpoint: `http://127.0.0.1:${await closedPort()}` }));
  expect(await statusOf(pipeline, 'kinesis', /^Cannot reach.*Trying again in 500ms/)).toMatchObject({
    state: 'waiting',
  });
});

test('a refusal is explained in Chinese, with the action that was refused', async () => {
  const { address: endpoint } = await refusing(400, 'AccessDeniedException', 'words');
  const { spec, settings, context } = nodeUnderTest({ ...node, endpoint });
  const reason = await spec.testConnection(settings, context).catch(reasonOf);
  expect(localize(reason, 'zh-CN')).toBe(
    `${new URL(endpoint).host} 上的 Kinesis 表示此凭证无权读取“clicks”：“words”。请检查其权限策略。`,
  );
});
