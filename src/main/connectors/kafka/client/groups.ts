import { messageOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Answer } from './apis.ts';
import { decodeAssignment, writePartitions } from './assignment.ts';
import type { Broker, KafkaClient } from './client.ts';
import { check, ERROR } from './errors.ts';
import { type Encoder, kafkajs } from './kafkajs.ts';
import {
  byTopic,
  comparePartitions,
  flatten,
  type PartitionOffset,
  partitionName,
  type TopicPartition,
} from './partitions.ts';

const NOT_A_MEMBER: number[] = [ERROR.unknownMember, ERROR.illegalGeneration, ERROR.rebalanceInProgress];

export interface GroupOffset extends PartitionOffset {
  metadata: string;
}

export interface GroupDescription {
  groupId: string;
  /** `Empty`, `Stable`, `PreparingRebalance`, `CompletingRebalance`, or `Dead` when there is no such group. */
  state: string;
  protocolType: string;
  /** The assignor's name. */
  protocol: string;
  coordinator: Broker;
  members: { memberId: string; clientId: string; clientHost: string; assignment: TopicPartition[] }[];
}

/** Lists the groups of all brokers, sorted by id. */
export function listGroups(client: KafkaClient): Promise<{ groupId: string; protocolType: string }[]> {
  return client.retry(async () => {
    const requests = (await client.metadata()).brokers.map(async (broker) => {
      const answer = await (await client.link(broker)).call('ListGroups', {});
      check(answer, messages.cannotListGroups);
      return answer.groups;
    });
    return (await Promise.all(requests)).flat().sort((a, b) => (a.groupId < b.groupId ? -1 : 1));
  });
}

export function describeGroup(client: KafkaClient, groupId: string): Promise<GroupDescription> {
  return client.askCoordinator('group', groupId, async (link) => {
    const [group] = (await link.call('DescribeGroups', { groupIds: [groupId] })).groups;
    check(group, messages.cannotDescribeGroup({ groupId }));
    const { state, protocolType, protocol } = group!;
    const members = group!.members.map(({ memberId, clientId, clientHost, memberAssignment }) => {
      const assignment = protocolType === 'consumer' ? decodeAssignment(memberAssignment) : [];
      return { memberId, clientId, clientHost, assignment };
    });
    return { groupId, state, protocolType, protocol, members, coordinator: await client.coordinator('group', groupId) };
  });
}

/** Fails with the code `GROUP_ID_NOT_FOUND` or `NON_EMPTY_GROUP`. */
export function deleteGroup(client: KafkaClient, groupId: string): Promise<void> {
  return client.askCoordinator('group', groupId, async (link) => {
    check((await link.call('DeleteGroups', [groupId])).results[0], messages.cannotDeleteGroup({ groupId }));
  });
}

/** Every offset that the group has committed, by topic and partition. */
export function groupOffsets(client: KafkaClient, groupId: string): Promise<GroupOffset[]> {
  return client.askCoordinator('group', groupId, async (link) => {
    const answer = await link.call('OffsetFetch', { groupId, topics: [] });
    const found = flatten(answer.responses);
    for (const outcome of [answer, ...found]) check(outcome, messages.cannotReadGroupOffsets({ groupId }));
    return found
      .map(({ topic, partition, offset, metadata }) => ({
        topic,
        partition,
        offset: Number(offset),
        metadata: metadata ?? '',
      }))
      .filter(({ offset }) => offset >= 0)
      .sort(comparePartitions);
  });
}

/** Returns whether the group accepted the offsets. If it has members, only one of the current generation may commit. */
export async function tryCommitOffsets(
  client: KafkaClient,
  sender: { groupId: string; groupGenerationId: number; memberId: string },
  offsets: readonly PartitionOffset[],
): Promise<boolean> {
  if (offsets.length === 0) return true;
  const topics = byTopic(offsets.map(({ topic, partition, offset }) => ({ topic, partition, offset, metadata: '' })));
  return client.askCoordinator('group', sender.groupId, async (link) => {
    const outcomes = flatten((await link.call('OffsetCommit', { ...sender, topics })).responses);
    if (outcomes.some(({ errorCode }) => NOT_A_MEMBER.includes(errorCode))) return false;
    for (const outcome of outcomes)
      check(outcome, messages.cannotCommit({ partition: partitionName(outcome), groupId: sender.groupId }));
    return true;
  });
}

/** Sets or resets offsets from outside the group. Fails with the code `NON_EMPTY_GROUP` while it has members. */
export async function commitOffsets(
  client: KafkaClient,
  groupId: string,
  offsets: readonly PartitionOffset[],
): Promise<void> {
  if (await tryCommitOffsets(client, { groupId, groupGenerationId: -1, memberId: '' }, offsets)) return;
  const message = messages.groupHasOtherMembers({ groupId });
  throw Object.assign(new WeirError(message), { code: 'NON_EMPTY_GROUP' });
}

function encodeDeletion(groupId: string, partitions: readonly TopicPartition[]): Encoder {
  return writePartitions(new (kafkajs().Encoder)(256).writeString(groupId), partitions);
}

function decodeDeletion(payload: Buffer): Answer<'OffsetDelete'> {
  const input = new (kafkajs().Decoder)(payload);
  const errorCode = input.readInt16();
  input.readInt32(); // throttle time
  const topics = input.readArray(() => ({
    topic: input.readString(),
    partitions: input.readArray(() => ({ partition: input.readInt32(), errorCode: input.readInt16() })),
  }));
  return { errorCode, topics };
}

/** A partition that is refused, as when members still read its topic, comes back with the reason. */
export function deleteOffsets(
  client: KafkaClient,
  groupId: string,
  partitions: readonly TopicPartition[],
): Promise<(TopicPartition & { error?: string })[]> {
  return client.askCoordinator('group', groupId, async (link) => {
    const answer = await link.call(
      'OffsetDelete',
      {},
      { encode: () => [encodeDeletion(groupId, partitions).buffer], decode: decodeDeletion },
    );
    check(answer, messages.cannotDeleteGroupOffsets({ groupId }));
    return flatten(answer.topics).map(({ topic, partition, errorCode }) => {
      try {
        check({ errorCode }, messages.cannotDeleteOffset);
        return { topic, partition };
      } catch (error) {
        return { topic, partition, error: messageOf(error) };
      }
    });
  });
}
