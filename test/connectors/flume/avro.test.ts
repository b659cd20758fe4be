import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AvroError } from '../../../src/main/connectors/flume/avro/binary.ts';
import { encodeFrame, parseFrames } from '../../../src/main/connectors/flume/avro/frames.ts';
import { ENVELOPE } from '../../../src/main/connectors/flume/avro/protocol.ts';
import { PULL, PUSH } from '../../../src/main/connectors/flume/protocols.ts';
import { pushResponder } from '../../../src/main/connectors/flume/push-receiver.ts';
import { ByteFeeder } from '../../../src/main/connectors/support/byte-feeder.ts';

const SEED = 41414;
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const joined = (...parts) => Buffer.concat(parts);
const handshake = (text = null) =>
  ENVELOPE.handshakeRequest.toBuffer({ clientHash: PUSH.hash, text, serverHash: PUSH.hash, meta: null });
const call = (name, parameters) => joined(ENVELOPE.call.toBuffer({ meta: {}, name }), parameters);
const encodeEvents = (events) => PUSH.calls.get('appendBatch').requestType.toBuffer({ events });
const firstCall = (events) => joined(handshake(PUSH.text), call('appendBatch', encodeEvents(events)));
const ONE = [{ headers: { k: 'v' }, body: Buffer.from('hi') }];

/** Takes a connection's bytes through all of the decoder, and gives the events that it would store. */
async function decode(chunks) {
  const [frames, stored] = [[], []];
  const feeder = new ByteFeeder(parseFrames(2 ** 20, (frame) => frames.push(frame)));
  const responder = pushResponder(async (events) => void stored.push(...events));
  for (const chunk of chunks) feeder.push(chunk);
  for (const { message } of frames) await responder.answer(message);
  return stored;
}

test('runs no call until the client has sent its protocol, and expects no handshake after that', async () => {
  const stored = [];
  const responder = pushResponder(async (events) => void stored.push(...events));
  const batch = call('appendBatch', encodeEvents(ONE));
  const refusal = await responder.answer(joined(handshake(), batch));
  expect([refusal[0], refusal.includes(PUSH.text), stored]).toEqual([4, true, []]);
  expect(await responder.answer(firstCall(ONE))).toEqual(hex('00 00 00 00  00 00 00'));
  expect(await responder.answer(call('append', hex('00 02 21')))).toEqual(hex('00 00 00'));
  expect(stored).toEqual([...ONE, { headers: {}, body: Buffer.from('!') }]);
});

test('says OK only once the events are stored, and FAILED if they cannot be', async () => {
  const order = [];
  const slow = pushResponder(() => new Promise((resolve) => setImmediate(() => resolve(void order.push('stored')))));
  order.push((await slow.answer(firstCall(ONE))).at(-1));
  expect(order).toEqual(['stored', 0]);
  const full = pushResponder(() => Promise.reject(new Error('disk full')));
  expect((await full.answer(firstCall(ONE))).at(-1)).toBe(2);
});

const framed = (message) => encodeFrame({ serial: 1, message });
const calling = (name, parameters) => framed(joined(handshake(PUSH.text), call(name, parameters)));

