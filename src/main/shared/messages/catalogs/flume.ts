import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('flume', {
  hostPortAddresses: ['addresses, each as host:port', 'host:port 形式的地址'],
  writeAddresses: ['Write it like ["localhost:41415"].', '请写成 ["localhost:41415"] 这样的形式。'],
  atMostAddresses: ['at most {count} addresses', '至多 {count} 个地址'],
  splitAddresses: ['Share them out among nodes, and join those by union.', '请把它们分给多个节点，再用 union 合并。'],
  addressesInPushMode: [
    '"addresses" are sinks to pull from, and "mode" is push.',
    '"addresses" 是要拉取的 sink，但 "mode" 是 push。',
  ],
  setPullMode: ['Set "mode": "pull".', '请设置 "mode": "pull"。'],
  portAndAddresses: [
    '"port" and "addresses" each say where to pull from.',
    '"port" 和 "addresses" 都指定了从哪里拉取。',
  ],
  keepOne: ['Keep one of them.', '请只保留其中一个。'],
  portMissing: ['"port" is missing.', '缺少 "port"。'],
  giveSinkPort: [
    'Give the port of the agent\'s sink, as in "port": 41414.',
    '请填写 agent 的 sink 所用的端口，例如 "port": 41414。',
  ],
  pullPortZero: ['"port" is 0, which names no sink to pull from.', '"port" 是 0，没有指定可供拉取的 sink。'],
  giveSparkSinkPort: ["Give the SparkSink's port.", '请填写 SparkSink 的端口。'],
  switchToFreePort: [
    "use port {port}, which is free, here and in the agent's sink",
    '在这里和 agent 的 sink 中都改用空闲的端口 {port}',
  ],

  polling: ['Polling {address}', '正在从 {address} 拉取'],
  sinksAnswer: ["Spark's sink answers at {addresses}.", '{addresses} 上的 SparkSink 响应正常。'],
  startAgent: [
    'Start the Flume agent, or check the hostname and port of its SparkSink.',
    '请启动 Flume agent，或检查其 SparkSink 的主机名和端口。',
  ],
  startAvroSource: [
    'Run a pipeline with a "flume" node, or an agent with an Avro source.',
    '请运行带有 "flume" 节点的管道，或带有 Avro source 的 agent。',
  ],
  pollFailed: ['{address} gave no events, and said {reason}.', '{address} 没有给出事件，并返回了 {reason}。'],
  pushNotAccepted: ['{address} answered {status}.', '{address} 返回了 {status}。'],
  eventsNotStored: ['events could not be stored, and stay with their agent', '事件未能存储，仍保留在 agent 中'],

  pushProtocolAdvice: [
    'Events are pushed from a sink of type avro, to a "flume" node or an Avro source.',
    '事件应由 avro 类型的 sink 推送到 "flume" 节点或 Avro source。',
  ],
  pullProtocolAdvice: [
    'Name the port of a sink of type org.apache.spark.streaming.flume.sink.SparkSink.',
    '请指定 org.apache.spark.streaming.flume.sink.SparkSink 类型的 sink 的端口。',
  ],
  wrongProtocol: [
    'it speaks {theirs}, and not "{own}". {advice}',
    '对方使用的协议是 {theirs}，而不是 "{own}"。{advice}',
  ],
  unreadableProtocol: [
    'it speaks a protocol that cannot be read, and not "{own}". {advice}',
    '对方使用的协议无法识别，不是 "{own}"。{advice}',
  ],
  handshakeTimedOut: ["{address} did not answer Avro's handshake. {advice}", '{address} 没有响应 Avro 握手。{advice}'],
  handshakeRefused: ['it refused the handshake. {advice}', '对方拒绝了握手。{advice}'],
  callRefused: ['it refused {name}: {reason}', '对方拒绝了 {name}：{reason}'],
  tooManyItems: [
    'a message has over {count} events and headers. Lower the batch size.',
    '一条消息中的事件和消息头超过了 {count} 个。请减小批量大小。',
  ],
  messageTooLarge: [
    'a message is over {bytes} bytes. Lower the batch size, or raise "maxMessageBytes".',
    '一条消息超过了 {bytes} 字节。请减小批量大小，或调大 "maxMessageBytes"。',
  ],

  malformed: [
    'what it sent is not plain or deflated Avro RPC: {fault}.',
    '对方发来的不是未压缩或经 deflate 压缩的 Avro RPC：{fault}。',
  ],
  truncated: ['a message ends too soon', '消息过早结束'],
  trailingBytes: ['a message goes on after its end', '消息结束后还有多余的内容'],
  numberTooLong: ['a number is too long', '数字过长'],
  lengthOutOfRange: ['a length reaches outside its message', '长度超出了所在消息的范围'],
  choiceOutOfRange: ['a choice is out of range', '枚举或联合类型的序号越界'],
  badBufferCount: ['a frame claims {count} buffers', '一个帧声称含有 {count} 个缓冲区'],
  negativeLength: ['a buffer has a negative length', '缓冲区的长度为负数'],
  badCompression: ['its compressed stream is damaged', '压缩流已损坏'],
  unknownCall: ['there is no call named {name}', '没有名为 {name} 的调用'],
  unexpectedReply: ['a reply belongs to no call', '响应不对应任何调用'],
});
