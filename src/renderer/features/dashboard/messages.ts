import { translated } from '../../ui/language.ts';
import { counted, measured } from '../../ui/messages.ts';

const english = {
  none: 'This pipeline draws nothing yet',
  noneHint: 'Add a dashboard output after a node, to see its records as a number, a line, bars or a table.',
  notFired: 'Nothing was drawn by this batch',
  notFiredHint: 'A dashboard draws once a batch has reached it. After a window, that is at its first slide.',
  empty: 'No records in this batch',
  asOf: (time: string): string => `as of ${time}`,
  someOf: (shown: number, all: number): string => `${shown} of ${counted(all, 'record')}`,
};

export const messages = translated(english, {
  none: '此管道还没有可绘制的内容',
  noneHint: '在某个节点后添加 dashboard 输出，即可用数字、折线、条形图或表格查看它的记录。',
  notFired: '此批次没有绘制任何内容',
  notFiredHint: '批次到达仪表盘后才会绘制；如果前面是窗口，要等到它第一次滑动。',
  empty: '此批次没有记录',
  asOf: (time) => `截至 ${time}`,
  someOf: (shown, all) => `${measured(all, '条记录')}中的 ${shown} 条`,
});
