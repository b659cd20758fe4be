import { type KafkaClient, partitionsOf } from '../../../connectors/kafka/client/client.ts';
import { type Assignment, GroupMember } from '../../../connectors/kafka/client/group-member.ts';
import { groupOffsets } from '../../../connectors/kafka/client/groups.ts';
import type { Isolation } from '../../../connectors/kafka/client/offsets.ts';
import {
  byPartitionName,
  type PartitionOffset,
  partitionName,
  type TopicPartition,
} from '../../../connectors/kafka/client/partitions.ts';
import { boundsOf, clamp } from '../../../services/topics/bounds.ts';

/** How often a consumer outside a group looks for new topics and partitions. */
const LAYOUT_MAX_AGE = 2000;

export interface SubscriptionOptions {
  topics: string | RegExp;
  partition?: number;
  start: 'earliest' | 'latest' | number;
  isolation: Isolation;
  note(text: string): void;
}

/** Which partitions a console consumer reads, and from where. */
export interface Subscription {
  /** Asked before each fetch. The consumer moves the offsets on in place, as it prints. */
  positions(signal: AbortSignal): Promise<PartitionOffset[]>;
  /** Called after printing. */
  save(): Promise<void>;
  leave(): Promise<void>;
}

/** Offsets for `partitions`: the one that `wanted` gives for each, or the nearest that the partition has. */
async function resolveOffsets(
  client: KafkaClient,
  partitions: TopicPartition[],
  { isolation, note, start: policy }: SubscriptionOptions,
  wanted: (name: string) => SubscriptionOptions['start'],
): Promise<PartitionOffset[]> {
  return (await boundsOf(client, partitions, isolation)).map((bounds) => {
    const { topic, partition, start, end } = bounds;
    const name = partitionName(bounds);
    const asked = wanted(name);
    if (typeof asked === 'string') return { topic, partition, offset: asked === 'earliest' ? start : end };
    // A group's offset lies beyond the end when its topic has been made anew.
    const offset = asked > end && policy === 'earliest' ? start : clamp(asked, bounds);
    if (offset !== asked) note(`${name} has no offset ${asked}, so it is read from offset ${offset}.`);
    return { topic, partition, offset };
  });
}

/** Reads without a group, and so leaves none behind. A partition that appears later is read from its beginning. */
export function directSubscription(client: KafkaClient, options: SubscriptionOptions): Subscription {
  const { topics, partition } = options;
  let positions: PartitionOffset[] | undefined;
  let lookedUp = 0;
  return {
    async positions() {
      if (positions && performance.now() - lookedUp < LAYOUT_MAX_AGE) return positions;
      const found =
        typeof topics === 'string'
          ? (await client.metadata([topics])).topics
          : (await client.metadata()).topics.filter(({ name, internal }) => !internal && topics.test(name));
      const partitions = partitionsOf(found).filter((each) => partition === undefined || each.partition === partition);
      const known = byPartitionName(positions ?? []);
      const fresh = partitions.filter((each) => !known.has(partitionName(each)));
      const added = await resolveOffsets(client, fresh, options, () => (positions ? 'earliest' : options.start));
      positions = [...partitions.flatMap((each) => known.get(partitionName(each)) ?? []), ...added];
      lookedUp = performance.now();
      return positions;
    },
    save: async () => {},
    leave: async () => {},
  };
}

/** Shares the partitions with the group's other members, and commits what has been printed. */
export function groupSubscription(
  client: KafkaClient,
  options: SubscriptionOptions,
  { groupId, commits }: { groupId: string; commits: boolean },
): Subscription {
  const { topics } = options;
  const member = new GroupMember(client, groupId, typeof topics === 'string' ? [topics] : topics);
  let assignment: Assignment | undefined;
  let positions: PartitionOffset[] = [];
  let saved = new Map<string, PartitionOffset>();
  /** The partitions that were there at the first join. */
  let original: Set<string> | undefined;

  async function save(): Promise<void> {
    const moved = positions.filter((each) => each.offset !== saved.get(partitionName(each))?.offset);
    if (!commits || !(await member.commit(moved))) return;
    for (const each of moved) saved.set(partitionName(each), { ...each });
  }

  async function rejoin(signal: AbortSignal): Promise<void> {
    const joined = await member.join(signal);
    original ??= new Set(partitionsOf((await client.metadata()).topics).map(partitionName));
    const committed = byPartitionName(await groupOffsets(client, groupId));
    const own = byPartitionName(positions);
    positions = await resolveOffsets(client, joined.partitions, options, (name) => {
      const offset = committed.get(name)?.offset;
      // This member's own position is the most recent, as after a broker's restart, unless another member has committed
      // since.
      const untouched = offset === saved.get(name)?.offset;
      return (
        (untouched ? own.get(name)?.offset : undefined) ?? offset ?? (original!.has(name) ? options.start : 'earliest')
      );
    });
    saved = committed;
    assignment = joined;
    await save();
  }

  return {
    async positions(signal) {
      if (!assignment || assignment.revoked.aborted) await rejoin(signal);
      return positions;
    },
    save,
    leave: () => member.leave(),
  };
}
