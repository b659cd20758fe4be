import { defineMessages } from '../catalog.ts';

/** Reading, querying and rolling back histories. */
export const messages = defineMessages('history', {
  neverRun: ['No pipeline named "{name}" has run.', '没有名为“{name}”的管道运行过。'],
  tryDemo: ['Try "weir demo".', '可以试试 "weir demo"。'],
  noCheckpoint: [
    'No checkpoint is kept for a batch {batchId}. "weir checkpoints NAME" lists those that are.',
    '没有保留批次 {batchId} 的检查点。"weir checkpoints NAME" 会列出已保留的检查点。',
  ],
  stopBeforeRollback: ['"{name}" is running. Stop it, then roll it back.', '“{name}”正在运行。请先停止，再回滚。'],
  sourceNotRolledBack: [
    'Node "{node}" cannot read its earlier records again, and goes on from where it is.',
    '节点“{node}”无法重新读取之前的记录，将从当前位置继续。',
  ],
  recordsRepeat: [
    'Records that are read again come in new batches, so outputs will get them again.',
    '重新读取的记录会进入新的批次，因此输出会再次收到它们。',
  ],
  queryStopped: ['The query was stopped.', '查询已停止。'],
  queryEndedEarly: ['The query ended early: {cause}', '查询提前结束：{cause}'],
  perhapsOutOfMemory: ['it may have run out of memory.', '可能是内存不足。'],
  queryFailed: ['The query failed: {reason}.', '查询失败：{reason}。'],
  tables: ['The tables are {tables}.', '可用的表有 {tables}。'],
  readOnly: ['The history is read-only: give one SELECT statement.', '历史是只读的：请给出一条 SELECT 语句。'],
  queryTimedOut: [
    'Nothing was found in {seconds} s. Ask for less, or use "weir history", which has no limit.',
    '{seconds} 秒内没有找到任何结果。请缩小查询范围，或使用没有时限的 "weir history"。',
  ],
  byteCount: ['{count} bytes', '{count} 字节'],
  runMissing: [
    'There is no run {runId}. The runs are numbered from {first} to {last}.',
    '没有第 {runId} 次运行。运行的编号是 {first} 到 {last}。',
  ],
  batches: ['batches', '批次数'],
  failedBatches: ['failed batches', '失败的批次'],
  slowBatches: ['slow batches', '缓慢的批次'],
  records: ['records', '记录数'],
  processingRate: ['records a second of processing', '每秒处理的记录数'],
  processingTime: ['processing time', '处理时间'],
  schedulingDelay: ['scheduling delay', '调度延迟'],
  median: ['{timing}, median (ms)', '{timing}，中位数 (ms)'],
  percentile95: ['{timing}, 95th percentile (ms)', '{timing}，第 95 百分位 (ms)'],
  greatest: ['{timing}, greatest (ms)', '{timing}，最大值 (ms)'],
  nodeOutput: ['{node}: records out', '{node}：输出记录数'],
  nodeRejected: ['{node}: rejected', '{node}：被拒绝的记录'],
  nodeTime: ['{node}: time (ms)', '{node}：耗时 (ms)'],
  writeStopped: ['Stopped, and {file} was not written.', '已停止，{file} 未写入。'],
  notWritten: [
    '{file} cannot be written: {cause}. Choose another place.',
    '无法写入 {file}：{cause}。请选择其他位置。',
  ],
  folderMissing: ['its folder does not exist', '它所在的文件夹不存在'],
  isFolder: ['it is a folder', '它是一个文件夹'],
  folderUnwritable: ['its folder is not writable', '它所在的文件夹不可写'],
  diskFull: ['its disk is full', '它所在的磁盘已满'],
  importUnderWay: ['That import is under way.', '该导入正在进行。'],
});
