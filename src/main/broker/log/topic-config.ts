import { KafkaError } from '../wire/errors.ts';

/** What was set on a topic, by Kafka's names. */
export type Settings = Record<string, string>;

interface Definition {
  default: string;
  expected: string;
  accepts(value: string): boolean;
}

const LONG_MAX = '9223372036854775807';
const WEEK_MS = '604800000';

// Not a message: `expected` is part of a wire error, which any Kafka client may read.
function integerFrom(initial: string, min: number): Definition {
  const accepts = (value: string): boolean => /^-?\d{1,19}$/.test(value) && Number(value) >= min;
  return { default: initial, expected: `a integerFrom number from ${min}`, accepts };
}

/** The first choice is the default. */
function oneOf(...choices: [string, ...string[]]): Definition {
  return { default: choices[0], expected: choices.join(' or '), accepts: (value) => choices.includes(value) };
}

// Not a message: `expected` is part of a wire error, which any Kafka client may read.
export const DEFINITIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries({
    'cleanup.policy': {
      default: 'delete',
      expected: 'delete, compact or both',
      accepts: (value: string) => /^(delete|compact)(\s*,\s*(delete|compact))?$/.test(value),
    },
    'flush.messages': integerFrom(LONG_MAX, 1),
    'max.message.bytes': integerFrom('1048588', 0),
    'message.timestamp.type': oneOf('CreateTime', 'LogAppendTime'),
    'retention.bytes': integerFrom('-1', -1),
    'retention.ms': integerFrom(WEEK_MS, -1),
    'segment.bytes': integerFrom('134217728', 1024),
    'segment.ms': integerFrom(WEEK_MS, 1),

    // These are kept and shown, so that programs which set them run, and have no effect.
    'compression.type': oneOf('producer', 'uncompressed', 'gzip', 'snappy', 'lz4', 'zstd'),
    'delete.retention.ms': integerFrom('86400000', 0),
    'file.delete.delay.ms': integerFrom('60000', 0),
    'flush.ms': integerFrom(LONG_MAX, 0),
    'index.interval.bytes': integerFrom('4096', 0),
    'max.compaction.lag.ms': integerFrom(LONG_MAX, 1),
    'message.timestamp.after.max.ms': integerFrom(LONG_MAX, 0),
    'message.timestamp.before.max.ms': integerFrom(LONG_MAX, 0),
    'min.cleanable.dirty.ratio': {
      default: '0.5',
      expected: 'a number from 0 to 1',
      accepts: (value: string) => value !== '' && Number(value) >= 0 && Number(value) <= 1,
    },
    'min.compaction.lag.ms': integerFrom('0', 0),
    'min.insync.replicas': integerFrom('1', 1),
    preallocate: oneOf('false', 'true'),
    'segment.index.bytes': integerFrom('10485760', 4),
    'segment.jitter.ms': integerFrom('0', 0),
    'unclean.leader.election.enable': oneOf('false', 'true'),
  }),
);

export function definitionOf(name: string): Definition {
  const definition = DEFINITIONS.get(name);
  if (!definition) throw new KafkaError('INVALID_CONFIG', `Unknown topic config name: ${name}`);
  return definition;
}

export function checkSettings(entries: Iterable<{ name: string; value: string | null }>): Settings {
  const settings: Settings = {};
  for (const entry of entries) {
    const { accepts, expected } = definitionOf(entry.name);
    const value = entry.value?.trim();
    if (value === undefined || !accepts(value)) {
      throw new KafkaError(
        'INVALID_CONFIG',
        `Invalid value ${entry.value} for configuration ${entry.name}: expected ${expected}`,
      );
    }
    settings[entry.name] = value;
  }
  return settings;
}

export interface LogConfig {
  maxBatchBytes: number;
  /** After how many records a partition waits for the disk. Infinity leaves that to the system. */
  flushMessages: number;
  logAppendTime: boolean;
  requiresKeys: boolean;
  segmentBytes: number;
  segmentMs: number;
  retentionBytes: number;
  retentionMs: number;
  /**
   * Kafka counts age from records' timestamps, and so deletes replayed history within minutes. Here only a topic
   * that sets `retention.ms` does; the default week counts from the time of writing.
   */
  agesByTimestamp: boolean;
}

export function logConfigOf(settings: Settings): LogConfig {
  const text = (name: string): string => settings[name] ?? definitionOf(name).default;
  const deletes = text('cleanup.policy').includes('delete');
  const limit = (name: string): number => (deletes && Number(text(name)) >= 0 ? Number(text(name)) : Infinity);
  return {
    maxBatchBytes: Number(text('max.message.bytes')),
    flushMessages: text('flush.messages') === LONG_MAX ? Infinity : Number(text('flush.messages')),
    logAppendTime: text('message.timestamp.type') === 'LogAppendTime',
    requiresKeys: text('cleanup.policy').includes('compact'),
    segmentBytes: Math.min(Number(text('segment.bytes')), 2 ** 30),
    segmentMs: Number(text('segment.ms')),
    retentionBytes: limit('retention.bytes'),
    retentionMs: limit('retention.ms'),
    agesByTimestamp: 'retention.ms' in settings,
  };
}
