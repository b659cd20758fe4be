import { InvalidArgumentError } from 'commander';
import { parse } from 'csv-parse/sync';
import { type KafkaClient, partitionsOf } from '../../../connectors/kafka/client/client.ts';
import { commitOffsets, groupOffsets } from '../../../connectors/kafka/client/groups.ts';
import {
  byPartitionName,
  comparePartitions,
  type PartitionOffset,
  partitionName,
  type TopicPartition,
} from '../../../connectors/kafka/client/partitions.ts';
import { describeTopic } from '../../../connectors/kafka/client/topics.ts';
import { boundsOf, clamp } from '../../../services/topics/bounds.ts';
import { planReset, requireInactive } from '../../../services/topics/groups.ts';
import { noSuchPartition } from '../../../services/topics/topic-writer.ts';
import type { ResetTarget } from '../../../shared/contract/topics.ts';
import { InputError } from '../../../shared/errors.ts';
import { quote } from '../../../shared/pipeline/settings.ts';
import type { Terminal } from '../../command.ts';
import { resetTable } from './group-tables.ts';
import { oneOf, readText } from './options.ts';

/** The lines that --export prints, also after a spreadsheet has saved them. */
const PLAN_FORMAT = { delimiter: [',', ';', '\t'], trim: true };

export interface ResetOptions {
  topic?: string[];
  allTopics?: true;
  toEarliest?: true;
  toLatest?: true;
  toCurrent?: true;
  toOffset?: number;
  shiftBy?: number;
  toDatetime?: number;
  byDuration?: number;
  fromFile?: string;
  execute?: true;
  dryRun?: true;
  export?: true;
}

type PlannedOffset = PartitionOffset & { groupId?: string };

/** As in Kafka's tool, a time without a zone is UTC. */
export function parseDatetime(text: string): number {
  const [, day, clock, zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?)(Z|[+-]\d\d(?::?\d\d)?)?$/.exec(text) ?? [];
  const time = Date.parse(`${day}T${clock}${zone.replace(/^([+-]\d\d):?(\d\d)?$/, (_, h, m = '00') => `${h}:${m}`)}`);
  // Date.parse takes the 31st of any month.
  if (!Number.isNaN(time) && new Date(day!).toISOString().startsWith(day!)) return time;
  throw new InvalidArgumentError('Write it like 2025-01-31T14:30:00.000, in UTC or with a zone such as +01:00.');
}

export function parseIsoDuration(text: string): number {
  const parts = /^P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/i.exec(text);
  if (!parts) throw new InvalidArgumentError('Write it like PT30M, PT1H30M or P2D.');
  return Math.round(
    [86_400_000, 3_600_000, 60_000, 1000].reduce((sum, unit, at) => sum + unit * +(parts[at + 1] ?? 0), 0),
  );
}

async function requireExisting(client: KafkaClient, partitions: TopicPartition[]): Promise<void> {
  for (const topic of new Set(partitions.map((each) => each.topic))) {
    const { length } = (await describeTopic(client, topic)).partitions;
    if (partitions.some((each) => each.topic === topic && each.partition >= length))
      throw noSuchPartition(topic, length);
  }
}

/** Each of `written` is `topic`, or `topic:0,1`. */
export async function partitionsNamed(client: KafkaClient, written: string[]): Promise<TopicPartition[]> {
  const partitions: TopicPartition[] = [];
  for (const each of written) {
    const [, topic, numbers] = /^([^:]+)(?::(\d+(?:,\d+)*))?$/.exec(each) ?? [];
    if (!topic) throw new InputError(`--topic ${each} is not understood. Write it like orders, or orders:0,1.`);
    const named = numbers?.split(',').map((number) => ({ topic, partition: Number(number) }));
    partitions.push(...(named ?? partitionsOf([await describeTopic(client, topic)])));
  }
  await requireExisting(client, partitions);
  return [...byPartitionName(partitions).values()].sort(comparePartitions);
}

/** A line that is not CSV is one field. */
function fieldsOf(line: string): string[] {
  try {
    return parse(line, PLAN_FORMAT)[0] ?? [];
  } catch {
    return [line];
  }
}

