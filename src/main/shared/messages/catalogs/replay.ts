import { defineMessages } from '../catalog.ts';

/** Running recorded batches again. */
export const messages = defineMessages('replay', {
  stopFirst: ['"{name}" is running. Stop it first.', '“{name}”正在运行。请先停止它。'],
  importedFromSpark: [
    '"{name}" was imported from Spark, which records no input, so it cannot be replayed.',
    '“{name}”是从 Spark 导入的，而 Spark 不记录输入，因此无法回放。',
  ],
  unknownWindow: ['The pipeline has no window over batches named "{node}".', '管道中没有名为“{node}”的批次窗口。'],
  nameWindow: ['Name {nodes}.', '请指定 {nodes}。'],
  eitherWindow: ['{first} or {second}', '{first} 或 {second}'],
  noWindows: ['It has none.', '它没有任何这类窗口。'],
  threadStopped: ['The replay was stopped.', '回放已停止。'],
  threadFailed: ['The replay failed: {reason}', '回放失败：{reason}'],
  batchTooLarge: ['a batch is too large to compare in memory.', '有一个批次太大，无法在内存中比较。'],
  sourceNotRecorded: [
    'Source "{id}" was not recorded, and gives nothing.',
    '数据源“{id}”没有被记录，因此不给出任何记录。',
  ],
  sourceRenamed: [
    'Source "{id}" gives what was recorded of "{earlier}".',
    '数据源“{id}”给出的是“{earlier}”被记录的内容。',
  ],
  sourceEdited: [
    'Source "{id}" was edited, and still gives what was recorded.',
    '数据源“{id}”已被编辑，但给出的仍是被记录的内容。',
  ],
  intervalKept: [
    'Batches that were cut every {interval} are replayed so.',
    '当时每 {interval} 切分一个批次，回放时保持不变。',
  ],
  readsLiveData: [
    'Node "{node}" reads other data than was recorded, and so reads it as it is now.',
    '节点“{node}”读取的数据与记录时不同，因此读取的是它现在的内容。',
  ],
  intervalUnfit: [
    'the interval was {interval}, which the edit does not fit. {problem}',
    '当时的批次间隔为 {interval}，编辑后的管道与之不符。{problem}',
  ],
  emptyHistory: ['The history holds no batch yet. Run the pipeline first.', '历史中还没有批次。请先运行管道。'],
  rangeNotKept: [
    'No batch is kept in that range. Use ids from {from} to {to}.',
    '该范围内没有保留任何批次。请使用 {from} 到 {to} 之间的 ID。',
  ],
  untrustedCode: [
    'This history was imported, and a replay would run code that came with it: {places}. Read it with "weir history {name} --pipeline --run {runId}", and add --trust to let it run.',
    '此历史是导入的，回放会运行随它而来的代码：{places}。请用 "weir history {name} --pipeline --run {runId}" 阅读代码，再加上 --trust 允许其运行。',
  ],
  batchNotReplayable: [
    'Batch {batchId} cannot be replayed: {reason} {outcome}',
    '批次 {batchId} 无法回放：{reason}{outcome}',
  ],
  recordedCannotRun: ['the recorded version cannot run here. {problem}', '记录的版本无法在此运行。{problem}'],
  recordedCannotStart: ['the recorded version no longer starts: {reason}', '记录的版本已无法启动：{reason}'],
  exportedWithoutRecords: [
    'the export that it came from left out records and state.',
    '它来自的导出文件未包含记录和状态。',
  ],
  droppedByRetention: [
    'retention has dropped the input and state. "keepFor" and "keepMiB" set how much stays.',
    '输入和状态已按保留策略清除。保留多少由“keepFor”和“keepMiB”决定。',
  ],
  cannotBeStored: ['it cannot be stored', '它无法存储'],
  inputNotKept: ['the input of "{id}" is not kept: {reason}.', '“{id}”的输入未被保留：{reason}。'],
  stateUnfit: [
    'Node "{id}" cannot use its recorded state, and starts empty.',
    '节点“{id}”无法使用其被记录的状态，将从空状态开始。',
  ],
  readsAndMore: [' ({reads} and {more} more)', '（{reads}，另有 {more} 项）'],
  inputTooLarge: [
    'the input of "{id}"{what} was over "keepInputMiB", and reading it again {cause}',
    '“{id}”的输入{what}超过了“keepInputMiB”，而重新读取时{cause}',
  ],
  rereadFailed: ['failed: {reason}', '失败了：{reason}'],
  rereadIncomplete: ['gave {count} of its {total} records.', '只得到 {total} 条记录中的 {count} 条。'],
  nothingToRefillFrom: [
    'No batch has been committed, so there is nothing to refill from.',
    '还没有提交过批次，因此没有可用于回填的数据。',
  ],
  refillNotKept: [
    'A refill needs the last {length}, and batches before {batchId} are no longer kept. Nothing was changed.',
    '回填需要最近 {length} 的数据，而 {batchId} 之前的批次已不再保留。未做任何更改。',
  ],
  nothingChanged: ['Nothing was changed.', '未做任何更改。'],
  refillFails: [
    'Nothing was changed, since batch {batchId} fails: {error}',
    '未做任何更改，因为批次 {batchId} 失败了：{error}',
  ],
  noTestMade: ['No test was made.', '未生成测试。'],
  batchWasEmpty: [
    'Batch {batchId} had no input, so there is nothing to test.',
    '批次 {batchId} 没有输入，因此没有可测试的内容。',
  ],
  nothingSent: ['Nothing was sent.', '未发送任何内容。'],
  notReplayable: ['it cannot be replayed: {reason}', '它无法回放：{reason}'],
  sendingStopped: [
    'Sending stopped at batch {batchId}, after {sent} of {total}: {cause}',
    '发送在批次 {batchId} 处停止，{total} 个批次中已发送 {sent} 个：{cause}',
  ],
  noLongerFails: ['no longer fails', '不再失败'],
  nowFails: ['now fails ({error})', '现在会失败（{error}）'],
  countDiffers: ['gives {now} records where it gave {before}', '给出 {now} 条记录，而当时给出了 {before} 条'],
  noLongerGives: ['no longer gives {record}', '不再给出 {record}'],
  drift: [
    'In batch {batchId} the recorded version\'s "{node}" {drift}. Its code may read the clock, random numbers, a variable that lasts between batches, or a file that has changed.',
    '在批次 {batchId} 中，记录版本的“{node}”{drift}。其代码可能读取了时钟、随机数、跨批次保留的变量，或已更改的文件。',
  ],
  runsInScript: [
    'this node runs inside the script that defined it, and not in a replay.',
    '此节点在定义它的脚本中运行，不能在回放中运行。',
  ],
  reads: [' ({reads})', '（{reads}）'],
  twoReads: ['{first}; {second}', '{first}；{second}'],
  inputNotExported: [
    'it was over "keepInputMiB", and stayed on the machine that exported it',
    '它超过了“keepInputMiB”，留在了导出它的那台机器上',
  ],
});
