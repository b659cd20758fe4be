import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('queue', {
  batches: ['a list of batches, each a list of records', '批次的列表（每个批次是一个记录列表）'],
  writeBatches: ['Write it like [["a", "b"], ["c"]].', '请写成 [["a", "b"], ["c"]] 这样的形式。'],
  alreadyFinished: [
    'an earlier run read this queue to its end. Start fresh (--fresh) to read it again.',
    '之前的运行已读完此队列。要再次读取，请从头运行（--fresh）。',
  ],
  entry: ['entry {number} of {count}', '第 {number} 项，共 {count} 项'],
});
