import { defineMessages } from '../catalog.ts';

/** What a pipeline's tests say when they fail. */
export const messages = defineMessages('tests', {
  nothingOutside: ['a test reaches nothing outside the pipeline.', '测试不能访问管道之外的任何东西。'],
  doesNotFire: ['it does not fire in this batch: expect null here', '它在此批次中不触发：这里应期望 null'],
  firesUnexpectedly: ['it fires in this batch, but null was expected', '它在此批次中触发了，但期望的是 null'],
  missing: ['- missing    {record}', '- 缺少 {record}'],
  unexpected: ['+ unexpected {record}', '+ 多出 {record}'],
  andMore: ['and {count} more', '另有 {count} 项'],
  batch: ['batch {number} ({time})', '第 {number} 个批次（{time}）'],
  streamInBatch: ['"{stream}", {batch}:', '“{stream}”，{batch}：'],
  indented: ['  {line}', '  {line}'],
  batchFailed: ['{batch} failed: {error}', '{batch}失败：{error}'],
});
