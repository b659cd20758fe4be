import { messages } from '../../shared/messages/catalogs/kinesis.ts';
import {
  duration,
  json,
  mustBe,
  optional,
  refine,
  SettingError,
  type SettingValues,
  text,
} from '../../shared/pipeline/settings.ts';
import { accountSettings, endpointSetting } from '../aws/settings.ts';
import { payloadSetting } from '../support/payloads.ts';
import { readTime } from '../support/written-time.ts';

/** A shard allows five reads a second, among all its readers. */
export const MIN_POLL_INTERVAL = 200;
/** An iterator lasts five minutes. */
const MAX_POLL_INTERVAL = 240_000;

export interface KinesisRecord<Data = string> {
  data: Data;
  partitionKey: string;
  /** Shared by the records of one aggregate. */
  sequenceNumber: string;
  /** Its place in its aggregate, or 0. */
  subSequenceNumber: number;
  shardId: string;
  /** When Kinesis took it, in epoch milliseconds. */
  timestamp: number;
}

/** A number is a time, in epoch milliseconds. */
export type InitialPosition = 'latest' | 'trimHorizon' | number;

function readStream(written: string): string {
  const name = written.trim();
  if (/^(arn:aws[\w-]*:kinesis:[\w-]+:\d{12}:stream\/)?[\w.-]{1,128}$/.test(name)) return name;
  return mustBe(messages.streamName, written, messages.streamNameRule);
}

/** AWS's own spellings work too, and Kafka's word for the start. */
function readInitialPosition(raw: unknown): InitialPosition {
  if (typeof raw === 'string' && /^latest$/i.test(raw)) return 'latest';
  if (typeof raw === 'string' && /^(trim[ _]?horizon|earliest)$/i.test(raw)) return 'trimHorizon';
  const forms = messages.positionForms;
  return readTime(raw) ?? mustBe(messages.startPosition, raw, forms);
}

function readPollInterval(interval: number): number {
  if (interval >= MIN_POLL_INTERVAL && interval <= MAX_POLL_INTERVAL) return interval;
  throw new SettingError(messages.pollIntervalRange, messages.writePollInterval);
}

export const kinesisSettings = {
  stream: refine(text({ help: "The stream's name, or its ARN.", example: 'clicks' }), readStream),
  initialPosition: json(
    {
      help: 'Where a new run begins: "latest", "trimHorizon" for the oldest record, or a time such as "2026-01-31T09:00:00Z".',
      default: 'latest',
    },
    readInitialPosition,
  ),
  applicationName: optional(
    text({
      help: 'Keeps the sequence numbers under this name too. A run with no checkpoint of its own starts from them.',
      example: 'my-app',
    }),
  ),
  checkpointInterval: optional(
    duration({
      help: "How often the application's sequence numbers are saved. Without it, every batch interval.",
      example: '10s',
    }),
  ),
  // Not a message: it is the setting's help, which is translated by name.
  format: payloadSetting("How a record's data is read: as UTF-8 text, as JSON, or as bytes."),
  pollInterval: refine(
    duration({ help: 'How often a shard that has no backlog is asked.', default: '1s' }),
    readPollInterval,
  ),
  endpoint: endpointSetting({
    help: "The service's address, if it is not the region's own.",
    example: 'http://localhost:4567',
  }),
  ...accountSettings,
};

export type KinesisSettings = SettingValues<typeof kinesisSettings>;
