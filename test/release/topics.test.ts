// The embedded broker opens the topics of a release, and the Kafka tools use its saved connections.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RELEASES, upgradedFrom } from './releases.ts';

const TOPICS = ['delivered', 'orders', 'packed', 'still-open', 'timed-out'];
const linesOf = (text) => text.trim().split(/\r?\n/);

async function consume(weir, topic, flags) {
  return linesOf(await weir.output(`kafka-console-consumer --topic ${topic} --from-beginning ${flags}`));
}

/** The rows of a group's offsets, as "TOPIC PARTITION OFFSET END". */
async function offsetsOf(weir, group) {
  const rows = linesOf(await weir.output(`kafka-consumer-groups --describe --group ${group}`));
  return rows.filter((row) => row.startsWith(`${group} `)).map((row) => row.split(/ +/).slice(1, 5).join(' '));
}

/** Sends Kafka's EndTxn request as the broker's first producer, whose id and epoch are 0. Gives the error code. */
async function commitAsFirstProducer(port, transactionalId) {
  const int16 = (value) => [value >> 8, value & 0xff];
  const text = (value) => [...int16(value.length), ...Buffer.from(value)];
  const [endTxn, version, correlationId, producerId, epoch, commit] = [26, 1, [0, 0, 0, 1], Buffer.alloc(8), 0, 1];
  const header = [...int16(endTxn), ...int16(version), ...correlationId, ...text('test')];
  const request = [...header, ...text(transactionalId), ...producerId, ...int16(epoch), commit];
  const socket = connect(port, '127.0.0.1');
  socket.write(Buffer.from([0, 0, ...int16(request.length), ...request]));
  const [answer] = await once(socket, 'data');
  socket.destroy();
  return answer.readInt16BE(answer.length - 2);
}

describe.each(RELEASES)('the topics of %s', (release) => {
  it('keep their partitions, settings, records and group offsets', async () => {
    const weir = upgradedFrom(release);
    await weir.startBroker();
    expect(linesOf(await weir.output('kafka-topics --list'))).toEqual(TOPICS);
    expect(await weir.output('kafka-topics --describe --topic orders')).toMatch(/PartitionCount: 2\t.*retention.ms=-1/);
    const shown = ['offset', 'headers', 'key'].map((field) => `--formatter-property print.${field}=true`).join(' ');
    expect(await consume(weir, 'packed', `--max-messages 5 ${shown}`)).toEqual(
      ['none', 'gzip', 'snappy', 'lz4', 'zstd'].map((codec, n) => `Offset:${n}\tcodec:${codec}\tkey\t${codec} é`),
    );
    expect(await offsetsOf(weir, 'delivery')).toEqual(['orders 0 1 1', 'orders 1 1 3']);
    expect(await consume(weir, 'packed', '--group readers --max-messages 1')).toEqual(['snappy é']);
  });

  it('hold back an open transaction until its producer commits it', async () => {
    const weir = upgradedFrom(release);
    const { port } = await weir.startBroker();
    const everything = await consume(weir, 'still-open', '--isolation-level read_uncommitted --max-messages 4');
    expect(everything).toEqual(['committed', 'aborted', 'open', 'behind']);
    const reader = weir.start(
      'kafka-console-consumer --topic still-open --from-beginning --isolation-level read_committed',
    );
    // All that a reader may see comes in its first fetch.
    await reader.waitFor(/committed\n/);
    expect(await offsetsOf(weir, 'still-open')).toEqual([]);
    expect(linesOf((await reader.stop()).stdout)).toEqual(['committed']);

    expect(await commitAsFirstProducer(port, 'still-open')).toBe(0);
    const committed = await consume(weir, 'still-open', '--isolation-level read_committed --max-messages 3');
    expect(committed).toEqual(['committed', 'open', 'behind']);
    expect(await offsetsOf(weir, 'still-open')).toEqual(['still-open 0 1 7']);
  });

  it('abort an open transaction whose time ran out', async () => {
    const weir = upgradedFrom(release);
    const committed = await consume(weir, 'timed-out', '--isolation-level read_committed --max-messages 2');
    expect(committed).toEqual(['committed', 'behind']);
    expect(await offsetsOf(weir, 'timed-out')).toEqual([]);
  });

  it('are reached through a saved connection, and the others keep their login and TLS settings', async () => {
    const weir = upgradedFrom(release);
    const { address } = await weir.startBroker();
    const file = join(weir.home, 'connections.json');
    // The client's own broker lacks a topic, so a list with that topic must have come through the connection.
    const client = upgradedFrom(release);
    await client.output('kafka-topics --delete --topic orders');
    writeFileSync(
      join(client.home, 'connections.json'),
      readFileSync(file, 'utf8').replaceAll('"127.0.0.1:1"', `"${address}"`),
    );
    const list = (name) => client.run(`kafka-topics --list --connection ${name}`);
    expect(linesOf((await list('plain')).stdout)).toEqual(TOPICS);
    expect(await list('login')).toMatchObject({ status: 2, stderr: expect.stringContaining('SAVED_PASSWORD') });
    expect(await list('tls')).toMatchObject({ status: 2, stderr: expect.stringContaining('saved-ca.pem') });
  });
});
