import { defineMessages } from '../catalog.ts';

/** The messages of the `foreachPartition` and `foreachRDD` nodes. */
export const messages = defineMessages('foreach', {
  closeWithoutOpen: ['"close" is set, and "open" is not.', '设置了 "close"，但没有设置 "open"。'],
  addOpen: ['Add "open", or remove "close".', '请添加 "open"，或删除 "close"。'],
  closeFailed: ['could not close: {reason}', '无法关闭连接：{reason}'],
  needsFn: ['it needs "fn", and no "script" beside it.', '需要设置 "fn"，并且不能同时设置 "script"。'],
  fnExample: [
    'For example, "fn": "rdd => console.log(rdd.count())".',
    '例如 "fn": "rdd => console.log(rdd.count())"。',
  ],
});
