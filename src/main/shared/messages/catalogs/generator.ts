import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('generator', {
  rateRange: ['a number from 0.001 to {max}', '从 0.001 到 {max} 的数字'],
  fnAndPreset: ['it has both "fn" and "preset".', '同时设置了 "fn" 和 "preset"。'],
  removeOne: ['Remove one.', '请删除其中一个。'],
  alreadyFinished: [
    'an earlier run made all of its records. Start fresh (--fresh) to make them again.',
    '之前的运行已生成全部记录。要再次生成，请从头运行（--fresh）。',
  ],
  recordRange: ['records {first} to {last}', '记录 {first} 至 {last}'],
});
