import { defineMessages } from '../catalog.ts';

/** Running recorded batches again. */
export const messages = defineMessages('replay', {
  stopFirst: ['"{name}" is running. Stop it first.', '“{name}”正在运行。请先停止它。'],
  importedFromSpark: [
    '"{name}" was imported from Spark, which records no input, so it cannot be replayed.',
    '“{name}”是从 Spark 导入的，而 Spark 不记录输入，因此无法重放。',
  ],
  unknownWindow: ['The pipeline has no window over batches named "{node}".', '管道中没有名为“{node}”的批次窗口。'],
  nameWindow: ['Name {nodes}.', '请指定 {nodes}。'],
  eitherWindow: ['{first} or {second}', '{first} 或 {second}'],
  noWindows: ['It has none.', '它没有任何这类窗口。'],
  threadStopped: ['The replay was stopped.', '重放已停止。'],
  threadFailed: ['The replay failed: {reason}', '重放失败：{reason}'],
  batchTooLarge: ['a batch is too large to compare in memory.', '有一个批次太大，无法在内存中比较。'],
});
