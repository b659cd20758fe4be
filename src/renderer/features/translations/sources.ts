import { AWS, REMOTE_FILES } from './remote.ts';
import type { NodeTexts } from './table.ts';

export const CLUSTER = {
  brokers: 'Broker 地址，格式为 host:port。未设置此项和 connection 时使用内置 Broker。',
  connection: '已保存的连接名称，用于需要 TLS 或认证的集群。',
  partitions: '主题不存在时，以此分区数创建。',
};

export const CSV = {
  delimiter: '用于 CSV：单元格之间的分隔符。不设置则自动识别逗号、分号、制表符或竖线。',
  columns: '用于没有表头的 CSV：各列的名称。与 headerLine 同用时替换表头。',
  headerLine: '用于 CSV：表头所在的行。不设置则自动跳过表头上方的标题。',
};

export const SCHEMAS = {
  registry: '模式注册表（Schema Registry）的地址。默认使用内置注册表。',
  registryUser: '注册表的用户名或 API 密钥。',
  registryPassword: '注册表的密码或 API 密文。',
  registryCa: 'PEM 文件，内含签发注册表证书的颁发机构。',
  keySchema: '键的 Avro、Protobuf 或 JSON 模式文件。',
  valueSchema: '值的 Avro、Protobuf 或 JSON 模式文件。',
  keyMessage: '键的 Protobuf 消息类型，在它不是模式中的第一个时指定。',
  valueMessage: '值的 Protobuf 消息类型，在它不是模式中的第一个时指定。',
  framed: '带模式的消息是否以该模式在注册表中的 ID 开头。',
};

const KAFKA = {
  ...CLUSTER,
  ...SCHEMAS,
  unwrap: '从 Kafka Connect 的信封中取出 payload，或从 Debezium 的变更事件中取出数据行。',
  keyFormat: '键的读取方式。text 按 UTF-8 解码，bytes 得到 Buffer。',
  valueFormat: '值的读取方式。墓碑消息在任何格式下都是 null。',
  onLostOffsets: '下一个偏移量已不存在时（例如过了保留期，或主题被重建）如何处理。',
};

