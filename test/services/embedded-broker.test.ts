import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { EmbeddedBroker } from '../../src/main/services/topics/embedded-broker.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { batchOf, wireClient } from '../broker/wire-client.ts';
import { tempFolder } from '../support/folders.ts';

const ANY_PORT = { port: 0 };
const portOf = ({ address }) => Number(address.split(':')[1]);
const nextChange = (broker) => new Promise((resolve) => broker.onChange(resolve));

function embedded(home) {
  const broker = new EmbeddedBroker(home);
  onTestFinished(() => broker.close());
  return broker;
}

async function otherProcess(home) {
  const script = fileURLToPath(new URL('../broker/host-process.ts', import.meta.url));
  const child = spawn(process.execPath, [script, home], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  const [line] = await once(createInterface(child.stdout), 'line');
  return { child, exited, status: JSON.parse(line) };
}

async function stranger(greeting = '') {
  const server = createServer((socket) => socket.on('error', () => {}).end(greeting)).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return server.address().port;
}

test('it starts once, when first needed, and advertises the address that it reports', async () => {
  const home = tempFolder();
  const broker = embedded(home);
  expect([broker.status, readdirSync(home)]).toEqual([null, []]);
  const [status, again] = await Promise.all([broker.ensure(ANY_PORT), broker.ensure(ANY_PORT)]);
  expect([again, broker.status]).toEqual([status, { address: status.address, owned: true }]);
  const { brokers } = await (await wireClient(portOf(status))).call('metadata', { topics: [] });
  expect(brokers.map(({ host, port }) => `${host}:${port}`)).toEqual([status.address]);
  await broker.close();
  expect(broker.status).toBeNull();
  await expect(broker.ensure(ANY_PORT)).rejects.toThrow('has been stopped');
});

test('it moves past a port that is taken, and says so', async () => {
  const taken = await stranger();
  vi.stubEnv('WEIR_BROKER_PORT', String(taken));
  onTestFinished(() => void vi.unstubAllEnvs());
  const home = tempFolder();
  const status = await embedded(home).ensure();
  expect(englishOf(status.note)).toBe(`Port ${taken} is in use, so the embedded broker is on port ${portOf(status)}.`);
  expect(await embedded(home).ensure()).toEqual({ ...status, owned: false });
  vi.stubEnv('WEIR_BROKER_PORT', 'kafka');
  await expect(embedded(home).ensure()).rejects.toThrow('WEIR_BROKER_PORT is "kafka". Use a number');
});

test('of several that start together one hosts, and the others take over in turn', async () => {
  const home = tempFolder();
  let brokers = [1, 2, 3].map(() => embedded(home));
  const [{ address }] = await Promise.all(brokers.map((broker) => broker.ensure(ANY_PORT)));
  while (brokers.length > 0) {
    const [owner, ...others] = brokers.toSorted((one, other) => other.status.owned - one.status.owned);
    expect(owner.status).toEqual({ address, owned: true });
    for (const other of others) expect(other.status).toEqual({ address, owned: false });
    await Promise.all([...others.map(nextChange), owner.close()]);
    brokers = others;
  }
});

test('when its owner is killed amid writes, it is taken over on the same port with every acknowledged record', async () => {
  const home = tempFolder();
  const owner = await otherProcess(home);
  const broker = embedded(home);
  expect(await broker.ensure(ANY_PORT)).toEqual({ address: owner.status.address, owned: false });
  const takenOver = nextChange(broker);

  const client = await wireClient(portOf(owner.status));
  await client.create('t', { 'segment.bytes': 20_000 });
  await client.create('open');
  const id = { transactionalId: 'x', timeoutMs: 600_000, producerId: -1, producerEpoch: -1 };
  const producer = { ...id, ...(await client.call('initProducerId', id)), baseSequence: 0, transactional: true };
  await client.about('addPartitionsToTxn', 'open', 0, producer);
  await client.produce('open', batchOf(['pending'], { producer }));
  const sent = [];
  let acknowledged = 0;
  async function write() {
    for (;;) {
      sent.push(`record ${sent.length} `.repeat(20));
      await client.produce('t', batchOf([sent.at(-1)]));
      if (++acknowledged === 500) owner.child.kill('SIGKILL');
    }
  }
  await Promise.allSettled([write(), write(), write(), write()]);

  expect(await takenOver).toEqual({ address: owner.status.address, owned: true });
  const after = await wireClient(portOf(owner.status));
  const kept = await after.readAll('t');
  expect(kept.length).toBeGreaterThanOrEqual(Math.max(acknowledged, 500));
  expect(kept).toEqual(sent.slice(0, kept.length));
  expect((await after.fetch('open', 0, { isolationLevel: 1 })).values).toEqual([]);
  await after.call('endTxn', { ...producer, committed: true });
  expect((await after.fetch('open', 0, { isolationLevel: 1 })).values).toEqual(['pending']);
});

test('a process that only follows leaves the broker running, and exits by itself', async () => {
  const home = tempFolder();
  const status = await embedded(home).ensure(ANY_PORT);
  const follower = await otherProcess(home);
  expect(follower.status).toEqual({ ...status, owned: false });
  follower.child.stdin.end();
  expect(await follower.exited).toEqual([0, null]);
  expect(await (await wireClient(portOf(status))).create('t')).toBe('NONE');
});

test('a stranger on the port of a past owner is not taken for the broker', async () => {
  const home = tempFolder();
  const port = await stranger('hello');
  mkdirSync(join(home, 'broker'));
  writeFileSync(join(home, 'broker', 'host.json'), JSON.stringify({ port, presencePort: port, token: 'old' }));
  const [first, second] = await Promise.all([embedded(home).ensure(ANY_PORT), embedded(home).ensure(ANY_PORT)]);
  expect(portOf(first)).not.toBe(port);
  expect(second.address).toBe(first.address);
});

test('a start that fails says why, and can be tried again', async () => {
  const home = tempFolder();
  const database = join(home, 'broker', 'state.sqlite');
  mkdirSync(join(home, 'broker'));
  writeFileSync(database, 'not a database'.repeat(100));
  const broker = embedded(home);
  await expect(broker.ensure(ANY_PORT)).rejects.toThrow(/cannot start on .*not a database.*move it aside/);
  writeFileSync(database, '');
  expect((await broker.ensure(ANY_PORT)).owned).toBe(true);
});

test('the schema registry moves past a port that is taken, and is taken over with its port and its schemas', async () => {
  const [home, taken] = [tempFolder(), await stranger()];
  const [host, follower] = [embedded(home), embedded(home)];
  await host.ensure({ port: 0, registryPort: taken });
  await follower.ensure(ANY_PORT);
  const { address, note } = await follower.registry();
  const { port } = new URL(address);
  expect(englishOf(note)).toBe(`Port ${taken} is in use, so the embedded schema registry is on port ${port}.`);
  expect(englishOf((await follower.registry({ port: 1 })).note)).toContain('already running');
  const body = JSON.stringify({ schema: 'syntax = "proto3"; message M {}', schemaType: 'PROTOBUF' });
  await (await fetch(`${address}/subjects/s/versions`, { method: 'POST', body })).json();
  await Promise.all([nextChange(follower), host.close()]);
  expect(await follower.addressOf('registry')).toBe(address);
  expect(await (await fetch(`${address}/subjects`)).json()).toEqual(['s']);
});

test('a host from before the schema registry is named as the reason why there is none', async () => {
  const home = tempFolder();
  await embedded(home).ensure(ANY_PORT);
  const file = join(home, 'broker', 'host.json');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), registry: undefined }));
  const follower = embedded(home);
  await follower.ensure(ANY_PORT);
  await expect(follower.registry()).rejects.toThrow('An older Weir, which has no schema registry');
});
