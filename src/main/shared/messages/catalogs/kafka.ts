import { defineMessages } from '../catalog.ts';

/** The Kafka nodes and the client that they share with the Topics view. `kafka-errors.ts` explains error codes. */
export const messages = defineMessages('kafka', {
  // Settings. A message that starts with a verb continues a sentence that names the setting.
  topicName: ["a topic's name", '主题名称'],
  nameRule: [
    'A name has up to 249 letters, digits, ".", "_" and "-".',
    '名称最多由 249 个字母、数字、"."、"_" 和 "-" 组成。',
  ],
  twoClusters: ['"brokers" and "connection" both name a cluster.', '"brokers" 和 "connection" 都指定了集群。'],
  removeBrokers: [
    'Remove "brokers": a saved connection has its own.',
    '请去掉 "brokers"：已保存的连接自带 Broker 地址。',
  ],
  topicsMissing: ['"topics" is missing.', '缺少 "topics"。'],
  addTopics: [
    'Add "topics": ["topic1"], or use "pattern" or "assign".',
    '请添加 "topics": ["topic1"]，或改用 "pattern" 或 "assign"。',
  ],
  twoSubscriptions: [
    '"{first}" and "{second}" each say what to read.',
    '"{first}" 和 "{second}" 都指定了要读取的内容。',
  ],
  threeSubscriptions: [
    '"topics" and "pattern" and "assign" each say what to read.',
    '"topics"、"pattern" 和 "assign" 都指定了要读取的内容。',
  ],
  keepOne: ['Keep one of them.', '请只保留其中一个。'],
  offsetNotRead: [
    '"startAt" has an offset for {partition}, which this node does not read.',
    '"startAt" 为 {partition} 指定了偏移量，但此节点不读取该分区。',
  ],
  removeOrSubscribe: ['Remove it, or add it to "{setting}".', '请去掉它，或把该分区加入 "{setting}"。'],
  partitionsWithPattern: [
    '"partitions" creates missing topics, and a pattern names none.',
    '"partitions" 用于创建缺少的主题，而 "pattern" 没有给出任何主题名称。',
  ],
  removePartitions: ['Remove "partitions".', '请去掉 "partitions"。'],
  sparkKeepsLogin: [
    "keeps its login in Spark's checkpoint. Let only its owner read that.",
    '会把登录信息保存在 Spark 的检查点中。请只允许其所有者读取检查点。',
  ],
  sparkFailsOnLostOffset: [
    'fails there on a lost offset, whatever "onLostOffsets" says.',
    '在集群上遇到偏移量丢失时总会失败，无论 "onLostOffsets" 如何设置。',
  ],
  sparkNeedsEveryOffset: [
    "Spark's direct stream needs a record at every offset, which a compacted topic or one with transactions lacks. Read such a topic with --conf spark.weir.ownReaders=true --fresh.",
    'Spark 的直连流要求每个偏移量上都有记录，而启用了日志压缩或含有事务的主题做不到这一点。请用 --conf spark.weir.ownReaders=true --fresh 读取这类主题。',
  ],
  topicsWithThreads: ['topics, each with 1 to {max} threads', '主题及各自的线程数（1 到 {max}）'],
  writeTopicMap: ['Write it like { "topic1": 2 }.', '请写成 { "topic1": 2 } 这样的形式。'],
  idWithoutTransactions: [
    '"transactionalId" is set, and "transactional" is not.',
    '设置了 "transactionalId"，却没有设置 "transactional"。',
  ],
  addTransactional: ['Add "transactional": true, or remove the id.', '请添加 "transactional": true，或去掉该 id。'],
  badPattern: ['is not a regular expression: {reason}.', '不是正则表达式：{reason}。'],
  writePattern: ['Write it like "logs-.*".', '请写成 "logs-.*" 这样的形式。'],
  partitionLists: ['a list of partitions for each topic', '每个主题的分区列表'],
  writeAssign: ['Write it like { "topic1": [0, 1] }.', '请写成 { "topic1": [0, 1] } 这样的形式。'],
  startAtForms: [
    'Use "earliest", "latest", a time like "2026-01-31T09:00:00Z", or offsets like { "topic1": { "0": 42 } }.',
    '请使用 "earliest"、"latest"、"2026-01-31T09:00:00Z" 这样的时间，或 { "topic1": { "0": 42 } } 这样的偏移量。',
  ],
  offsetForEachPartition: [
    'an offset, "earliest" or "latest" for each partition',
    '每个分区的偏移量、"earliest" 或 "latest"',
  ],
  offsetsByPartition: ['offsets by partition for each topic', '每个主题按分区列出的偏移量'],
  keyedByPartition: ["keyed by each partition's number", '以分区编号为键的对象'],
  epochTime: ['a time in milliseconds since 1970', '自 1970 年起的毫秒数'],
  startingPosition: ['a place to start', '起始位置'],

  // Broker addresses and saved connections.
  badBrokerList: ['The broker list {fault} {suggestion}', 'Broker 列表{fault}{suggestion}'],
  addressHasLogin: ['holds a user name or password.', '含有用户名或密码。'],
  saveLogin: ['Put the login in a saved connection.', '请把登录信息放在已保存的连接中。'],
  notAnAddress: ['has {address}, which is not an address.', '中的 {address} 不是有效的地址。'],
  writeAddress: [
    'Write each broker as host:port, like "localhost:9092" or "[::1]:9092".',
    '请把每个 Broker 写成 host:port，例如 "localhost:9092" 或 "[::1]:9092"。',
  ],
  zooKeeperAddress: ['has {address}, which is a ZooKeeper address.', '中的 {address} 是 ZooKeeper 地址。'],
  giveBrokerAddress: [
    'Weir talks to the brokers themselves: give theirs, such as "{example}".',
    'Weir 直接与 Broker 通信：请给出 Broker 的地址，例如 "{example}"。',
  ],
  noAddresses: ['is empty.', '为空。'],
  nameBroker: ['Name a broker, like "localhost:9092".', '请指定一个 Broker，例如 "localhost:9092"。'],
  mustBeText: ['must be some text', '必须是文本'],
  mustNotBeEmpty: ['must not be empty', '不能为空'],
  mustBeOneLine: ['must be one line of plain text', '必须是一行纯文本'],
  mustNameVariable: [
    'must be the name of an environment variable, not the secret',
    '必须是环境变量的名称，而不是密码本身',
  ],
  mustListAddresses: ['must be a list of addresses', '必须是地址列表'],
  needsCertAndKey: ['needs both certFile and keyFile, or neither', 'certFile 和 keyFile 必须同时设置，或都不设置'],
  secretNotKept: [
    'a {field} is not kept here. Name its variable in "{field}Env"',
    '{field} 不保存在这里。请在 "{field}Env" 中写明存放它的环境变量',
  ],
  wholeConnection: ['the connection', '该连接'],
  badField: ['{field}: {fault}.', '{field}：{fault}。'],
  badConnection: ['connection {number}: {reason}', '第 {number} 个连接：{reason}'],
  repeatedConnection: ['two connections are named "{name}".', '有两个连接都名为“{name}”。'],
  addConnection: ['Add it in the Topics view, or in {file}.', '请在“主题”视图或 {file} 中添加。'],
  connectionMissing: [
    'There is no saved connection named "{name}". {suggestion}',
    '没有名为“{name}”的已保存连接。{suggestion}',
  ],
  secretNotSet: [
    'Connection "{name}" takes a secret from the environment variable {variable}, which is not set. Set it, and start Weir again.',
    '连接“{name}”要从环境变量 {variable} 读取密码，但该变量未设置。请设置后重新启动 Weir。',
  ],
  connectionSetting: ['Connection "{name}": {setting}', '连接“{name}”：{setting}'],
  badJsonLine: ['line {line} is not valid JSON.', '第 {line} 行不是有效的 JSON。'],
  mustListConnections: [
    'it must hold a list of connections, in square brackets.',
    '其内容必须是用方括号括起的连接列表。',
  ],
  cannotSaveConnections: [
    'Cannot write {file}: {reason}. The saved connections are as they were.',
    '无法写入 {file}：{reason}。已保存的连接保持不变。',
  ],
  damagedConnections: [
    '{file}: {fault}. Mend the file, or delete it to start again.',
    '{file}：{fault}。请修正该文件，或将其删除后重新开始。',
  ],
  pemUnreadable: [
    '{setting} {path} cannot be read ({code}). Correct the path.',
    '{setting} {path} 无法读取（{code}）。请更正路径。',
  ],
  notPem: [
    '{setting} {path} is not PEM. Convert a JKS, PKCS #12 or DER file with keytool or openssl.',
    '{setting} {path} 不是 PEM 格式。请用 keytool 或 openssl 转换 JKS、PKCS #12 或 DER 文件。',
  ],

  // Connecting to a broker.
  connected: [
    'Connected to {brokers}. The cluster has {count} {count|topic|topics}.',
    '已连接到 {brokers}。集群中有 {count} 个主题。',
  ],
  topicsNotYetCreated: ['It has none named {names} yet.', '其中还没有名为{names}的主题。'],
  quotedName: ['"{name}"', '“{name}”'],
  eitherName: ['{first} or {second}', '{first}或{second}'],
  connectionRefused: [
    'Cannot connect to {broker}: nothing listens there. Start the broker, or check the port.',
    '无法连接到 {broker}：该地址上没有程序在监听。请启动 Broker，或检查端口。',
  ],
  cannotConnect: [
    'Cannot connect to {broker}: {cause}. Check the address, the network and any firewall.',
    '无法连接到 {broker}：{cause}。请检查地址、网络和防火墙。',
  ],
  noAnswer: ['there is no answer', '没有响应'],
  tlsFailed: ['TLS with {broker} failed: {fault}', '与 {broker} 建立 TLS 连接失败：{fault}'],
  tlsHandshakeUnfinished: [
    'the broker did not finish the handshake. The port may not use TLS, or may want a client certificate.',
    'Broker 没有完成握手。该端口可能未使用 TLS，或要求客户端证书。',
  ],
  tlsWrongHost: [
    'its certificate is not for "{host}". Use a name that it lists, or turn off verifyHostname.',
    '它的证书不是签发给“{host}”的。请使用证书中列出的名称，或关闭 verifyHostname。',
  ],
  tlsRefused: [
    'the broker refused ({code}). It may want a client certificate from an authority that it trusts.',
    'Broker 拒绝了连接（{code}）。它可能要求由其信任的 CA 签发的客户端证书。',
  ],
  tlsUntrusted: [
    "its certificate is not from a trusted authority. Give that authority's certificate as the CA file.",
    '它的证书不是由受信任的 CA 签发的。请把该 CA 的证书设为 CA 文件。',
  ],
  causeWithCode: ['{cause} ({code}).', '{cause}（{code}）。'],
  badClientCertificate: [
    "The client certificate and key cannot be used ({code}). Check that they belong together, and the key's passphrase.",
    '客户端证书和私钥无法使用（{code}）。请检查两者是否配对，以及私钥口令是否正确。',
  ],
  hostNotFound: [
    'Cannot find the host "{host}" ({code}). Check its spelling, and any VPN that it needs.',
    '找不到主机“{host}”（{code}）。请检查拼写，以及是否需要连接 VPN。',
  ],
  cannotHandshake: ['Cannot greet the broker at {broker}', '无法与 {broker} 上的 Broker 握手'],
  brokerTooOld: [
    'The broker at {broker} is too old. Weir needs Kafka 1.0 or later.',
    '{broker} 上的 Broker 版本太旧。Weir 需要 Kafka 1.0 或更高版本。',
  ],
  requestNotOffered: [
    'The broker at {broker} does not offer the request {api}.',
    '{broker} 上的 Broker 不支持 {api} 请求。',
  ],
  requestFailed: ['A request to {broker} failed: {reason}.', '发往 {broker} 的请求失败：{reason}。'],
  loginRefused: ['{reason}. Check the user name and the password.', '认证未通过（{reason}）。请检查用户名和密码。'],
  mechanismNotOffered: [
    'the broker does not offer {mechanism}. Choose another mechanism.',
    'Broker 不支持 {mechanism}。请选择其他认证机制。',
  ],
  portTakesNoLogin: [
    'that port takes no login. Remove it, or use the SASL port.',
    '该端口不接受登录。请去掉登录信息，或改用 SASL 端口。',
  ],
  cannotLogIn: ['Cannot log in to {broker} as "{username}": {fault}', '无法以“{username}”登录 {broker}：{fault}'],
  tlsExpected: [
    'The broker at {broker} expects TLS. Turn TLS on in the connection.',
    '{broker} 上的 Broker 要求 TLS。请在连接中启用 TLS。',
  ],
  notKafka: [
    'What listens at {broker} does not speak Kafka. Check the port.',
    '在 {broker} 上监听的程序不使用 Kafka 协议。请检查端口。',
  ],
  requestTimedOut: ['{broker} gave no answer within {seconds} s.', '{broker} 在 {seconds} 秒内没有响应。'],
  checkIsKafka: ['Check that it is a Kafka broker.', '请确认它是 Kafka Broker。'],
  codeInBrackets: [' ({code})', '（{code}）'],
  closedAtOnce: [
    '{broker} closed the connection{code} at once. It may be starting, expect TLS, or not be Kafka.',
    '{broker} 立即关闭了连接{code}。它可能正在启动、要求 TLS，或者不是 Kafka。',
  ],
  closedAtFirstRequest: [
    '{broker} closed the connection{code} at the first request. If it wants a login, add one.',
    '{broker} 在收到第一个请求时关闭了连接{code}。如果它要求登录，请添加登录信息。',
  ],
  closedByBroker: [
    'The broker at {broker} closed the connection{code}. It may be restarting.',
    '{broker} 上的 Broker 关闭了连接{code}。它可能正在重启。',
  ],
  clientClosed: ['The connection to Kafka was closed.', '与 Kafka 的连接已关闭。'],
  badAdvertisedListener: [
    'The cluster at {brokers} sends its clients on to {advertised}, which cannot be used from here. {reason} If that broker is up, set its advertised.listeners to an address that this computer can reach.',
    '{brokers} 上的集群把客户端转到 {advertised}，但从这里无法使用该地址。{reason}如果该 Broker 正在运行，请把它的 advertised.listeners 设为本机能访问的地址。',
  ],
  noBrokers: ['The cluster lists no brokers. It may be starting.', '集群没有列出任何 Broker。它可能正在启动。'],
  noLeader: [
    'Partition {partition} has no leader. Its broker may be down.',
    '分区 {partition} 没有 Leader。它所在的 Broker 可能已宕机。',
  ],

  // Requests that a broker refuses. Each `cannot…` is the `{failure}` of `refused` or `leftOutOfAnswer`.
  cannotFindPartition: ['Cannot find partition {partition}', '找不到分区 {partition}'],
  cannotFindGroupCoordinator: ['Cannot find the coordinator of group "{id}"', '找不到消费者组“{id}”的协调器'],
  cannotFindTransactionCoordinator: ['Cannot find the coordinator of transaction "{id}"', '找不到事务“{id}”的协调器'],
  cannotLookUpTopic: ['Cannot look up topic "{topic}"', '无法查找主题“{topic}”'],
  cannotCreateTopic: ['Cannot create topic "{topic}"', '无法创建主题“{topic}”'],
  cannotAddPartitions: ['Cannot give topic "{topic}" {count} partitions', '无法把主题“{topic}”的分区数增加到 {count}'],
  cannotDeleteTopic: ['Cannot delete topic "{topic}"', '无法删除主题“{topic}”'],
  cannotReadConfigs: ['Cannot read the settings of topic "{topic}"', '无法读取主题“{topic}”的配置'],
  cannotSetConfig: ['Cannot set {name} on topic "{topic}"', '无法为主题“{topic}”设置 {name}'],
  cannotWriteInTransaction: ['Cannot write to topic "{topic}" in a transaction', '无法在事务中写入主题“{topic}”'],
  cannotEndTransaction: ['Cannot end the transaction on topic "{topic}"', '无法结束主题“{topic}”上的事务'],
  cannotListOffsets: ['Cannot read the offsets of {partition}', '无法读取 {partition} 的偏移量'],
  cannotJoinGroup: ['Cannot take part in group "{groupId}"', '无法加入消费者组“{groupId}”'],
  cannotStartProducer: ['Cannot start a producer', '无法启动生产者'],
  cannotStartTransactions: ['Cannot start transactions as "{transactionalId}"', '无法以“{transactionalId}”开启事务'],
  cannotProduce: ['Cannot write to {partition}', '无法写入 {partition}'],
  cannotFetchPartition: ['Cannot read {partition} at offset {offset}', '无法读取 {partition} 的偏移量 {offset}'],
  cannotFetch: ['Cannot fetch records', '无法拉取记录'],
  cannotListGroups: ['Cannot list the groups', '无法列出消费者组'],
  cannotDescribeGroup: ['Cannot describe group "{groupId}"', '无法查看消费者组“{groupId}”'],
  cannotDeleteGroup: ['Cannot delete group "{groupId}"', '无法删除消费者组“{groupId}”'],
  cannotReadGroupOffsets: ['Cannot read the offsets of group "{groupId}"', '无法读取消费者组“{groupId}”的偏移量'],
  cannotCommit: [
    'Cannot commit {partition} to group "{groupId}"',
    '无法向消费者组“{groupId}”提交 {partition} 的偏移量',
  ],
  cannotDeleteGroupOffsets: ['Cannot delete offsets of group "{groupId}"', '无法删除消费者组“{groupId}”的偏移量'],
  cannotDeleteOffset: ['Cannot delete the offset', '无法删除该偏移量'],
  refused: ['{failure}: {cause} ({code}).', '{failure}：{cause}（{code}）。'],
  leftOutOfAnswer: ['{failure}: the broker left it out of its answer.', '{failure}：Broker 的响应中缺少这一项。'],
  refusedWithUnknownCode: ['The broker refused', 'Broker 拒绝了请求'],
  meaningAndWords: ['{meaning}: "{words}"', '{meaning}，Broker 的原话是“{words}”'],
  askForAccess: ["Ask the cluster's owner to allow it for this login.", '请让集群的管理员为此登录账号授权。'],
  producerFenced: [
    'Another writer has taken this transactional id, or the transaction ran out of time. Give each writer an id of its own.',
    '另一个写入方占用了此事务 id，或事务已超时。请为每个写入方设置各自的 id。',
  ],
  topicNameRule: [
    'A topic\'s name has up to 249 letters, digits, ".", "_" and "-".',
    '主题名称最多由 249 个字母、数字、"."、"_" 和 "-" 组成。',
  ],
  writeSmallerRecords: [
    "Write smaller records, or raise the topic's max.message.bytes.",
    '请写入更小的记录，或调高主题的 max.message.bytes。',
  ],
  compactedNeedsKeys: [
    'A compacted topic takes only records that have a key.',
    '启用了日志压缩的主题只接受带键的记录。',
  ],
  stopConsumers: ['Stop its consumers first.', '请先停止它的消费者。'],
  rangeAssignorMissing: [
    "The group's members do not offer the range assignor. Use another group.",
    '该消费者组的成员不支持 range 分配策略。请改用其他消费者组。',
  ],

  // Topics, groups and offsets.
  topicMissing: ['Topic "{topic}" does not exist. {suggestion}', '主题“{topic}”不存在。{suggestion}'],
  createOrCheckName: ['Create it, or check its name.', '请创建它，或检查名称。'],
  createOrSetPartitions: [
    'Create it, or set "partitions" to have it created.',
    '请创建它，或设置 "partitions" 以自动创建。',
  ],
  changeNotPropagated: [
    'The change to topic "{topic}" has not reached the brokers yet.',
    '对主题“{topic}”的更改尚未同步到各个 Broker。',
  ],
  groupHasOtherMembers: [
    'Cannot commit offsets to group "{groupId}": other consumers are running in it. Stop them, or use another group.',
    '无法向消费者组“{groupId}”提交偏移量：组内还有其他消费者在运行。请停止它们，或改用其他消费者组。',
  ],
  offsetDeleted: [
    'offset {offset} of {partition} was deleted before being read.',
    '{partition} 的偏移量 {offset} 在读取之前已被删除。',
  ],
  offsetsDeleted: [
    'offsets {first} to {last} of {partition} were deleted before being read.',
    '{partition} 的偏移量 {first} 到 {last} 在读取之前已被删除。',
  ],
  partitionEndsBeforeOffset: [
    '{partition} ends at offset {latest}, before offset {offset}, which was to be read next. The topic may have been deleted and made again.',
    '{partition} 的末尾偏移量是 {latest}，小于接下来要读取的偏移量 {offset}。该主题可能已被删除并重新创建。',
  ],
  chooseLossPolicy: [
    '{loss} To go on, set "onLostOffsets" to "earliest", which reads all that is left, or to "latest", which skips it.',
    '{loss}要继续运行，请把 "onLostOffsets" 设为 "earliest"（读取剩余的全部记录）或 "latest"（跳过它们）。',
  ],
  resumingAtEarliest: ['{loss} Going on from the earliest offset, {offset}.', '{loss}将从最早的偏移量 {offset} 继续。'],
  resumingAtLatest: ['{loss} Going on from the latest offset, {offset}.', '{loss}将从最新的偏移量 {offset} 继续。'],
  topicRecreated: [
    'topic "{topic}" was deleted and made again after {partition} had been read up to offset {offset}.',
    '{partition} 读到偏移量 {offset} 之后，主题“{topic}”被删除并重新创建。',
  ],
  offsetFromOtherCluster: [
    "the checkpoint's offset for {partition}, {offset}, is from another cluster.",
    '检查点中 {partition} 的偏移量 {offset} 来自另一个集群。',
  ],
  startingFromGroup: [
    'starting where group "{groupId}" left off. To read earlier records too, change "groupId", or reset the group\'s offsets.',
    '从消费者组“{groupId}”上次停下的位置开始。如需同时读取更早的记录，请更改 "groupId"，或重置该组的偏移量。',
  ],
  startingAtLatest: [
    'reading only what arrives from now on. For earlier records, set "startAt": "earliest" and start fresh.',
    '只读取从现在起到达的记录。如需更早的记录，请设置 "startAt": "earliest" 并从头运行。',
  ],
  partitionDeleted: [
    '{partition} was deleted before offsets {first} to {last} were read.',
    '偏移量 {first} 到 {last} 尚未读取，{partition} 就已被删除。',
  ],
  partitionEndsBeforeBatch: [
    '{partition} ends at offset {latest}, and this batch was to read up to {last}. The topic may have been deleted and made again.',
    '{partition} 的末尾偏移量是 {latest}，而此批次本应读到 {last}。该主题可能已被删除并重新创建。',
  ],
  emptyFetch: [
    'the broker gave nothing for {partition} at offset {offset}, though it has more.',
    '{partition} 还有更多记录，但 Broker 在偏移量 {offset} 处没有返回任何内容。',
  ],
  offsetNotFound: [
    'the broker could not find offset {offset} of {partition} just now.',
    'Broker 暂时找不到 {partition} 的偏移量 {offset}。',
  ],

  // A node's status, and what a batch read.
  joiningGroup: ['Joining group {groupId}', '正在加入消费者组 {groupId}'],
  waitingForTopics: ['Waiting for {names} to be created', '正在等待创建 {names}'],
  readingInGroup: [
    'Reading {count} {count|partition|partitions} in group {groupId}',
    '正在消费者组 {groupId} 中读取 {count} 个分区',
  ],
  waitingForPattern: ['Waiting for a topic that matches {pattern}', '正在等待与 {pattern} 匹配的主题'],
  reading: ['Reading {count} {count|partition|partitions}', '正在读取 {count} 个分区'],
  waitingForKafka: ['Waiting for Kafka to answer', '正在等待 Kafka 响应'],
  unreadable: ['Cannot read', '无法读取'],
  offsetRange: ['{partition}: offsets {first} to {last}', '{partition}：偏移量 {first} 到 {last}'],

  // Reading and writing records.
  corruptPartition: ['Cannot read {partition}: {reason}', '无法读取 {partition}：{reason}'],
  keyUnreadable: [
    'the key at offset {offset} of {partition} is not {format}: {reason}. Set "keyFormat" to "text", or "onError" to "skip".',
    '{partition} 偏移量 {offset} 处的键不是 {format}：{reason}。请把 "keyFormat" 设为 "text"，或把 "onError" 设为 "skip"。',
  ],
  valueUnreadable: [
    'the value at offset {offset} of {partition} is not {format}: {reason}. Set "valueFormat" to "text", or "onError" to "skip".',
    '{partition} 偏移量 {offset} 处的值不是 {format}：{reason}。请把 "valueFormat" 设为 "text"，或把 "onError" 设为 "skip"。',
  ],
  recordTooLarge: [
    "The record takes {size} bytes, and the topic allows {limit}. Make it smaller, or raise the topic's max.message.bytes.",
    '该记录占 {size} 字节，而主题只允许 {limit} 字节。请缩小记录，或调高主题的 max.message.bytes。',
  ],
  badHeaders: [
    "a record's headers must be an object, such as { source: 'weir' }.",
    "记录的 headers 必须是对象，例如 { source: 'weir' }。",
  ],
  badTimestamp: [
    "a record's timestamp must be a Date, or whole milliseconds since 1970.",
    '记录的 timestamp 必须是 Date，或自 1970 年起的整数毫秒数。',
  ],
  undefinedRecord: [
    'the record is undefined. Check that the function before this node returns a value.',
    '记录是 undefined。请检查此节点之前的函数是否返回了值。',
  ],
  keyRequired: [
    'the topic is compacted, and takes only records that have a key. Give [key, value].',
    '该主题启用了日志压缩，只接受带键的记录。请提供 [key, value]。',
  ],
  batchAlreadyWritten: [
    'topic "{topic}" already has batch {batchId}, so it is not written again.',
    '主题“{topic}”中已有批次 {batchId}，因此不再重复写入。',
  ],
});
