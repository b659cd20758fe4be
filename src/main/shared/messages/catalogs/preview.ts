import { defineMessages } from '../catalog.ts';

/** Previews, samples and the tests that the window runs. */
export const messages = defineMessages('preview', {
  threadFailed: ['the preview failed: {reason}', '预览失败：{reason}'],
  threadEnded: ['the code ended its thread. Throw an error instead.', '代码结束了它所在的线程。请改为抛出错误。'],
  timedOut: [
    'There is no answer after {seconds} s. Look for an endless loop in the setup, or a server that is away.',
    '{seconds} 秒后仍无响应。请检查 setup 中是否有死循环，或服务器是否无法访问。',
  ],
  stopped: ['the preview was stopped.', '预览已停止。'],
  brokenJson: ['There is no preview while the JSON is broken. Mend it first.', 'JSON 有误时无法预览。请先修正它。'],
  tooManyLines: ['a sample has at most {most} lines. Paste fewer.', '样本最多 {most} 行。请少粘贴一些。'],
  tooManyBatches: [
    'a sample has at most {most} batches. Remove some blank lines.',
    '样本最多 {most} 个批次。请删除一些空行。',
  ],
  lineNotJson: [
    'a line of the sample is not JSON: {reason}. Mend it, or read the lines as text.',
    '样本中有一行不是 JSON：{reason}。请修正它，或按文本读取各行。',
  ],
  cannotPeek: [
    '{type} cannot be read without taking its records away. Paste lines, or use recent batches.',
    '读取 {type} 会取走其记录。请粘贴文本行，或使用最近的批次。',
  ],
  testWouldFail: [
    'A test of this sample would fail. Mend this first: {error}',
    '用此样本生成的测试会失败。请先修正：{error}',
  ],
  nothingToSave: [
    '"{node}" has no preview to save. Mend its problems first.',
    '“{node}”没有可保存的预览。请先修正它的问题。',
  ],
  notJson: [
    'A test is JSON, which cannot hold the bytes, dates or maps that "{node}" gives. Paste lines instead.',
    '测试以 JSON 保存，无法容纳“{node}”给出的字节、日期或 Map。请改为粘贴文本行。',
  ],
  sourceAlone: [
    'A source alone has nothing to test. Select a node after it.',
    '单独的数据源没有可测试的内容。请选择它之后的节点。',
  ],
  tooLargeForTest: [
    'The result has over {most} records, too many for a test. Use a smaller sample.',
    '结果超过 {most} 条记录，对测试来说太多了。请使用更小的样本。',
  ],
  sourceHasProblems: ['"{source}" cannot be read. Mend its problems first.', '无法读取“{source}”。请先修正它的问题。'],
});
