import type { Localizable } from '../messages/message.ts';
import type { ConnectionReport, SavedConnection } from '../topics/kafka-connection.ts';
import type { NoArgument } from './no-argument.ts';

export interface BrokerStatus {
  /** `127.0.0.1:PORT` */
  address: string;
  /** False when another Weir process hosts it. */
  owned: boolean;
  /** Why it is not on port 9092. */
  note?: Localizable;
}

export interface RegistryStatus {
  /** `http://127.0.0.1:PORT` */
  address: string;
  /** Why it is not on port 8081. */
  note?: Localizable;
}

/** One version of a subject, as a registry gives it. */
export interface SchemaVersion {
  subject: string;
  version: number;
  id: number;
  schemaType: 'AVRO' | 'PROTOBUF' | 'JSON';
  schema: string;
  references?: { name: string; subject: string; version: number }[];
}

export interface RegisteredSchemas extends RegistryStatus {
  /** By subject, and then oldest first. */
  versions: SchemaVersion[];
}

/** A saved connection by name. Without one, the embedded broker, which the call starts. */
interface InCluster {
  connection?: string;
}

export interface InTopic extends InCluster {
  topic: string;
}

export interface TopicSummary {
  name: string;
  partitions: number;
  /** End offsets less start offsets, over all partitions. */
  records: number;
}

export interface PartitionInfo {
  partition: number;
  /** -1 while there is none, and the offsets are then absent. */
  leader: number;
  replicas: number[];
  isr: number[];
  start?: number;
  end?: number;
}

export interface TopicDetail {
  partitions: PartitionInfo[];
  /** The settings that differ from Kafka's defaults. */
  configs: { name: string; value: string | null }[];
}

export interface GroupInfo {
  groupId: string;
  state: string;
  members: number;
  partitions: { partition: number; committed?: number; end?: number; lag?: number; consumer?: Localizable }[];
}

export interface Position {
  partition: number;
  offset: number;
}

export type ResetTarget =
  | { to: 'earliest' | 'latest' | 'current' }
  | { to: 'offset'; offset: number }
  | { to: 'time'; time: number }
  | { to: 'shift'; by: number };

/** A key or a value. Bytes that are not UTF-8 are given in hexadecimal. */
export interface Field {
  text: string;
  hex: boolean;
  /** The size of the whole field, in bytes. */
  size: number;
  /** True if `text` holds only the beginning of the field. */
  cut: boolean;
  /** Present if `text` is the JSON that this schema of the registry made of the bytes. */
  schema?: { id: number; format: string };
}

/** The formats in which typed JSON can be written by a schema. */
export const SCHEMA_FORMATS = ['avro', 'protobuf', 'json'] as const;
export type SchemaFormat = (typeof SCHEMA_FORMATS)[number];

export interface Message extends Position {
  timestamp: number;
  key: Field | null;
  value: Field | null;
  headers: { name: string; value: Field | null }[];
}

export interface MessageQuery extends InTopic {
  /** Without it, all partitions are read. */
  partition?: number;
  /** Where to start. Pass a page's `older` or `newer` to continue from that page. */
  from: 'earliest' | 'latest' | { offset: number } | { time: number } | Position[];
  direction: 'newer' | 'older';
  /** Only messages whose key, value or headers hold this text, in either case. */
  search?: string;
  limit: number;
  /** Waits a moment for a message when there is no newer one. */
  follow?: boolean;
}

/** A search looks through a bounded amount in one call, so a page may be short although more is to come. */
export interface MessagePage {
  /** Oldest first. Each partition's messages keep their order. */
  messages: Message[];
  older: Position[];
  newer: Position[];
  /** How many offsets lie before and after the page. */
  remaining: { older: number; newer: number };
  /** How many offsets the page covers. */
  scanned: number;
}

export interface TopicCalls {
  /** Null until something has needed the embedded broker. */
  'broker.status'(argument: NoArgument): BrokerStatus | null;
  /** By name, without Kafka's internal topics. */
  'topics.list'(argument: InCluster): TopicSummary[];
  'topics.describe'(argument: InTopic): TopicDetail;
  'topics.create'(argument: InTopic & { partitions: number }): null;
  'topics.delete'(argument: InTopic): null;
  /** Committed messages only. Long keys and values are cut short. */
  'topics.read'(argument: MessageQuery): MessagePage;
  /** One message, with up to a mebibyte of each field. Null when it is no longer kept. */
  'topics.message'(argument: InTopic & Position): Message | null;
  /** Gives where the message landed. With a format, a key or value is JSON for the latest schema of its subject. */
  'topics.produce'(
    argument: InTopic & {
      key: string | null;
      value: string | null;
      headers: [string, string][];
      partition?: number;
      keyFormat?: SchemaFormat;
      valueFormat?: SchemaFormat;
    },
  ): Position | null;
  /** Starts the upload of a file, each line of which becomes a message. It expires after a minute without a part. */
  'topics.startUpload'(argument: InTopic & { keySeparator?: string }): { upload: string };
  /** The file's next part. `notUtf8` counts the lines that were sent as they are although they are not UTF-8. */
  'topics.upload'(argument: { upload: string; base64: string; last: boolean }): { sent: number; notUtf8: number };
  /** The groups that read the topic or have committed to it. */
  'topics.groups'(argument: InTopic): GroupInfo[];
  /** Gives the new offsets, and commits them only with `execute`. Fails while the group has members. */
  'topics.resetGroup'(argument: InTopic & { groupId: string; target: ResetTarget; execute: boolean }): Position[];

  /** The embedded registry's schemas. The call starts it. */
  'schemas.list'(argument: NoArgument): RegisteredSchemas;

  'connections.list'(argument: NoArgument): SavedConnection[];
  /** Adds a connection, or puts it in the place of the one named `replaces`. */
  'connections.save'(argument: { connection: SavedConnection; replaces?: string }): SavedConnection;
  'connections.remove'(argument: { name: string }): null;
  /** Tests a connection, which need not be saved. Fails when a file or a variable that it names is missing. */
  'connections.test'(argument: { connection: SavedConnection }): ConnectionReport;
}

export interface TopicEvents {
  'broker.changed': BrokerStatus;
}
