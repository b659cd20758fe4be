import { defineMessages } from '../catalog.ts';

/** What the error codes that Weir's requests can get mean, by kafkajs's names for them. The English is kafkajs's. */
export const messages = defineMessages('kafka-errors', {
  UNKNOWN: ['The server experienced an unexpected error when processing the request', '服务器处理请求时发生意外错误'],
  OFFSET_OUT_OF_RANGE: [
    'The requested offset is not within the range of offsets maintained by the server',
    '请求的偏移量不在服务器保存的范围内',
  ],
  CORRUPT_MESSAGE: [
    'This message has failed its CRC checksum, exceeds the valid size, or is otherwise corrupt',
    '消息未通过 CRC 校验、超出有效大小或已损坏',
  ],
  UNKNOWN_TOPIC_OR_PARTITION: ['This server does not host this topic-partition', '此服务器上没有该主题或分区'],
  INVALID_FETCH_SIZE: ['The requested fetch size is invalid', '请求的拉取大小无效'],
  LEADER_NOT_AVAILABLE: [
    'There is no leader for this topic-partition as we are in the middle of a leadership election',
    '正在选举 Leader，该分区暂时没有 Leader',
  ],
  NOT_LEADER_FOR_PARTITION: ['This server is not the leader for that topic-partition', '此服务器不是该分区的 Leader'],
  REQUEST_TIMED_OUT: ['The request timed out', '请求超时'],
  BROKER_NOT_AVAILABLE: ['The broker is not available', 'Broker 不可用'],
  REPLICA_NOT_AVAILABLE: ['The replica is not available for the requested topic-partition', '该分区的副本不可用'],
  MESSAGE_TOO_LARGE: [
    'The request included a message larger than the max message size the server will accept',
    '消息超过了服务器接受的最大大小',
  ],
  STALE_CONTROLLER_EPOCH: ['The controller moved to another broker', '控制器已迁移到另一个 Broker'],
  OFFSET_METADATA_TOO_LARGE: ['The metadata field of the offset request was too large', '偏移量的元数据过大'],
  NETWORK_EXCEPTION: ['The server disconnected before a response was received', '服务器在响应之前断开了连接'],
  GROUP_LOAD_IN_PROGRESS: [
    "The coordinator is loading and hence can't process requests for this group",
    '协调器正在加载，暂时无法处理该组的请求',
  ],
  GROUP_COORDINATOR_NOT_AVAILABLE: ['The group coordinator is not available', '消费者组的协调器不可用'],
  NOT_COORDINATOR_FOR_GROUP: ['This is not the correct coordinator for this group', '此 Broker 不是该组的协调器'],
  INVALID_TOPIC_EXCEPTION: [
    'The request attempted to perform an operation on an invalid topic',
    '主题名称无效，或该主题不允许此操作',
  ],
  RECORD_LIST_TOO_LARGE: [
    'The request included message batch larger than the configured segment size on the server',
    '消息批次超过了服务器配置的日志段大小',
  ],
  NOT_ENOUGH_REPLICAS: [
    'Messages are rejected since there are fewer in-sync replicas than required',
    '同步副本数不足，消息被拒绝',
  ],
  NOT_ENOUGH_REPLICAS_AFTER_APPEND: [
    'Messages are written to the log, but to fewer in-sync replicas than required',
    '消息已写入日志，但同步副本数不足',
  ],
  INVALID_REQUIRED_ACKS: ['Produce request specified an invalid value for required acks', '生产请求的 acks 值无效'],
  ILLEGAL_GENERATION: ['Specified group generation id is not valid', '消费者组的代（generation）编号无效'],
  INCONSISTENT_GROUP_PROTOCOL: [
    "The group member's supported protocols are incompatible with those of existing members",
    '该成员支持的协议与组内现有成员不兼容',
  ],
  INVALID_GROUP_ID: ['The configured groupId is invalid', 'groupId 无效'],
  UNKNOWN_MEMBER_ID: ['The coordinator is not aware of this member', '协调器不认识该成员'],
  INVALID_SESSION_TIMEOUT: [
    'The session timeout is not within the range allowed by the broker (as configured by group.min.session.timeout.ms and group.max.session.timeout.ms)',
    '会话超时不在 Broker 允许的范围内（由 group.min.session.timeout.ms 和 group.max.session.timeout.ms 决定）',
  ],
  REBALANCE_IN_PROGRESS: ['The group is rebalancing, so a rejoin is needed', '消费者组正在再均衡，需要重新加入'],
  INVALID_COMMIT_OFFSET_SIZE: ['The committing offset data size is not valid', '提交的偏移量数据大小无效'],
  TOPIC_AUTHORIZATION_FAILED: ['Not authorized to access topics: [Topic authorization failed]', '无权访问该主题'],
  GROUP_AUTHORIZATION_FAILED: ['Not authorized to access group: Group authorization failed', '无权访问该消费者组'],
  CLUSTER_AUTHORIZATION_FAILED: ['Cluster authorization failed', '无权对集群执行此操作'],
  INVALID_TIMESTAMP: ['The timestamp of the message is out of acceptable range', '消息的时间戳超出允许的范围'],
  UNSUPPORTED_SASL_MECHANISM: [
    'The broker does not support the requested SASL mechanism',
    'Broker 不支持所请求的 SASL 机制',
  ],
  ILLEGAL_SASL_STATE: ['Request is not valid given the current SASL state', '该请求在当前的 SASL 状态下无效'],
  UNSUPPORTED_VERSION: ['The version of API is not supported', '不支持该 API 版本'],
  TOPIC_ALREADY_EXISTS: ['Topic with this name already exists', '已存在同名主题'],
  INVALID_PARTITIONS: ['Number of partitions is invalid', '分区数无效'],
  INVALID_REPLICATION_FACTOR: ['Replication-factor is invalid', '副本因子无效'],
  INVALID_REPLICA_ASSIGNMENT: ['Replica assignment is invalid', '副本分配无效'],
  INVALID_CONFIG: ['Configuration is invalid', '配置无效'],
  NOT_CONTROLLER: ['This is not the correct controller for this cluster', '此 Broker 不是集群的控制器'],
  INVALID_REQUEST: [
    'This most likely occurs because of a request being malformed by the client library or the message was sent to an incompatible broker. See the broker logs for more details',
    '请求无效，可能是格式有误或 Broker 不兼容，详情见 Broker 的日志',
  ],
  UNSUPPORTED_FOR_MESSAGE_FORMAT: [
    'The message format version on the broker does not support the request',
    'Broker 的消息格式版本不支持该请求',
  ],
  POLICY_VIOLATION: ['Request parameters do not satisfy the configured policy', '请求参数不符合集群配置的策略'],
  OUT_OF_ORDER_SEQUENCE_NUMBER: ['The broker received an out of order sequence number', 'Broker 收到了乱序的序列号'],
  DUPLICATE_SEQUENCE_NUMBER: ['The broker received a duplicate sequence number', 'Broker 收到了重复的序列号'],
  INVALID_PRODUCER_EPOCH: [
    "Producer attempted an operation with an old epoch. Either there is a newer producer with the same transactionalId, or the producer's transaction has been expired by the broker",
    '生产者的 epoch 已过期',
  ],
  INVALID_TXN_STATE: [
    'The producer attempted a transactional operation in an invalid state',
    '生产者在无效的状态下执行了事务操作',
  ],
  INVALID_PRODUCER_ID_MAPPING: [
    'The producer attempted to use a producer id which is not currently assigned to its transactional id',
    '该生产者 id 当前不属于它的事务 id',
  ],
  INVALID_TRANSACTION_TIMEOUT: [
    'The transaction timeout is larger than the maximum value allowed by the broker (as configured by max.transaction.timeout.ms)',
    '事务超时超过了 Broker 允许的最大值（由 max.transaction.timeout.ms 决定）',
  ],
  CONCURRENT_TRANSACTIONS: [
    'The producer attempted to update a transaction while another concurrent operation on the same transaction was ongoing',
    '同一事务上还有另一个操作正在进行',
  ],
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: ['Transactional Id authorization failed', '无权使用该事务 id'],
  OPERATION_NOT_ATTEMPTED: [
    'The broker did not attempt to execute this operation. This may happen for batched RPCs where some operations in the batch failed, causing the broker to respond without trying the rest',
    '同一请求中的其他操作失败，Broker 因此没有执行此操作',
  ],
  KAFKA_STORAGE_ERROR: ['Disk error when trying to access log file on the disk', 'Broker 访问日志文件时发生磁盘错误'],
  SASL_AUTHENTICATION_FAILED: ['SASL Authentication failed', 'SASL 认证失败'],
  UNKNOWN_PRODUCER_ID: [
    "This exception is raised by the broker if it could not locate the producer metadata associated with the producerId in question. This could happen if, for instance, the producer's records were deleted because their retention time had elapsed. Once the last records of the producerId are removed, the producer's metadata is removed from the broker, and future appends by the producer will return this exception",
    'Broker 找不到该生产者 id 的元数据，它的记录可能已超过保留时间而被删除',
  ],
  REASSIGNMENT_IN_PROGRESS: ['A partition reassignment is in progress', '正在重新分配分区'],
  NON_EMPTY_GROUP: ['The group is not empty', '消费者组中仍有成员'],
  GROUP_ID_NOT_FOUND: ['The group id was not found', '找不到该消费者组'],
  LISTENER_NOT_FOUND: [
    'There is no listener on the leader broker that matches the listener on which metadata request was processed',
    'Leader 所在的 Broker 上没有对应的监听器',
  ],
  TOPIC_DELETION_DISABLED: ['Topic deletion is disabled', '集群禁止删除主题'],
  FENCED_LEADER_EPOCH: [
    'The leader epoch in the request is older than the epoch on the broker',
    '请求中的 Leader epoch 比 Broker 上的旧',
  ],
  UNKNOWN_LEADER_EPOCH: [
    'The leader epoch in the request is newer than the epoch on the broker',
    '请求中的 Leader epoch 比 Broker 上的新',
  ],
  UNSUPPORTED_COMPRESSION_TYPE: [
    'The requesting client does not support the compression type of given partition',
    '不支持该压缩类型',
  ],
  OFFSET_NOT_AVAILABLE: [
    'The leader high watermark has not caught up from a recent leader election so the offsets cannot be guaranteed to be monotonically increasing',
    'Leader 刚完成选举，偏移量暂时不可用',
  ],
  GROUP_MAX_SIZE_REACHED: [
    'The consumer group has reached its max size. It already has the configured maximum number of members',
    '消费者组的成员数已达上限',
  ],
  FENCED_INSTANCE_ID: [
    'The broker rejected this static consumer since another consumer with the same group instance id has registered with a different member id',
    '另一个消费者已用相同的组实例 id 注册',
  ],
  GROUP_SUBSCRIBED_TO_TOPIC: [
    'Deleting offsets of a topic is forbidden while the consumer group is actively subscribed to it',
    '消费者组仍在订阅该主题，不能删除其偏移量',
  ],
  INVALID_RECORD: ['This record has failed the validation on broker and hence be rejected', '记录未通过 Broker 的校验'],
  UNSTABLE_OFFSET_COMMIT: ['There are unstable offsets that need to be cleared', '有偏移量仍在未结束的事务中'],
  THROTTLING_QUOTA_EXCEEDED: ['The quota is used up for now', '配额暂时已用完'],
  PRODUCER_FENCED: ['A newer producer has the same transactional id', '有更新的生产者使用了相同的事务 id'],
});
