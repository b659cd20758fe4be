import type { actor } from '../connectors/actor/actor.ts';
import type { dashboard } from '../connectors/dashboard/dashboard.ts';
import type { files } from '../connectors/files/files.ts';
import type { toFiles } from '../connectors/files/to-files.ts';
import type { flume } from '../connectors/flume/flume.ts';
import type { generator } from '../connectors/generator/generator.ts';
import type { toHttp } from '../connectors/http/to-http.ts';
import type { kafka } from '../connectors/kafka/kafka.ts';
import type { kafkaReceiver } from '../connectors/kafka/kafka-receiver.ts';
import type { toKafka } from '../connectors/kafka/to-kafka.ts';
import type { kinesis } from '../connectors/kinesis/kinesis.ts';
import type { lookup } from '../connectors/lookup/lookup.ts';
import type { toPostgres } from '../connectors/postgres/to-postgres.ts';
import type { socket } from '../connectors/socket/socket.ts';
import type { toSqlite } from '../connectors/sqlite/to-sqlite.ts';
import type { twitter } from '../connectors/twitter/twitter.ts';
import type { zeromq } from '../connectors/zeromq/zeromq.ts';
import type { aggregate } from '../operators/no-code/aggregate.ts';
import type { distinct } from '../operators/no-code/distinct.ts';
import type { eventTimeWindow } from '../operators/no-code/event-time-window.ts';
import type { parseCsv, parseJson } from '../operators/no-code/parse.ts';
import type { keyBy } from '../operators/no-code/shape.ts';
import type { extract, grep, splitWords } from '../operators/no-code/text.ts';
import type { top } from '../operators/no-code/top.ts';
import type { where } from '../operators/no-code/where.ts';
import type { ErrorPolicy } from '../shared/pipeline/pipeline.ts';
import type { SettingsSpec, SettingValues } from '../shared/pipeline/settings.ts';

type Written<Value> = Value extends number
  ? number | string
  : Value extends string | boolean
    ? Value
    : Value extends string[]
      ? string | readonly string[]
      : Value extends (...values: never[]) => unknown
        ? Value | string
        : unknown;

/** A node type's settings, as a script writes them. A required one that is missing is refused when the node is added. */
type SettingsOf<Spec extends { settings: SettingsSpec }> = {
  [Name in keyof Spec['settings'] as string extends Name ? never : Name]?:
    | Written<NonNullable<SettingValues<Spec['settings']>[Name]>>
    | { env: string };
} & { onError?: ErrorPolicy };

/** By node type. They follow from the specs, so the library cannot drift from the pipeline file. */
export interface Settings {
  dashboard: SettingsOf<typeof dashboard>;
  toHttp: SettingsOf<typeof toHttp>;
  kafka: SettingsOf<typeof kafka>;
  toKafka: SettingsOf<typeof toKafka>;
  lookup: SettingsOf<typeof lookup>;
  toPostgres: SettingsOf<typeof toPostgres>;
  socket: SettingsOf<typeof socket>;
  toSqlite: SettingsOf<typeof toSqlite>;
  extract: SettingsOf<typeof extract>;
  grep: SettingsOf<typeof grep>;
  splitWords: SettingsOf<typeof splitWords>;
  parseCsv: SettingsOf<typeof parseCsv>;
  parseJson: SettingsOf<typeof parseJson>;
  keyBy: SettingsOf<typeof keyBy>;
  where: SettingsOf<typeof where>;
  aggregate: SettingsOf<typeof aggregate>;
  top: SettingsOf<typeof top>;
  distinct: SettingsOf<typeof distinct>;
  eventTimeWindow: SettingsOf<typeof eventTimeWindow>;
  files: SettingsOf<typeof files>;
  toFiles: SettingsOf<typeof toFiles>;
  generator: SettingsOf<typeof generator>;
  actor: SettingsOf<typeof actor>;
  kafkaReceiver: SettingsOf<typeof kafkaReceiver>;
  flume: SettingsOf<typeof flume>;
  kinesis: SettingsOf<typeof kinesis>;
  zeromq: SettingsOf<typeof zeromq>;
  twitter: SettingsOf<typeof twitter>;
}
