import type { ConnectorContext } from '../../contracts/connector.ts';
import type { SplitOutput } from '../../contracts/source.ts';
import { TransientError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/kinesis.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { payloadReader } from '../support/payloads.ts';
import { recordsOf } from './records.ts';
import type { KinesisSettings } from './settings.ts';
import { ShardReader } from './shard-reader.ts';
import { Stream } from './stream.ts';

const SHARDS_PEEKED = 8;
const START_TIMEOUT = 10_000;

/** Wrong credentials fail the start, where a script or a scheduler sees it. The receiver retries transient errors. */
export async function failIfRefused(settings: KinesisSettings): Promise<void> {
  const stream = await Stream.open(settings, AbortSignal.timeout(START_TIMEOUT));
  try {
    await stream.describe();
  } catch (error) {
    if (!(error instanceof TransientError)) throw error;
  } finally {
    stream.close();
  }
}

/** Tests the right to read by asking for a shard iterator, which it never uses. */
export async function testStream(settings: KinesisSettings, signal: AbortSignal): Promise<Localizable> {
  const stream = await Stream.open(settings, signal);
  try {
    const { retention } = await stream.describe();
    const open = (await stream.shards()).filter((shard) => !shard.SequenceNumberRange?.EndingSequenceNumber);
    if (open[0]) await stream.iterator(open[0].ShardId!, { ShardIteratorType: 'LATEST' });
    return messages.streamFound({ stream: settings.stream, shards: open.length, retention: formatDuration(retention) });
  } finally {
    stream.close();
  }
}

/** The oldest records of the newest shards. Kinesis cannot be read backwards from its end. */
export async function peekStream(
  settings: KinesisSettings,
  context: ConnectorContext,
  limit: number,
  { emit, reject }: SplitOutput,
): Promise<void> {
  const stream = await Stream.open(settings, context.signal);
  const readData = await payloadReader(settings.format, context);
  try {
    let left = limit;
    for (const shard of (await stream.shards()).slice(-SHARDS_PEEKED)) {
      if (left <= 0) break;
      const read = await new ShardReader(stream, shard, settings, {}).next(Math.min(left, 1000));
      const records = recordsOf(read.records, shard.ShardId!, readData, reject).slice(0, left);
      for (const record of records) emit(record);
      left -= records.length;
    }
  } finally {
    stream.close();
  }
}
