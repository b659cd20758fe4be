import { translated } from '../../ui/language.ts';
import { counted, measured } from '../../ui/messages.ts';

const english = {
  history: 'History',
  noRuns: 'Each run is kept here.',
  run: (batches: number, records: number | undefined, failed: number): string =>
    [
      counted(batches, 'batch', 'batches'),
      records !== undefined && counted(records, 'record'),
      failed > 0 && `${failed} failed`,
    ]
      .filter(Boolean)
      .join(', '),
  records: (count: string): string => `${count} rec`,
  failed: 'has failed batches',
  more: (count: number): string => `${counted(count, 'earlier run')}…`,
  others: 'Other histories',
  runs: (count: number): string => counted(count, 'run'),
  byScript: 'Run by a script',
  unreadable: 'unreadable',
};

export const messages = translated(english, {
  history: '历史',
  noRuns: '每次运行都会保存在这里。',
  run: (batches, records, failed) =>
    [
      measured(batches, '个批次'),
      records !== undefined && measured(records, '条记录'),
      failed > 0 && `${failed} 个失败`,
    ]
      .filter(Boolean)
      .join('，'),
  records: (count) => `${count} 条`,
  failed: '有失败的批次',
  more: (count) => `更早的 ${measured(count, '次运行')}…`,
  others: '其他历史',
  runs: (count) => measured(count, '次运行'),
  byScript: '由脚本运行',
  unreadable: '无法读取',
});
