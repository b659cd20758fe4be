import type { ConnectorContext } from '../../../contracts/connector.ts';
import { WeirError } from '../../../shared/errors.ts';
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

/** All that the partition holds, open transactions included. */
export async function boundsOf(client: KafkaClient, partition: TopicPartition): Promise<Bounds> {
  const [[first], [end]] = await Promise.all([
    listOffsets(client, [partition], 'earliest'),
    listOffsets(client, [partition], 'latest', 'uncommitted'),
  ]);
  return { earliest: first!.offset, latest: end!.offset };
}

/** Why `position` cannot be read from, as a sentence. Undefined if it can. */
export function describeLoss(position: PartitionOffset, { earliest, latest }: Bounds): string | undefined {
  const name = partitionName(position);
  const { offset } = position;
  if (offset < earliest) {
    const range =
      offset === earliest - 1
        ? `offset ${offset} of ${name} was`
        : `offsets ${offset} to ${earliest - 1} of ${name} were`;
    return `${range} deleted before being read.`;
  }
  if (offset <= latest) return undefined;
  return `${name} ends at offset ${latest}, before offset ${offset}, which was to be read next. The topic may have been deleted and made again.`;
}

/** Gives the offset to go on from, with a warning, or throws if the policy is to fail. */
export function recoverFrom(loss: string, bounds: Bounds, { onLostOffsets, notify }: LossPolicy): number {
  if (onLostOffsets === 'fail') {
    throw new WeirError(
      `${loss} To go on, set "onLostOffsets" to "earliest", which reads all that is left, or to "latest", which skips it.`,
    );
  }
  notify('warning', `${loss} Going on from the ${onLostOffsets} offset, ${bounds[onLostOffsets]}.`);
  return bounds[onLostOffsets];
}
