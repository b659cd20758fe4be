import { defineMessages } from '../catalog.ts';

/** The embedded broker. What it sends over the wire stays English, and `kafka-errors.ts` explains those errors. */
export const messages = defineMessages('broker', {
  // Starting and stopping.
  badPortVariable: [
    'WEIR_BROKER_PORT is "{text}". Use a number from 1 to {max}, or 0 for any free port.',
    'WEIR_BROKER_PORT 是 "{text}"。请使用 1 到 {max} 的数字，或用 0 表示任意空闲端口。',
  ],
  badPort: [
    'The broker\'s port is "{text}". Use a number from 1 to {max}, or 0 for any free port.',
    'Broker 的端口是 "{text}"。请使用 1 到 {max} 的数字，或用 0 表示任意空闲端口。',
  ],
  portInUse: [
    'Port {wanted} is in use, so the embedded broker is on port {port}.',
    '端口 {wanted} 已被占用，因此内置 Broker 改用端口 {port}。',
  ],
  alreadyRunning: [
    'The embedded broker is already running on port {port}, so port {wanted} is not used.',
    '内置 Broker 已在端口 {port} 上运行，因此不使用端口 {wanted}。',
  ],
  registryPortInUse: [
    'Port {wanted} is in use, so the embedded schema registry is on port {port}.',
    '端口 {wanted} 已被占用，因此内置模式注册表改用端口 {port}。',
  ],
  registryAlreadyRunning: [
    'The embedded schema registry is already running on port {port}, so port {wanted} is not used.',
    '内置模式注册表已在端口 {port} 上运行，因此不使用端口 {wanted}。',
  ],
  hostHasNoRegistry: [
    'An older Weir, which has no schema registry, hosts the broker in {folder}. End that process, and this one takes over.',
    '{folder} 中的 Broker 由没有模式注册表的旧版 Weir 托管。请结束该进程，之后由本进程接管。',
  ],
  stopped: ['The embedded broker has been stopped.', '内置 Broker 已停止。'],
  threadEnded: ['its thread ended', '它的线程已结束'],
  cannotStart: [
    'The embedded broker cannot start on {folder}: {reason}. Check that the folder is writable, or move it aside to start without its topics.',
    '内置 Broker 无法在 {folder} 上启动：{reason}。请检查该文件夹是否可写，或把它移走，在没有原有主题的情况下启动。',
  ],
  hostNotAnswering: [
    'Another Weir process holds the broker in {folder} and does not answer. Resume or end that process.',
    '另一个 Weir 进程占用着 {folder} 中的 Broker，且没有响应。请恢复或结束该进程。',
  ],
  newerFormat: [
    '{folder} holds topics in format {format}, from a newer Weir; this one reads format {supported}. Nothing was changed. Update Weir, or set WEIR_HOME to another folder.',
    '{folder} 中的主题是较新版本的 Weir 以格式 {format} 保存的，而此版本读取格式 {supported}。未做任何更改。请更新 Weir，或把 WEIR_HOME 设为其他文件夹。',
  ],

  // Notices of repairs and of failures that no client is told about.
  connectionClosed: ['Closed a connection: {reason}.', '已关闭一个连接：{reason}。'],
  requestFailed: ['Failed to serve a request: {stack}', '处理请求失败：{stack}'],
  retentionFailed: [
    'Retention was not applied to {topic}-{partition}: {reason}',
    '未能对 {topic}-{partition} 执行保留策略：{reason}',
  ],
  segmentDamaged: ['{file} is damaged: {reason}', '{file} 已损坏：{reason}'],
  segmentTruncated: [
    'Cut {bytes} torn bytes from {file} at offset {offset}.',
    '已从 {file} 的偏移量 {offset} 处截去 {bytes} 个写入不完整的字节。',
  ],
  offsetInNoBatch: ['no whole batch holds offset {offset}.', '没有完整的消息批次包含偏移量 {offset}。'],
  summaryNotSaved: [
    'A summary was not saved, so the next start will read its segment: {reason}',
    '日志段的摘要未能保存，下次启动时将重新读取该日志段：{reason}',
  ],
  folderNotRemoved: [
    "A deleted topic's folder stays until the next start: {reason}",
    '已删除主题的文件夹将保留到下次启动：{reason}',
  ],
  hangingTransactionAborted: [
    'Aborted a transaction that producer {producerId} had left open in {topic}-{partition}.',
    '已中止生产者 {producerId} 在 {topic}-{partition} 中遗留的未结束事务。',
  ],
  transactionNotEnded: ['Transaction {id} could not be ended: {reason}', '无法结束事务 {id}：{reason}'],
});
