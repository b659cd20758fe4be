import { noteText, ORIGIN_TEXT, type SparkNote } from '../../../main/shared/history/spark.ts';
import { translated } from '../../ui/language.ts';
import { counted, measured } from '../../ui/messages.ts';

const english = {
  importTitle: 'Import a history',
  importCommand: 'Import a history or a Spark job…',
  importAction: 'Import',
  source: 'File, folder or address',
  sourceHint:
    "A Spark event log or a folder of them, the address of a running DStream application's UI (http://localhost:4040), or a history exported from Weir.",
  chooseFile: 'Choose a file…',
  chooseFolder: 'Choose a folder…',
  reading: 'Reading',
  readOf: (read: string, size: string): string => `${read} of ${size}`,
  importedMany: (count: number): string => `Imported ${counted(count, 'Spark job')}. The sidebar lists them.`,
  jobs: 'Spark jobs',
  batches: (count: number): string => counted(count, 'batch', 'batches'),
  job: 'Spark job',
  recording: 'Recording this application until it ends.',
  recordingIcon: 'recording',
  stopRecording: 'Stop recording',
  origins: ORIGIN_TEXT,
  note: noteText,
  queryFailed: 'The query failed. Spark reports no progress for the batch that it failed in.',
  batchNumber: (number: number): string => `Batch ${number}`,
  watermark: (time: string): string => `watermark ${time}`,
  moreTasks: (count: number): string => `Tasks of this batch that were not kept: ${count}.`,
  active: 'active',
  inactive: 'inactive',
  succeeded: 'succeeded',
  failed: 'failed',
  tables: {
    operations: ['Output operation', 'Status', 'Jobs', 'Duration'],
    sources: ['Source', 'From', 'To', 'Latest', 'Records', 'Input/s', 'Processed/s'],
    state: ['State', 'Rows', 'Updated', 'Removed', 'Late', 'Memory'],
    sink: ['Sink', 'Records'],
    phases: ['Phase', 'Duration'],
    receivers: ['Receiver', 'Last seen', 'Last error'],
  },
};

function chineseNote(note: SparkNote): string {
  switch (note.kind) {
    case 'unfinished':
      return '日志在应用结束之前就终止了。稍后再次导入可获得其余部分。';
    case 'partial':
      return '导入尚未读到日志末尾。如果导入已停止，再次导入可获得其余部分。';
    case 'compacted':
      return 'Spark 压实过这份日志，较早文件中的批次已被丢弃。';
    case 'unreachable':
      return 'UI 不再应答，最后时刻的批次可能缺失。';
    case 'cut':
      return `${note.file} 被截断或已损坏，只读到了该处。`;
    case 'notUtf8':
      return `${note.file} 不全是 UTF-8，名称和消息中的某些字符可能显示为 \ufffd。`;
    case 'damaged':
      return `有 ${note.count} 行无法读取，第一处在 ${note.file} 的第 ${note.line} 行。`;
    case 'missingFiles':
      return `滚动日志缺少 ${note.count} 个文件。`;
    case 'openBatches':
      return `有 ${note.count} 个批次因日志中没有其结束事件而未导入。`;
    case 'missedBatches':
      return `有 ${note.count} 个批次在记录之前已被 Spark 丢弃。`;
  }
}

export const messages = translated(english, {
  importTitle: '导入历史',
  importCommand: '导入历史或 Spark 作业…',
  importAction: '导入',
  source: '文件、文件夹或地址',
  sourceHint:
    'Spark 事件日志或其所在的文件夹、正在运行的 DStream 应用的 UI 地址（http://localhost:4040），或从 Weir 导出的历史。',
  chooseFile: '选择文件…',
  chooseFolder: '选择文件夹…',
  reading: '正在读取',
  readOf: (read, size) => `${read} / ${size}`,
  importedMany: (count) => `已导入 ${measured(count, '个 Spark 作业')}，见侧栏。`,
  jobs: 'Spark 作业',
  batches: (count) => measured(count, '个批次'),
  job: 'Spark 作业',
  recording: '正在记录此应用，直到它结束。',
  recordingIcon: '正在记录',
  stopRecording: '停止记录',
  origins: {
    rest: '记录自 Spark 的 REST API，其中没有任务和记录。',
    jobs: '根据日志中的作业重建。Spark 不把 DStream 批次写入日志，因此输入量未知；调度延迟从批次时间算到第一个作业开始，处理时间从那时算到最后一个作业结束；没有运行作业的批次不会出现。',
    progress: '读取自查询的进度事件。Structured Streaming 不报告调度延迟和触发间隔。',
  },
  note: chineseNote,
  queryFailed: '查询失败。Spark 不报告失败的那个批次的进度。',
  batchNumber: (number) => `批次 ${number}`,
  watermark: (time) => `水位线 ${time}`,
  moreTasks: (count) => `此批次另有 ${measured(count, '个任务')}未保留。`,
  active: '活动',
  inactive: '未活动',
  succeeded: '成功',
  failed: '失败',
  tables: {
    operations: ['输出操作', '状态', '作业', '耗时'],
    sources: ['数据源', '起始', '结束', '最新', '记录数', '输入/秒', '处理/秒'],
    state: ['状态', '行数', '更新', '移除', '迟到', '内存'],
    sink: ['输出', '记录数'],
    phases: ['阶段', '耗时'],
    receivers: ['接收器', '最后状态', '最近错误'],
  },
});
