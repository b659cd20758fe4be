import { language, translated } from './language.ts';

const english = {
  cancel: 'Cancel',
  close: 'Close',
  colon: ': ',
  comma: ', ',
  today: 'Today',
  yesterday: 'Yesterday',
  tones: { info: 'Note', warning: 'Warning', error: 'Error' },
  paneFailed: 'This pane could not be drawn',
  tryAgain: 'Try again',
  node: (id: string): string => `Node "${id}"`,
  line: (setting: string, line: number): string => `${setting} line ${line}`,
  record: (text: string): string => `Record: ${text}`,
};

export const messages = translated(english, {
  cancel: '取消',
  close: '关闭',
  colon: '：',
  comma: '，',
  today: '今天',
  yesterday: '昨天',
  tones: { info: '提示', warning: '警告', error: '错误' },
  paneFailed: '无法显示此面板',
  tryAgain: '重试',
  node: (id) => `节点“${id}”`,
  line: (setting, line) => `${setting} 第 ${line} 行`,
  record: (text) => `记录：${text}`,
});

/** "1 record", "2 records". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString(language)} ${count === 1 ? one : many}`;
}

/** Chinese has no plural, and `unit` starts with its measure word: "2 条记录". */
export function measured(count: number, unit: string): string {
  return counted(count, unit, unit);
}
