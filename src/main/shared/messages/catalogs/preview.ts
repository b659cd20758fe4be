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
});