function readPlan(path: string, cwd: string): PlannedOffset[] {
  const lines = readText(path, '--from-file', cwd).split(/\r\n|\n|\r/);
  const plan = lines.flatMap((line, at) => {
    const fields = fieldsOf(line);
    while (fields.at(-1) === '') fields.pop();
    if (fields.length === 0) return [];
    const [offset = '', partition = '', topic, groupId, surplus] = fields.reverse();
    if (topic && surplus === undefined && /^\d{1,9}$/.test(partition) && /^\d{1,15}$/.test(offset)) {
      return [{ groupId: groupId || undefined, topic, partition: Number(partition), offset: Number(offset) }];
    }
    throw new InputError(
      `${path}: line ${at + 1} is ${quote(line)}. Write topic,partition,offset or group,topic,partition,offset.`,
    );
  });
  if (plan.length === 0) throw new InputError(`${path} has no offsets. --export prints lines to start from.`);
  return plan;
}

/** Checks the options, and gives the target or the file's offsets. It needs no broker. */
export function chooseReset(options: ResetOptions, cwd: string): ResetTarget | PlannedOffset[] {
  const { toOffset, shiftBy, toDatetime, byDuration, fromFile } = options;
  const targets: Record<string, ResetTarget | string | undefined> = {
    '--to-earliest': options.toEarliest && { to: 'earliest' },
    '--to-latest': options.toLatest && { to: 'latest' },
    '--to-current': options.toCurrent && { to: 'current' },
    '--to-offset': toOffset === undefined ? undefined : { to: 'offset', offset: toOffset },
    '--shift-by': shiftBy === undefined ? undefined : { to: 'shift', by: shiftBy },
    '--to-datetime': toDatetime === undefined ? undefined : { to: 'time', time: toDatetime },
    '--by-duration': byDuration === undefined ? undefined : { to: 'time', time: Date.now() - byDuration },
    '--from-file': fromFile,
  };
  const target = targets[oneOf(targets, 'where to reset to')]!;
  if (typeof target === 'string') return readPlan(target, cwd);
  oneOf({ '--topic': options.topic, '--all-topics': options.allTopics }, 'what to reset');
  return target;
}

async function planFor(
  client: KafkaClient,
  groupId: string,
  target: ResetTarget | PlannedOffset[],
  topics: string[] | undefined,
): Promise<PartitionOffset[]> {
  if (Array.isArray(target)) {
    const own = target.filter((each) => (each.groupId ?? groupId) === groupId);
    const wanted = [...byPartitionName(own).values()].sort(comparePartitions);
    await requireExisting(client, wanted);
    const bounds = await boundsOf(client, wanted);
    return wanted.map((each, at) => ({ ...each, offset: clamp(each.offset, bounds[at]!) }));
  }
  if (topics) return planReset(client, groupId, await partitionsNamed(client, topics), target);
  const existing = byPartitionName(partitionsOf((await client.metadata()).topics));
  const committed = (await groupOffsets(client, groupId)).filter((each) => existing.has(partitionName(each)));
  return planReset(client, groupId, committed, target);
}

function csvField(text: string): string {
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Every group is checked and planned before any is changed. */
export async function resetOffsets(
  client: KafkaClient,
  groupIds: string[],
  target: ResetTarget | PlannedOffset[],
  options: ResetOptions,
  terminal: Terminal,
): Promise<void> {
  const plans = new Map<string, PartitionOffset[]>();
  for (const groupId of groupIds) {
    await requireInactive(client, groupId);
    const offsets = await planFor(client, groupId, target, options.topic);
    if (offsets.length === 0) terminal.err(`Note: there are no offsets to reset for group '${groupId}'.\n`);
    plans.set(groupId, offsets);
  }
  if (options.execute) for (const [groupId, offsets] of plans) await commitOffsets(client, groupId, offsets);
  else if (!options.dryRun) terminal.err('WARN: No action will be performed as the --execute option is missing.\n');

  const rows = [...plans].flatMap(([groupId, offsets]) => offsets.map((each) => ({ ...each, groupId })));
  const csv = rows.map(({ groupId, topic, partition, offset }) => {
    return `${groupIds.length > 1 ? `${csvField(groupId)},` : ''}${topic},${partition},${offset}\n`;
  });
  await terminal.out(options.export ? `${csv.join('')}\n` : resetTable(rows));
}
