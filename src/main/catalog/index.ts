import { actor } from '../connectors/actor/actor.ts';
import { dashboard } from '../connectors/dashboard/dashboard.ts';
import { files } from '../connectors/files/files.ts';
import { toFiles } from '../connectors/files/to-files.ts';
import { flume } from '../connectors/flume/flume.ts';
import { foreachPartition } from '../connectors/foreach/foreach-partition.ts';
import { generator } from '../connectors/generator/generator.ts';
import { hostReceiver } from '../connectors/host-receiver/host-receiver.ts';
import { toHttp } from '../connectors/http/to-http.ts';
import { kafka } from '../connectors/kafka/kafka.ts';
import { kafkaReceiver } from '../connectors/kafka/kafka-receiver.ts';
import { toKafka } from '../connectors/kafka/to-kafka.ts';
import { kinesis } from '../connectors/kinesis/kinesis.ts';
import { lookup } from '../connectors/lookup/lookup.ts';
import { toPostgres } from '../connectors/postgres/to-postgres.ts';
import { print } from '../connectors/print/print.ts';
import { queue } from '../connectors/queue/queue.ts';
import { receiver } from '../connectors/receiver/receiver.ts';
import { foreachRDD } from '../connectors/script/foreach-rdd.ts';
import { scriptQueue } from '../connectors/script/script-queue.ts';
import { socket } from '../connectors/socket/socket.ts';
import { toSqlite } from '../connectors/sqlite/to-sqlite.ts';
import { twitter } from '../connectors/twitter/twitter.ts';
import { zeromq } from '../connectors/zeromq/zeromq.ts';
import { type AnySpec, type Catalog, inputRange } from '../contracts/plan.ts';
import type { ReceiverSpec } from '../contracts/receiver-spec.ts';
import { asSource } from '../engine/receivers/as-source.ts';
import { combineByKey, countByValue, groupByKey, reduceByKey } from '../operators/by-key.ts';
import { cogroup, fullOuterJoin, join, leftOuterJoin, rightOuterJoin } from '../operators/joins.ts';
import { mapWithState } from '../operators/map-with-state.ts';
import { aggregate } from '../operators/no-code/aggregate.ts';
import { distinct } from '../operators/no-code/distinct.ts';
import { eventTimeWindow } from '../operators/no-code/event-time-window.ts';
import { parseCsv, parseJson } from '../operators/no-code/parse.ts';
import { keyBy, select } from '../operators/no-code/shape.ts';
import { extract, grep, splitWords } from '../operators/no-code/text.ts';
import { top } from '../operators/no-code/top.ts';
import { where } from '../operators/no-code/where.ts';
import { glom, mapPartitions, repartition } from '../operators/partitions.ts';
import { filter, flatMap, flatMapValues, map, mapValues, union } from '../operators/per-record.ts';
import { updateStateByKey } from '../operators/update-state-by-key.ts';
import { count, reduce, transform, transformWith } from '../operators/whole-batch.ts';
import {
  countByValueAndWindow,
  countByWindow,
  groupByKeyAndWindow,
  reduceByKeyAndWindow,
  reduceByWindow,
  window,
} from '../operators/windows.ts';
import type { NodeInfo, NodeRole } from '../shared/pipeline/node-info.ts';

/** Every thread loads this list, so a spec imports a heavy library only inside the function that uses it. */
const declared: (AnySpec | ReceiverSpec)[] = [
  // Sources
  queue,
  socket,
  files,
  kafka,
  generator,
  receiver,
  actor,
  kafkaReceiver,
  flume,
  kinesis,
  zeromq,
  twitter,
  scriptQueue,
  hostReceiver,
  // Spark's transformations
  map,
  flatMap,
  filter,
  mapValues,
  flatMapValues,
  mapPartitions,
  glom,
  repartition,
  union,
  count,
  reduce,
  countByValue,
  reduceByKey,
  groupByKey,
  combineByKey,
  transform,
  transformWith,
  join,
  leftOuterJoin,
  rightOuterJoin,
  fullOuterJoin,
  cogroup,
  window,
  countByWindow,
  reduceByWindow,
  countByValueAndWindow,
  reduceByKeyAndWindow,
  groupByKeyAndWindow,
  updateStateByKey,
  mapWithState,
  // Transformations that need no code
  splitWords,
  grep,
  parseJson,
  parseCsv,
  extract,
  select,
  where,
  keyBy,
  aggregate,
  top,
  distinct,
  eventTimeWindow,
  lookup,
  // Outputs
  print,
  dashboard,
  foreachRDD,
  toFiles,
  toKafka,
  toSqlite,
  toPostgres,
  toHttp,
  foreachPartition,
];

const specs: AnySpec[] = declared.map((spec) => (spec.kind === 'receiver' ? asSource(spec) : spec));

export const catalog: Catalog = new Map(specs.map((spec) => [spec.type, spec]));

const ROLES: Record<AnySpec['kind'], NodeRole> = {
  source: 'source',
  narrow: 'transformation',
  wide: 'transformation',
  sink: 'output',
};

export function describeCatalog(): NodeInfo[] {
  return specs.map((spec) => {
    const settings = Object.entries(spec.settings).map(([name, { info }]) => [name, info] as const);
    const required = settings.filter(([, info]) => info.required);
    return {
      type: spec.type,
      role: ROLES[spec.kind],
      summary: spec.summary,
      details: spec.details,
      settings: Object.fromEntries(settings),
      example: spec.example ?? Object.fromEntries(required.map(([name, info]) => [name, info.example])),
      samples: spec.kind !== 'source' ? undefined : spec.selfContained ? 'own' : spec.peek && 'peek',
      inputs: inputRange(spec),
      defaultOnError: spec.defaultOnError ?? 'fail',
      diverts: spec.kind === 'wide' ? spec.diverts : undefined,
      scriptOnly: spec.scriptOnly,
      testable: 'testConnection' in spec || undefined,
    };
  });
}