const encoding = '文本的编码。字节顺序标记（BOM）优先于此设置。';
export const SOURCES: NodeTexts = {
  queue: [
    'RDD 队列流：给出写在管道里的若干批记录。',
    { batches: '批次的列表，每个批次是一个记录列表。', oneAtATime: '每个批次只取一项，还是取出剩余的全部。' },
  ],
  socket: [
    '套接字流：从 TCP 连接读取文本行。',
    {
      host: '要连接的服务器。开启 listen 时为监听地址：0.0.0.0 允许其他机器接入。',
      port: 'TCP 端口。开启 listen 时，0 表示任选一个空闲端口。',
      listen: '接受任意多个连接，而不是主动发起连接。',
      encoding,
    },
  ],
  files: [
    '文件流：读取进入文件夹的每个文件，精确一次。',
    {
      ...CSV,
      path: '要监控的文件夹、单个文件，或 logs/*/*.csv 这样的通配符，可以在本机，也可以是 hdfs:// 或 s3:// 地址。可以暂不存在。',
      format: '记录是文本行、每行一个 JSON 值、每个 CSV 行一个对象，还是字节。',
      encoding: '文件的编码。auto 能识别 Unicode，推测为 GB18030 或 Windows-1252 时会提示，其他编码需要指定。',
      existing: '是否读取首次启动时已有的文件。',
      tail: '是否跟踪文件追加的内容，日志轮转和截断也不受影响。',
      recursive: '是否同时读取子文件夹。',
      maxFilesPerBatch: '一个批次最多读取的文件数。',
      settle: '新文件保持不变多久之后才读取。观察到仍在增长的文件要等三倍时间。',
      rescan: '没有收到变更通知时（例如网络驱动器），每隔多久扫描一次文件夹。',
      recordLength: '用于 binary：每条记录的字节数。不设置则整个文件是一条记录。',
      parser: '代替 format：给出一个文件的记录。文件对象有 name、path、text()、bytes() 和 chunks()。',
      ...REMOTE_FILES,
    },
  ],
  kafka: [
    '以直连（Direct）方式读取 Kafka 主题，每个批次从各分区读取一段偏移量范围。',
    {
      ...KAFKA,
      topics: '要读取的主题。',
      pattern: '代替 topics：匹配完整主题名的正则表达式，新建的主题也会匹配。',
      assign: '代替 topics：只读取这些分区。',
      groupId: '向此消费者组提交偏移量；没有检查点时从这些偏移量开始。',
      startAt:
        '新的运行从哪里开始："latest"、"earliest"、"2026-01-31T09:00:00Z" 这样的时间，或 { "topic1": { "0": 42 } } 这样的偏移量。',
      maxRatePerPartition: '每个分区每秒最多读取的记录数。',
      headerFormat: '消息头中值的读取方式。',
    },
  ],
  generator: [
    '用函数或预设，按设定的速率生成记录。',
    {
      rate: '每秒的记录数，可以是小数。',
      preset: '现成的记录。未设置此项和 fn 时，生成从 0 开始的整数。',
      fn: '根据序号、带种子的随机函数以及它在批次间隔内的时间生成一条记录。',
      seed: '不同的种子得到不同的随机记录。',
      count: '总共生成多少条记录。不设置则永不结束。',
    },
  ],
  receiver: [
    '自定义接收器：从你自己的 Receiver 类接收记录。',
    {
      class: '继承 Receiver 的类。构造函数会收到 options 和实例编号（从 0 开始）。',
      options: '传给构造函数的任意值。',
      instances: '运行多少个实例，每个占一个线程。',
    },
  ],
  actor: [
    '逐条处理消息，并存储由消息得到的记录。',
    {
      receive: '处理一条消息。上下文中有 store、storeOne、state、sender、reply 和 tell。',
      port: '把发到此 TCP 端口的每一行当作一条消息。0 表示任选一个空闲端口。',
      host: '监听地址：0.0.0.0 允许其他机器接入。',
      format: '一行原样作为消息，还是按 JSON 解析。',
      supervision: 'receive 抛出异常后的监督策略：清空状态后重启、保留状态继续，或停止。',
      maxRestarts: '在一段时间内需要重启的次数超过此值时，Actor 停止。',
      within: '上述这段时间。',
      encoding,
    },
  ],
  kafkaReceiver: [
    '以接收器（Receiver）方式，作为消费者组的成员接收 Kafka 主题。',
    {
      ...KAFKA,
      topics: '各主题及其线程数，每个线程是组内的一个成员。写成列表则每个主题一个线程。',
      groupId: '消费者组，偏移量由它保存。',
      startAt: '消费者组没有偏移量时从哪里开始。',
    },
  ],
  flume: [
    '接收 Flume 事件：由 agent 的 Avro sink 推送，或从 SparkSink 中拉取。',
    {
      mode: '监听 agent 的 Avro sink（push），还是轮询 agent 中的 SparkSink（pull）。',
      host: '推送时是监听地址，0.0.0.0 允许其他机器接入。拉取时是 agent 所在的主机。',
      port: 'agent 的 sink 所指定的端口。推送时，0 表示任选一个空闲端口。',
      addresses: '从多个 agent 拉取时代替 host 和 port：各 agent 的 SparkSink，写作 host:port。',
      batchSize: '用于拉取：每次最多拉取多少个事件。不要超过通道的 transactionCapacity。',
      format: '事件正文按 UTF-8 文本、JSON 还是字节读取。',
      maxMessageBytes: '一批事件解压后的大小上限。超过则断开该连接。',
    },
  ],
  zeromq: [
    '通过 SUB 或 PULL 套接字接收 ZeroMQ 消息。',
    {
      endpoint: '要连接或绑定的地址。绑定时，* 表示所有网卡或任一空闲端口。',
      socketType: 'SUB 读取 PUB 或 XPUB 套接字，PULL 读取 PUSH 套接字。',
      bind: '监听任意多个发送方，而不是主动连接其中一个。',
      topics: '用于 SUB：消息必须以其中之一开头。默认接收全部消息。',
      format: '每一帧按 UTF-8 文本还是按字节读取。使用 json 时，最后一帧是 JSON，其余为文本。',
      maxMessageBytes: '一条消息连同所有帧的大小上限。超过则断开该连接。',
    },
  ],
  kinesis: [
    '读取 Amazon Kinesis 数据流的所有分片。',
    {
      ...AWS,
      stream: '数据流的名称或 ARN。',
      initialPosition:
        '新的运行从哪里开始："latest"、表示最早记录的 "trimHorizon"，或 "2026-01-31T09:00:00Z" 这样的时间。',
      applicationName: '同时以此名称保存序列号。没有自己的检查点时，从这些序列号开始。',
      checkpointInterval: '每隔多久保存一次该应用的序列号。不设置则每个批次间隔保存一次。',
      format: '记录的数据按 UTF-8 文本、JSON 还是字节读取。',
      pollInterval: '每隔多久查询一次没有积压的分片。',
      endpoint: '服务的地址；使用所在区域的默认地址时不必填写。',
    },
  ],
  twitter: [
    '从 X（原 Twitter）的采样流或过滤流接收帖子。',
    {
      token: '应用的 Bearer 令牌。',
      keywords: '帖子须匹配其中之一。每项是一条规则，可以使用 X 的运算符。不填则读取采样流。',
      fields: '除 id、正文、作者和时间之外，还要请求帖子的哪些字段。',
      endpoint: 'API 的地址。',
      timeout: '静默多久算作停滞。X 每 20 秒发送一次保活信号。',
    },
  ],
  scriptQueue: ['脚本通过 queueStream 创建的队列。只有该脚本能运行它。'],
  hostReceiver: ['代表在脚本自己的线程中运行的 Receiver。'],
};
