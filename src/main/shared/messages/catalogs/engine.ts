import { defineMessages } from '../catalog.ts';

/** What the engine says of batches, cores and user code. A message that starts small follows the name of its node. */
export const messages = defineMessages('engine', {
  retrying: ['{error} Trying again in {wait}.', '{error}（将在 {wait} 后重试）'],
  abortFailed: ['could not discard the batch: {reason}', '无法丢弃该批次：{reason}'],
  acknowledgeFailed: ['could not acknowledge the batch: {reason}', '无法确认该批次：{reason}'],
  drainFailed: ['could not stop receiving: {reason}', '无法停止接收：{reason}'],
  closeFailed: ['could not close: {reason}', '无法关闭：{reason}'],
  runStopped: ['the run was stopped.', '运行已停止。'],
  coreRestarted: ['A core thread ended, and is restarted: {reason}', '一个核心线程已退出，将重新启动：{reason}'],
  exited: [
    'its code called process.exit({code}). Throw an error instead.',
    '其代码调用了 process.exit({code})。请改为抛出错误。',
  ],
  stalled: [
    'its code ran for {time} without finishing a record, as in an endless loop. If it is only slow, raise "stallTimeout".',
    '其代码运行了 {time} 仍未处理完一条记录，像是陷入了死循环。如果只是慢，请调大“stallTimeout”。',
  ],
  stalledWhileStopping: [
    'its code ran for {time} without finishing a record, as in an endless loop, and the run was stopping.',
    '其代码运行了 {time} 仍未处理完一条记录，像是陷入了死循环，而此时运行正在停止。',
  ],
  outOfMemory: [
    'it ran out of memory. Look for something that grows without end, or raise "coreMemoryMiB" from {memory}.',
    '内存已耗尽。请检查是否有无限增长的数据，或调大“coreMemoryMiB”（当前为 {memory}）。',
  ],
  returnedPromise: [
    'the function returned a promise, and this node cannot wait for one. Use lookup to read stored data, and foreachPartition or toHttp to call a service.',
    '函数返回了 Promise，而此节点无法等待它。读取已存储的数据请用 lookup，调用服务请用 foreachPartition 或 toHttp。',
  ],
  notAFunction: ['"{setting}" is not a function, but {type}.', '“{setting}”不是函数，而是 {type}。'],
  inputNotRecorded: [
    'it could not be read to its end or stored when the batch ran',
    '批次运行时未能将它完整读取或存储',
  ],
  sideNotCopied: ['its data could not be copied: {reason}', '无法复制其数据：{reason}'],
  cannotWrite: [
    'cannot write {file}: {reason}. Check that its disk is writable and has room.',
    '无法写入 {file}：{reason}。请检查其磁盘是否可写且有空间。',
  ],
});
