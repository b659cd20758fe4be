import { defineMessages } from '../catalog.ts';

/** What a live run says about edits, gaps and failed batches. */
export const messages = defineMessages('live', {
  renamed: [
    '"{before}" is running, and a new name makes it another pipeline. Stop it, and run "{after}".',
    '“{before}”正在运行，改名后就是另一个管道了。请先停止它，再运行“{after}”。',
  ],
  isReset: ['is reset.', '已重置。'],
  nothingToSkip: ['No failed batch is waiting, so there is nothing to skip.', '没有等待处理的失败批次，因此无可跳过。'],
  noneSkipped: ['No failed batch is waiting, so none was skipped.', '没有等待处理的失败批次，因此没有跳过任何批次。'],
  gap: [
    '{length} passed with no batch, in a sleep or a long delay. Going on from now.',
    '由于休眠或长时间延迟，有 {length} 没有运行批次。现从当前时间继续。',
  ],
  failureNotRecorded: ['The failed batch is not in the history: {reason}', '失败的批次未能写入历史：{reason}'],
});
