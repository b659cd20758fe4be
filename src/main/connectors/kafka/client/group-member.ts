import { setTimeout as sleep } from 'node:timers/promises';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { assignRanges, decodeAssignment, encodeAssignment } from './assignment.ts';
import { type KafkaClient, partitionsOf, type TopicMetadata } from './client.ts';
import { check, ERROR } from './errors.ts';
import { tryCommitOffsets } from './groups.ts';
import { kafkajs } from './kafkajs.ts';
import type { BrokerLink } from './link.ts';
import { comparePartitions, type PartitionOffset, partitionName, type TopicPartition } from './partitions.ts';

const SESSION_TIMEOUT = 10_000;
const REBALANCE_TIMEOUT = 60_000;
/** Also how soon a member learns of a rebalance or of a new partition. */
const HEARTBEAT_INTERVAL = 500;

export interface Assignment {
  /** May be empty, when the group has more members than partitions. */
  partitions: TopicPartition[];
  /** Aborts when the partitions must be given up. Commit what was read, then `join` again. */
  revoked: AbortSignal;
}

/** A member of a consumer group, which it can share with Java and librdkafka consumers. It fetches nothing itself. */
export class GroupMember {
  readonly #client: KafkaClient;
  readonly #groupId: string;
  readonly #subscription: readonly string[] | RegExp;
  #memberId = '';
  #generation = -1;
  #revocation = new AbortController();

  constructor(client: KafkaClient, groupId: string, subscription: readonly string[] | RegExp) {
    this.#client = client;
    this.#groupId = groupId;
    this.#subscription = subscription;
  }

  /** Waits for the group's rebalance. Heartbeats then run until the assignment is revoked. */
  async join(signal?: AbortSignal): Promise<Assignment> {
    this.#revocation.abort();
    const client = this.#client;
    const { partitions, partitionList, watched } = await client.retry(async () => {
      const coordinator = await client.coordinator('group', this.#groupId);
      for (;;) {
        const joined = await client.withOwnLink(coordinator, (link) => this.#rebalance(link), signal);
        if (joined) return joined;
      }
    }, signal);
    const revocation = new AbortController();
    this.#revocation = revocation;
    // An error that ends the heartbeats happens again in the next `join`, where the caller sees it.
    const revoke = (): void => revocation.abort();
    this.#heartbeat(revocation.signal, partitionList, watched).then(revoke, revoke);
    return { partitions: partitions.sort(comparePartitions), revoked: revocation.signal };
  }

  /** Returns false if the group has rebalanced without this member. Another member then reads those records again. */
  commit(offsets: readonly PartitionOffset[]): Promise<boolean> {
    return tryCommitOffsets(this.#client, this.#membership(), offsets);
  }

  /** Leaves the group, which frees the partitions at once. If the request fails, the session timeout frees them. */
  async leave(): Promise<void> {
    this.#revocation.abort();
    const membership = this.#membership();
    this.#memberId = '';
    if (membership.memberId === '') return;
    try {
      const link = await this.#client.link(await this.#client.coordinator('group', this.#groupId));
      await link.call('LeaveGroup', membership);
    } catch {}
  }

  #membership(): { groupId: string; groupGenerationId: number; memberId: string } {
    return { groupId: this.#groupId, groupGenerationId: this.#generation, memberId: this.#memberId };
  }

  /** The topics of its own subscription, and of `others`. */
  async #topics(others: readonly string[]): Promise<TopicMetadata[]> {
    const subscription = this.#subscription;
    if (!(subscription instanceof RegExp)) {
      return (await this.#client.metadata([...new Set([...subscription, ...others])])).topics;
    }
    const { topics } = await this.#client.metadata();
    return topics.filter(({ name, internal }) => others.includes(name) || (!internal && subscription.test(name)));
  }

  /** Joins and syncs once. Returns undefined if the group is still rebalancing, and the member must join again. */
  async #rebalance(
    link: BrokerLink,
  ): Promise<{ partitions: TopicPartition[]; partitionList: string; watched: string[] } | undefined> {
    const { MemberMetadata } = kafkajs();
    const groupId = this.#groupId;
    const longWait = { maxWait: REBALANCE_TIMEOUT * 5 };
    let topics = await this.#topics([]);
    const names = this.#subscription instanceof RegExp ? topics.map(({ name }) => name) : [...this.#subscription];
    const joined = await link.call(
      'JoinGroup',
      {
        groupId,
        memberId: this.#memberId,
        sessionTimeout: SESSION_TIMEOUT,
        rebalanceTimeout: REBALANCE_TIMEOUT,
        protocolType: 'consumer',
        groupProtocols: [{ name: 'range', metadata: MemberMetadata.encode({ version: 0, topics: names }) }],
      },
      longWait,
    );
    if (joined.errorCode === 0 || joined.errorCode === ERROR.memberIdRequired) this.#memberId = joined.memberId;
    if (!this.#accepted(joined)) return undefined;
    this.#generation = joined.generationId;

    // Only the leader is told of the members. It assigns for all, and so watches all their topics.
    const members = joined.members.map(({ memberId, memberMetadata }) => ({
      memberId,
      ...MemberMetadata.decode(memberMetadata),
    }));
    const watched = [...new Set(members.flatMap((member) => member.topics))];
    if (members.length > 0) topics = (await this.#topics(watched)).filter(({ name }) => watched.includes(name));
    const groupAssignment = [...assignRanges(members, topics)].map(([memberId, assigned]) => ({
      memberId,
      memberAssignment: encodeAssignment(assigned),
    }));
    const fields = { groupId, generationId: this.#generation, memberId: this.#memberId, groupAssignment };
    const synced = await link.call('SyncGroup', fields, longWait);
    if (!this.#accepted(synced)) return undefined;
    return { partitions: decodeAssignment(synced.memberAssignment), partitionList: partitionListOf(topics), watched };
  }

  #accepted(outcome: { errorCode: number }): boolean {
    const rejoinCodes: number[] = [
      ERROR.memberIdRequired,
      ERROR.unknownMember,
      ERROR.illegalGeneration,
      ERROR.rebalanceInProgress,
    ];
    if (outcome.errorCode === ERROR.unknownMember) this.#memberId = '';
    if (rejoinCodes.includes(outcome.errorCode)) return false;
    check(outcome, messages.cannotJoinGroup({ groupId: this.#groupId }));
    return true;
  }

  /** Sends heartbeats. Returns when the group rebalances, or needs to because topics or partitions have changed. */
  async #heartbeat(signal: AbortSignal, partitionList: string, watched: string[]): Promise<void> {
    for (let beat = 1; ; beat++) {
      await sleep(HEARTBEAT_INTERVAL, undefined, { signal });
      const stable = await this.#client.askCoordinator('group', this.#groupId, async (link) => {
        signal.throwIfAborted();
        return this.#accepted(await link.call('Heartbeat', this.#membership()));
      });
      if (!stable || (beat % 4 === 0 && partitionListOf(await this.#topics(watched)) !== partitionList)) return;
    }
  }
}

function partitionListOf(topics: readonly TopicMetadata[]): string {
  return partitionsOf(topics).map(partitionName).join();
}
