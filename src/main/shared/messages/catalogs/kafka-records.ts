import { defineMessages } from '../catalog.ts';

/** Record batches that cannot be read. The Chinese says 消息批次, since 批次 alone is a pipeline's batch. */
export const messages = defineMessages('kafka-records', {
  oldFormat: [
    'the batch at offset {offset} is in message format {magic}. Only format 2, of Kafka 0.11 and later, is read.',
    '偏移量 {offset} 处的消息批次使用消息格式 {magic}。只能读取 Kafka 0.11 及更高版本的格式 2。',
  ],
  shorterThanHeader: [
    'the batch at offset {offset} is shorter than its header.',
    '偏移量 {offset} 处的消息批次比它的头部还短。',
  ],
  badChecksum: [
    'the batch at offset {offset} does not match its checksum.',
    '偏移量 {offset} 处的消息批次与其校验和不符。',
  ],
  unknownCompression: [
    'the batch at offset {offset} uses compression {codec}, which Kafka does not define.',
    '偏移量 {offset} 处的消息批次使用了 Kafka 未定义的压缩类型 {codec}。',
  ],
  surplusBytes: [
    'the batch at offset {offset} holds more than the records it counts.',
    '偏移量 {offset} 处的消息批次的内容多于它声明的记录数。',
  ],
  truncatedRecord: [
    'the batch at offset {offset} ends in the middle of a record.',
    '偏移量 {offset} 处的消息批次在一条记录的中间结束。',
  ],
  unnamedHeader: [
    'the batch at offset {offset} has a header without a name.',
    '偏移量 {offset} 处的消息批次含有没有名称的消息头。',
  ],
  wrongRecordLength: [
    'the batch at offset {offset} has a record of the wrong length.',
    '偏移量 {offset} 处的消息批次含有长度不正确的记录。',
  ],
  fieldOverrun: [
    'the batch at offset {offset} has a field that runs past its record.',
    '偏移量 {offset} 处的消息批次含有超出所在记录的字段。',
  ],
  truncatedNumber: [
    'the batch at offset {offset} ends in the middle of a number.',
    '偏移量 {offset} 处的消息批次在一个数字的中间结束。',
  ],
  zstdUnavailable: [
    'zstd needs Node 22.15 or later, and this is {version}. Use another compression.',
    'zstd 需要 Node 22.15 或更高版本，而当前版本是 {version}。请改用其他压缩方式。',
  ],
  notLz4Frame: ['not an LZ4 frame', '不是 LZ4 帧'],
  badCompressedData: [
    'a batch is not valid {compression}: {reason}.',
    '消息批次不是有效的 {compression} 数据：{reason}。',
  ],
  unpacksTooLarge: [
    'a {compression} batch unpacks to more than {limit} bytes. Produce smaller batches.',
    '一个 {compression} 消息批次解压后超过 {limit} 字节。请生产更小的批次。',
  ],
});
