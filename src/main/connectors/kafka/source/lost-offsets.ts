import type { ConnectorContext } from '../../../contracts/connector.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { choice } from '../../../shared/pipeline/settings.ts';
import type { KafkaClient } from '../client/client.ts';
import { listOffsets } from '../client/offsets.ts';
import { type PartitionOffset, partitionName, type TopicPartition } from '../client/partitions.ts';

export const lostOffsetsSetting = choice(['fail', 'earliest', 'latest'], {
  help: 'What to do when the next offset is gone, as after retention or when a topic was made again.',
  default: 'fail',
});

export interface LossPolicy {
  onLostOffsets: 'fail' | 'earliest' | 'latest';
  notify: ConnectorContext['notify'];
}

export interface Bounds {
  earliest: number;
  latest: number;
}

/** The first and the end offset of a partition, including open transactions. */
export async function boundsOf(client: KafkaClient, partition: TopicPartition): Promise<Bounds> {
  const [[first], [end]] = await Promise.all([
    listOffsets(client, [partition], 'earliest'),
    listOffsets(client, [partition], 'latest', 'uncommitted'),
  ]);
  return { earliest: first!.offset, latest: end!.offset };
}

/** Why `position` cannot be read from, as a sentence. Undefined if it can. */
export function describeLoss(position: PartitionOffset, { earliest, latest }: Bounds): Localizable | undefined {
  const name = partitionName(position);
  const { offset } = position;
  if (offset < earliest) {
    return offset === earliest - 1
      ? messages.offsetDeleted({ offset, partition: name })
      : messages.offsetsDeleted({ first: offset, last: earliest - 1, partition: name });
  }
  if (offset <= latest) return undefined;
  return messages.partitionEndsBeforeOffset({ partition: name, latest, offset });
}

/** Gives the offset to go on from, with a warning, or throws if the policy is to fail. */
export function recoverFrom(loss: Localizable, bounds: Bounds, { onLostOffsets, notify }: LossPolicy): number {
  if (onLostOffsets === 'fail') {
    throw new WeirError(messages.chooseLossPolicy({ loss }));
  }
  const resuming = onLostOffsets === 'earliest' ? messages.resumingAtEarliest : messages.resumingAtLatest;
  notify('warning', resuming({ loss, offset: bounds[onLostOffsets] }));
  return bounds[onLostOffsets];
}