test.each([
  ['HTTP', Buffer.from('GET / HTTP/1.1\r\n'), /claims \d+ buffers/],
  ['a negative length', hex('00000001 00000001 ffffffff'), /negative length/],
  ['a size past the limit, before its bytes come', hex('00000001 00000001 00100001'), /over 1048576 bytes/],
  ['a billion events', calling('appendBatch', hex('80 a8 d6 b9 07')), /over 1000000 events/],
  ['a billion headers', calling('append', hex('80 a8 d6 b9 07')), /over 1000000 events/],
  ['a billion metadata entries', framed(joined(handshake(PUSH.text), hex('80 a8 d6 b9 07'))), /over 1000000 events/],
  ['more events than it holds', calling('appendBatch', hex('80 89 7a')), /ends too soon/],
  ['an unknown branch of a union', framed(joined(PUSH.hash, hex('04'))), /choice is out of range/],
  ['a call named after a property', calling('constructor', hex('')), /no call named "constructor"/],
  ['an endless number', calling('appendBatch', Buffer.alloc(20, 0xff)), /number is too long/],
  ['a body longer than its message', calling('append', hex('00 7e 21')), /reaches outside/],
  ['bytes left over', calling('append', hex('00 02 21 21')), /goes on after its end/],
  ['an unknown call', calling('drop', hex('')), /no call named "drop"/],
  ['another protocol', framed(handshake(PULL.text)), /speaks "SparkFlumeProtocol"/],
])('refuses %s', async (_name, bytes, message) => {
  await expect(decode([bytes])).rejects.toThrow(message);
});

test('reads events in several blocks, one of which states its size', async () => {
  const stored = await decode([calling('appendBatch', hex('03 0c 00 02 61 00 02 62  02 00 02 63  00'))]);
  expect(stored.map(({ body }) => String(body))).toEqual(['a', 'b', 'c']);
});

test('a length that overflows is refused, and later messages are read as before', async () => {
  const overflowing = joined(Buffer.alloc(200, 0x80), hex('00'));
  await expect(decode([calling('append', joined(hex('00'), overflowing))])).rejects.toThrow(/number is too long/);
  await expect(decode([calling('append', joined(hex('02'), overflowing))])).rejects.toThrow(AvroError);
  expect(await decode([framed(firstCall(ONE))])).toEqual(ONE);
});

const bytes = fc.uint8Array({ maxLength: 200 }).map((each) => Buffer.from(each));
const key = fc.oneof(fc.string({ unit: 'grapheme' }), fc.constant('__proto__'));
const headers = fc.array(fc.tuple(key, fc.string()), { maxLength: 3 }).map(Object.fromEntries);
const events = fc.array(fc.record({ headers, body: bytes }), { maxLength: 5 });
const plain = (all) => all.map(({ headers, body }) => [Object.entries(headers), body]);

function cut(whole, places) {
  const ends = [...places.map((place) => place % whole.length).sort((a, b) => a - b), whole.length];
  return ends.map((end, index) => whole.subarray(ends[index - 1] ?? 0, end));
}

test('fuzz: events survive any division into buffers and chunks', async () => {
  const places = fc.array(fc.nat(), { maxLength: 12 });
  const int = (value) => hex(value.toString(16).padStart(8, '0'));
  const survives = fc.asyncProperty(events, places, places, async (sent, bufferEnds, chunkEnds) => {
    const buffers = cut(firstCall(sent), bufferEnds);
    const frame = Buffer.concat([int(1), int(buffers.length), ...buffers.flatMap((each) => [int(each.length), each])]);
    expect(plain(await decode(cut(frame, chunkEnds)))).toEqual(plain(sent));
  });
  await fc.assert(survives, { seed: SEED, numRuns: 300 });
});

test('fuzz: damaged bytes are decoded or refused with an AvroError, and nothing else', async () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const outcomes = { decoded: 0, refused: 0 };
  const contained = fc.asyncProperty(events, damage, bytes, fc.boolean(), async (sent, changes, noise, first) => {
    const opening = framed(firstCall([]));
    const frame = framed(first ? firstCall(sent) : call('appendBatch', encodeEvents(sent)));
    for (const [place, byte] of changes) frame[place % frame.length] = byte;
    for (const input of [first ? [frame] : [opening, frame], [noise], [framed(noise)], [opening, framed(noise)]]) {
      const error = await decode(input).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (error && !(error instanceof AvroError)) throw error;
      outcomes[error ? 'refused' : 'decoded']++;
    }
  });
  await fc.assert(contained, { seed: SEED, numRuns: 2000 });
  expect(Math.min(outcomes.decoded, outcomes.refused)).toBeGreaterThan(500);
});
