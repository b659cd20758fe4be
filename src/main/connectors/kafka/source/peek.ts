import type { SplitOutput } from '../../../contracts/source.ts';
import { formatNamed } from '../../../formats/messages/index.ts';
import { type KafkaClient, partitionsOf } from '../client/client.ts';
import { listOffsets } from '../client/offsets.ts';
import { RangeReader } from './range-reader.ts';
import type { Formats, RecordDecoder } from './records.ts';
import { matcherOf, namedTopics, type Subscription } from './subscription.ts';

/** Reads about `limit` of the newest records, and closes the client. It joins no group, commits nothing and creates no topic. */
export async function peekNewest(
  client: KafkaClient,
  subscription: Subscription,
  decoder: RecordDecoder,
  limit: number,
  output: SplitOutput,
): Promise<void> {
  try {
    const names = namedTopics(subscription);
    const { topics } = await client.metadata(names);
    const partitions = partitionsOf(topics.filter(({ internal }) => names || !internal)).filter(
      matcherOf(subscription),
    );
    const firsts = await listOffsets(client, partitions, 'earliest');
    const filled = (await listOffsets(client, partitions, 'latest'))
      .map(({ offset, ...partition }, index) => ({ ...partition, from: firsts[index]!.offset, until: offset }))
      .filter(({ from, until }) => until > from)
      .slice(0, limit);
    const reader = new RangeReader(client, decoder, { onLostOffsets: 'earliest', notify() {} });
    const share = Math.floor(limit / filled.length);
    for (const range of filled)
      await reader.read({ ...range, from: Math.max(range.from, range.until - share) }, output);
  } finally {
    client.close();
  }
}

/** Lines as the records that a console producer would have made of them. */
export function producedLines(
  topic: string,
  { valueFormat }: Pick<Formats, 'valueFormat'>,
): (lines: string[]) => Record<string, unknown>[] {
  let offset = 0;
  const { fromLine } = formatNamed(valueFormat);
  return (lines) =>
    lines.map((line) => ({
      key: null,
      value: fromLine(line),
      topic,
      partition: 0,
      offset: offset++,
      timestamp: 0,
      headers: {},
    }));
}
