import { defineMessages } from '../catalog.ts';

/** Importing a real Spark job's batches, from its event log or from its UI. */
export const messages = defineMessages('spark-history', {
  originRest: [
    "Recorded from Spark's REST API, which gives no tasks and no records.",
    '记录自 Spark 的 REST API，其中没有任务和记录。',
  ],
  originJobs: [
    "Rebuilt from the log's jobs. Spark logs no DStream batches, so the input size is unknown, the delay runs from the batch time to its first job, processing from there to the end of its last, and a batch that ran no job is missing.",
    '根据日志中的作业重建。Spark 不把 DStream 批次写入日志，因此输入量未知；调度延迟从批次时间算到第一个作业开始，处理时间从那时算到最后一个作业结束；没有运行作业的批次不会出现。',
  ],
  originProgress: [
    "Read from the query's progress events. Structured Streaming reports no scheduling delay and no trigger interval.",
    '读取自查询的进度事件。Structured Streaming 不报告调度延迟和触发间隔。',
  ],
  unfinished: [
    'The log ends before the application does. Import it again later for the rest.',
    '日志在应用结束之前就终止了。稍后再次导入可获得其余部分。',
  ],
  partial: [
    'The import has not reached the end of the log. If it was stopped, import the log again for the rest.',
    '导入尚未读到日志末尾。如果导入已停止，再次导入可获得其余部分。',
  ],
  compacted: [
    'Spark has compacted the log, which drops the batches of its older files.',
    'Spark 压实过这份日志，较早文件中的批次已被丢弃。',
  ],
  unreachable: [
    'The UI stopped answering, so batches of the last moments may be missing.',
    'UI 不再应答，最后时刻的批次可能缺失。',
  ],
  cut: ['{file} is cut off or damaged. It was read up to that place.', '{file} 被截断或已损坏，只读到了该处。'],
  notUtf8: [
    '{file} is not all UTF-8, so some characters of names and messages may show as �.',
    '{file} 不全是 UTF-8，名称和消息中的某些字符可能显示为 �。',
  ],
  damaged: [
    'Lines that could not be read: {count}, the first at line {line} of {file}.',
    '有 {count} 行无法读取，第一处在 {file} 的第 {line} 行。',
  ],
  missingFiles: ['Files missing from the rolling log: {count}.', '滚动日志缺少 {count} 个文件。'],
  openBatches: [
    'Batches left out because the log does not hold their end: {count}.',
    '有 {count} 个批次因日志中没有其结束事件而未导入。',
  ],
  missedBatches: [
    'Batches that Spark had forgotten before they could be recorded: {count}.',
    '有 {count} 个批次在记录之前已被 Spark 丢弃。',
  ],
  operationFailed: ['An output operation failed.', '某个输出操作失败了。'],
  importFailed: ['The import failed: {reason}', '导入失败：{reason}'],
  unsupportedScheme: [
    'Weir imports no {scheme}:// address. Copy the log to this computer, and give its path.',
    'Weir 不能从 {scheme}:// 地址导入。请把日志复制到这台电脑上，再给出它的路径。',
  ],
  pathUnusable: [
    '{path}: {cause}. Name an exported history, an event log, or the http:// address of a Spark UI.',
    '{path}：{cause}。请指定导出的历史、事件日志或 Spark UI 的 http:// 地址。',
  ],
  pathMissing: ['there is no such file or folder', '该文件或文件夹不存在'],
  noLogInFolder: [
    '{path} holds no Spark event log. Name the folder that spark.eventLog.dir names.',
    '{path} 中没有 Spark 事件日志。请指定 spark.eventLog.dir 所指的文件夹。',
  ],
  notALog: [
    '{path} is not a Spark event log: {cause}. Spark writes one into spark.eventLog.dir when spark.eventLog.enabled is true.',
    '{path} 不是 Spark 事件日志：{cause}。当 spark.eventLog.enabled 为 true 时，Spark 会把事件日志写入 spark.eventLog.dir。',
  ],
  noCompleteLine: ['it holds no whole line', '其中没有完整的行'],
  noEvents: ["its lines are not JSON objects that hold Spark's events", '它的各行不是含有 Spark 事件的 JSON 对象'],
  noBatches: [
    '{path} is the log of "{name}", but holds no batch of a DStream or of a streaming query.',
    '{path} 是“{name}”的日志，但其中没有 DStream 或流式查询的批次。',
  ],
  noStreamingLog: [
    'None of the {count} entries of {path} is the log of a streaming job. The first: {reason}',
    '{path} 中的 {count} 个条目都不是流式作业的日志。第一个：{reason}',
  ],
  zstdUnavailable: [
    '{path} is packed with zstd, which needs Node 22.15 or later, and this is {version}.',
    '{path} 是用 zstd 压缩的，需要 Node 22.15 或更高版本，而当前是 {version}。',
  ],
  zipArchive: [
    '{path} is a zip archive. If it holds an event log, unpack it and import what it holds.',
    '{path} 是 zip 压缩包。如果其中有事件日志，请解压后再导入。',
  ],
  lzfUnsupported: [
    '{path} is packed with lzf, which Weir does not read. Set spark.eventLog.compression.codec to zstd.',
    '{path} 是用 lzf 压缩的，Weir 无法读取。请把 spark.eventLog.compression.codec 设为 zstd。',
  ],
  unreadable: ['{path} cannot be read: {reason}.', '无法读取 {path}：{reason}。'],
  badAddress: [
    'That is not a valid address. Write it as http://HOST:4040.',
    '这不是有效的地址。请写成 http://HOST:4040。',
  ],
  uiUnreachable: ['{address}: {cause}.', '{address}：{cause}。'],
  notSparkUi: [
    '{address} is not a Spark UI that Weir can read: {cause}.',
    '{address} 不是 Weir 能读取的 Spark UI：{cause}。',
  ],
  giveUiAddress: [
    "Give the address of a running application's UI, such as http://localhost:4040.",
    '请给出正在运行的应用的 UI 地址，例如 http://localhost:4040。',
  ],
  historyServer: [
    "{address} is a History Server, which serves no streaming batches. Import the event log, or the address of the running application's own UI.",
    '{address} 是 History Server，它不提供流式批次。请导入事件日志，或正在运行的应用自己的 UI 地址。',
  ],
  noDStream: [
    '"{name}" at {address} has started no DStream. If it uses Structured Streaming: Spark\'s REST API does not offer a query\'s progress. Run it with spark.eventLog.enabled=true and import its event log, which can be read while it runs.',
    '{address} 上的“{name}”没有启动 DStream。如果它用的是 Structured Streaming：Spark 的 REST API 不提供查询的进度。请以 spark.eventLog.enabled=true 运行它，再导入其事件日志；应用运行期间也可以读取该日志。',
  ],
  answerTooLarge: ['its answer is over {size} MiB', '它的响应超过了 {size} MiB'],
  answersStatus: ['it answers {status}', '它返回了 {status}'],
  wantsLogin: [
    'it answers {status}, and wants a login. Give one as http://USER:PASSWORD@HOST',
    '它返回了 {status}，要求登录。请以 http://USER:PASSWORD@HOST 的形式提供登录信息',
  ],
  redirects: [
    "it points to {address}. Import that address if it is the UI's",
    '它重定向到 {address}。如果那是 UI 的地址，请导入该地址',
  ],
  timedOut: ['there is no answer after {seconds} s', '{seconds} 秒后仍无响应'],
  foreignAnswer: ["its answer is not one of Spark's", '它的响应不是来自 Spark'],
  refused: ['nothing listens there', '该地址上没有程序在监听'],
});
