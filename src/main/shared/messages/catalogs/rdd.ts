import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('rdd', {
  needsPairs: [
    '{method} needs [key, value] pairs, and got {record}.',
    '{method} 需要 [key, value] 键值对，得到的却是 {record}。',
  ],
  empty: [
    '{action}() was called on an empty RDD. Ask isEmpty() first.',
    '对空的 RDD 调用了 {action}()。请先用 isEmpty() 判断。',
  ],
});
