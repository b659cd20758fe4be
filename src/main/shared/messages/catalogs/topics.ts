import { defineMessages } from '../catalog.ts';

/** The Topics view, and the parts that it shares with the Kafka console tools. */
export const messages = defineMessages('topics', {
  schemasNotListed: ['The schemas cannot be listed: {reason}', '无法列出模式：{reason}'],
  closing: ['Weir is closing.', 'Weir 正在关闭。'],
  connectionExists: [
    'There is already a connection named "{name}". Choose another name.',
    '已有名为“{name}”的连接。请换一个名称。',
  ],
  onlyOnePartition: [
    'Topic "{topic}" has only partition 0. Choose among those, or add partitions.',
    '主题“{topic}”只有分区 0。请选择该分区，或增加分区。',
  ],
  onlyPartitions: [
    'Topic "{topic}" has only the partitions 0 to {last}. Choose among those, or add partitions.',
    '主题“{topic}”只有分区 0 到 {last}。请从中选择，或增加分区。',
  ],

  // Consumer groups.
  consumerOnHost: ['{clientId} on {host}', '{clientId}（位于 {host}）'],
  groupActive: [
    "Assignments can only be reset if the group '{groupId}' is inactive, but the current state is {state}. Stop its consumers first.",
    '只有消费者组“{groupId}”不活动时才能重置偏移量，而它当前的状态是 {state}。请先停止它的消费者。',
  ],
  noOffsetToShift: [
    'Cannot shift offset for partition {partition} since there is no current committed offset. Reset it to an offset or a time.',
    '分区 {partition} 没有已提交的偏移量，无法前移或后移。请把它重置到某个偏移量或时间。',
  ],

  // Sending lines to a topic.
  uploadEnded: ['This upload has ended. Send the file again.', '此次上传已结束。请重新发送文件。'],
  lineTooLong: [
    'Line {line} is over {limit} MiB, and nothing from there on was sent. Split it into shorter lines.',
    '第 {line} 行超过 {limit} MiB，从该行起的内容均未发送。请把它拆成较短的行。',
  ],
  noKeySeparator: [
    'No key separator found on line number {line}: {text}. Add {separator} to it, or choose another key separator.',
    '第 {line} 行没有键分隔符：{text}。请在该行加上分隔符（{separator}），或改用其他键分隔符。',
  ],
  noHeadersDelimiter: [
    'No headers delimiter found on line number {line}: {text}. Add {separator} to it, or choose another headers delimiter.',
    '第 {line} 行没有消息头结束符：{text}。请在该行加上分隔符（{separator}），或改用其他消息头结束符。',
  ],
  noHeaderKeySeparator: [
    'No header key separator found on line number {line}: {text}. Add {separator} to it, or choose another header key separator.',
    '第 {line} 行没有消息头键分隔符：{text}。请在该行加上分隔符（{separator}），或改用其他消息头键分隔符。',
  ],
  tab: ['a tab', '制表符'],
  sendInterrupted: [
    '{reason} The input from line {line} on was not sent, or only in part.',
    '{reason}从第 {line} 行起的输入未发送，或只发送了一部分。',
  ],
  notFramed: ['the message does not start with a zero byte and a schema id', '消息不是以一个零字节和模式 ID 开头'],
  tooManyUnknownIds: [
    'the messages name over {most} schemas that the registry does not have, so it is asked for no more',
    '这些消息引用了超过 {most} 个注册表中没有的模式，因此不再向它查询',
  ],
  keyNotJson: ['The key is not JSON: {reason}.', '键不是 JSON：{reason}。'],
  valueNotJson: ['The value is not JSON: {reason}.', '值不是 JSON：{reason}。'],
  schemasOnlyEmbedded: [
    'Here a message can have a schema only on the embedded broker. For another cluster, use kafka-console-producer.',
    '在这里，只有内置 Broker 上的消息可以使用模式。对于其他集群，请使用 kafka-console-producer。',
  ],
  nothingSent: ['Nothing was sent.', '未发送任何内容。'],
  earlierLinesSent: ['Only the lines before it were sent.', '只发送了它之前的行。'],
  badLine: ['Line {line}: {reason}', '第 {line} 行：{reason}'],
});
