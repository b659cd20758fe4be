import { expect, onTestFinished, test, vi } from 'vitest';
import { Group } from '../../src/main/broker/groups/group.ts';
import { testBroker } from '../support/broker.ts';
import { errorOf, wireClient } from './wire-client.ts';

const SESSION_MS = 10_000;
const REBALANCE_MS = 60_000;

function setUp() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const group = new Group();

  function member(clientId, { protocols = ['range'], groupInstanceId = null } = {}) {
    const connection = new AbortController();
    const self = { memberId: '', generationId: -1, groupInstanceId };
    const timeouts = { sessionTimeoutMs: SESSION_MS, rebalanceTimeoutMs: REBALANCE_MS };
    const offered = protocols.map((name) => ({ name, metadata: Buffer.from(clientId) }));
    let members = [];
    return {
      async join() {
        const request = { ...self, ...timeouts, clientId, protocolType: 'consumer', protocols: offered };
        const joined = await group.join(request, connection.signal);
        Object.assign(self, { memberId: joined.memberId, generationId: joined.generationId });
        members = joined.members;
        return joined;
      },
      async sync() {
        const assignments = members.map(({ memberId, metadata }) => ({
          memberId,
          assignment: Buffer.from(`for ${metadata}`),
        }));
        return String(await group.sync({ ...self, assignments }));
      },
      heartbeat: () => group.heartbeat(self),
      commit: (changes?) => group.checkCommit({ ...self, ...changes }, false),
      leave: () => group.leave(self),
      disconnect: () => connection.abort(),
    };
  }

  async function pair(options?) {
    const [a, b] = [member('a'), member('b', options)];
    await a.join();
    await Promise.all([b.join(), a.join()]);
    expect(await Promise.all([b.sync(), a.sync()])).toEqual(['for b', 'for a']);
    return [a, b];
  }

  /** Lets time pass while one member goes on sending heartbeats. */
  function pass(ms, alive) {
    for (let passed = 0; passed < ms; passed += 1000) {
      try {
        alive.heartbeat();
      } catch (error) {
        expect(error.message).toBe('REBALANCE_IN_PROGRESS');
      }
      vi.advanceTimersByTime(1000);
    }
  }

  return { group, member, pair, pass, names: () => group.members().map(({ clientId }) => clientId) };
}

test('a silent member is dropped when its session ends, and the rest rebalance', async () => {
  const { pair, pass, names } = setUp();
  const [a, b] = await pair();
  pass(SESSION_MS - 1000, a);
  expect(names()).toEqual(['a', 'b']);
  pass(1000, a);
  expect(a.heartbeat).toThrow('REBALANCE_IN_PROGRESS');
  expect(b.commit).toThrow('UNKNOWN_MEMBER_ID');
  expect((await a.join()).members).toHaveLength(1);
});

test('a member that does not join again holds the others up only for the rebalance timeout', async () => {
  const { pair, pass, names } = setUp();
  const [a, b] = await pair();
  const joined = a.join();
  pass(REBALANCE_MS, b);
  await joined;
  expect(names()).toEqual(['a']);
});

test('a leader that never sends the assignment is replaced', async () => {
  const { pair, pass } = setUp();
  const [a, b] = await pair();
  await Promise.all([a.join(), b.join()]);
  const synced = b.sync();
  pass(REBALANCE_MS, a);
  await expect(synced).rejects.toThrow('REBALANCE_IN_PROGRESS');
  await b.join();
  expect(await b.sync()).toBe('for b');
});

test('a client that disconnects during its first join is forgotten at once', async () => {
  const { pair, member, names } = setUp();
  await pair();
  const c = member('c');
  const joined = c.join();
  c.disconnect();
  await expect(joined).rejects.toThrow('UNKNOWN_MEMBER_ID');
  expect(names()).toEqual(['a', 'b']);
});

test('a static member that comes back takes its own place and fences its old self', async () => {
  const { pair, member, names } = setUp();
  const [a, b] = await pair({ groupInstanceId: 'one' });
  await Promise.all([member('b2', { groupInstanceId: 'one' }).join(), a.join()]);
  expect(names()).toEqual(['a', 'b2']);
  expect(b.heartbeat).toThrow('FENCED_INSTANCE_ID');
});

test('the group uses a protocol that all support, and refuses a member with none', async () => {
  const { member } = setUp();
  const a = member('a', { protocols: ['sticky', 'range'] });
  expect((await a.join()).protocolName).toBe('sticky');
  await expect(member('c', { protocols: ['other'] }).join()).rejects.toThrow('INCONSISTENT_GROUP_PROTOCOL');
  expect((await Promise.all([member('b').join(), a.join()]))[0].protocolName).toBe('range');
});

test('offsets come from current members, or from outside once all have left', async () => {
  const { group, pair } = setUp();
  const [a, b] = await pair();
  const outside = () => a.commit({ memberId: '', generationId: -1 });
  expect(() => a.commit({ generationId: 1 })).toThrow('ILLEGAL_GENERATION');
  expect(outside).toThrow('UNKNOWN_MEMBER_ID');
  b.leave();
  expect(a.commit).not.toThrow();
  a.leave();
  expect(outside).not.toThrow();
  expect([group.state, vi.getTimerCount()]).toEqual(['Empty', 0]);
});

test('offsets outlast a restart, but not their topic', async () => {
  const broker = await testBroker();
  let client = await wireClient(broker.port);
  await client.create('t');
  const outsider = { groupId: 'g', generationId: -1, memberId: '', groupInstanceId: null };
  const commit = async (partition, metadata) =>
    errorOf(await client.about('offsetCommit', 't', { partition, offset: 42, metadata }, outsider));
  expect([await commit(0, 'note'), await commit(1, ''), await commit(0, 'x'.repeat(5000))]).toEqual([
    'NONE',
    'UNKNOWN_TOPIC_OR_PARTITION',
    'OFFSET_METADATA_TOO_LARGE',
  ]);
  await broker.restart();
  client = await wireClient(broker.port);
  expect(await client.committed('g', 't')).toMatchObject({ offset: 42, metadata: 'note' });
  expect((await client.call('listGroups', { states: ['empty'], types: [] })).groups).toMatchObject([{ groupId: 'g' }]);
  await client.call('deleteTopics', { names: ['t'] });
  await client.create('t');
  expect((await client.committed('g', 't')).offset).toBe(-1);
});
