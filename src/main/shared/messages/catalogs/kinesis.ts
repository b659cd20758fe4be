import { defineMessages } from '../catalog.ts';

/** The `kinesis` source. */
export const messages = defineMessages('kinesis', {
  streamName: ["a stream's name or ARN", '数据流的名称或 ARN'],
  streamNameRule: [
    'A name has up to 128 letters, digits, dots, dashes and underscores.',
    '名称最多 128 个字符，只能含字母、数字、点、连字符和下划线。',
  ],
  positionForms: [
    'Use "latest", "trimHorizon", or a time like "2026-01-31T09:00:00Z".',
    '请使用 "latest"、"trimHorizon"，或 "2026-01-31T09:00:00Z" 这样的时间。',
  ],
  startPosition: ['a place to start', '起始位置'],
  pollIntervalRange: ['must be from 200ms to 4m.', '必须在 200ms 到 4m 之间。'],
  writePollInterval: ['Write it like "1s".', '请写成 "1s" 这样的形式。'],
  beingCreated: ['the stream "{stream}" is being created.', '数据流“{stream}”正在创建。'],
  beingDeleted: ['the stream "{stream}" is being deleted.', '数据流“{stream}”正在删除。'],
  streamMissing: [
    '{service} has no stream named "{stream}" in {region}. Create it, or check "stream" and "region".',
    '{service} 在 {region} 中没有名为“{stream}”的数据流。请创建它，或检查“stream”和“region”。',
  ],
  iteratorExpired: ['a shard iterator has expired.', '分片迭代器已过期。'],
  readStream: ['read "{stream}"', '读取“{stream}”'],
  streamFound: [
    'The stream "{stream}" has {shards} open {shards|shard|shards}, and keeps records for {retention}.',
    '数据流“{stream}”有 {shards} 个开放的分片，记录保留 {retention}。',
  ],
  checkpointIntervalUnused: [
    '"checkpointInterval" has no effect without "applicationName": the node\'s own place is saved after every read.',
    '未设置“applicationName”时，“checkpointInterval”不起作用：节点自己的位置在每次读取后都会保存。',
  ],
  removeOrSetApplication: ['Remove it, or set "applicationName".', '请将其删除，或设置“applicationName”。'],
  aggregateDamaged: ['an aggregated record is damaged: {fault}.', '一条聚合记录已损坏：{fault}。'],
  truncated: ['it is cut short', '内容不完整'],
  unendedNumber: ['a number has no end', '有一个数字没有结尾'],
  unknownFieldType: ['a field is of no known type', '有一个字段的类型未知'],
  noPartitionKey: ['a record has no partition key', '有一条记录没有分区键'],
  noData: ['a record has no data', '有一条记录没有数据'],
  fileDamaged: ['it is damaged', '文件已损坏'],
  positionsUnreadable: [
    'cannot read the sequence numbers in {file}: {cause}. Remove it to begin at "initialPosition".',
    '无法读取 {file} 中的序列号：{cause}。删除该文件即可从“initialPosition”开始。',
  ],
  resumingApplication: [
    'goes on from where the application "{applicationName}" left off.',
    '将从应用“{applicationName}”上次停下的位置继续。',
  ],
  streamRecreated: [
    'the stream was deleted and made again. The new one is read from its start.',
    '数据流已被删除并重新创建，将从头读取新的数据流。',
  ],
  statusThrottled: [
    'Kinesis is throttling {throttled} of {shards} {shards|shard|shards} of {stream}',
    '{stream} 的 {shards} 个分片中有 {throttled} 个正被 Kinesis 限流',
  ],
  statusReading: ['Reading {shards} {shards|shard|shards} of {stream}', '正在读取 {stream} 的 {shards} 个分片'],
  statusBehind: [
    'Reading {shards} {shards|shard|shards} of {stream}, {lag} behind',
    '正在读取 {stream} 的 {shards} 个分片，落后 {lag}',
  ],
  mayHaveExpired: [
    'the stream keeps records for {retention}, and was last read up to {time}. Some may have expired unread. It goes on from the oldest that is left.',
    '数据流的记录保留 {retention}，而上次只读到 {time}。部分记录可能未经读取就已过期。将从现存最早的记录继续。',
  ],
  statusWaiting: ['Waiting for {time}', '正在等待，将于 {time} 开始'],
});
