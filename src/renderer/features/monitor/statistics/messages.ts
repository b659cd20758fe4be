import { translated } from '../../../ui/language.ts';
import { counted, measured } from '../../../ui/messages.ts';

const english = {
  every: (interval: string): string => `Batches every ${interval}`,
  since: (start: string, span: string): string => `${span} since ${start}`,
  batches: (count: number, failed: number): string =>
    `${counted(count, 'batch', 'batches')}${failed > 0 ? `, ${failed} failed` : ''}`,
  records: (count: number): string => counted(count, 'record'),
  newest: (count: number): string =>
    `These are the run’s newest ${counted(count, 'batch', 'batches')}. Drag across the timeline to see others.`,
  inputRate: 'Input rate',
  rateOf: (node: string): string => `Rate of ${node}`,
  lagOf: (node: string): string => `Lag of ${node}`,
  stateOf: (node: string): string => `State of ${node}`,
  average: (value: string): string => `avg ${value}`,
  latest: (value: string): string => `latest ${value}`,
  bin: (count: number, from: string, to: string): string =>
    `${counted(count, 'batch', 'batches')} from ${from} to ${to}`,
  receivers: (active: number, all: number): string => `Receivers: ${active} of ${all} active`,
  connections: 'Connections',
  sourceColumns: ['Node', 'Status', 'Last error time', 'Last error'],
};

export const messages = translated(english, {
  every: (interval) => `批次间隔 ${interval}`,
  since: (start, span) => `自 ${start} 起运行 ${span}`,
  batches: (count, failed) => `${measured(count, '个批次')}${failed > 0 ? `，${failed} 个失败` : ''}`,
  records: (count) => measured(count, '条记录'),
  newest: (count) => `这是本次运行最新的 ${measured(count, '个批次')}。在时间线上拖动可查看其他批次。`,
  inputRate: '输入速率',
  rateOf: (node) => `${node} 的速率`,
  lagOf: (node) => `${node} 的积压`,
  stateOf: (node) => `${node} 的状态大小`,
  average: (value) => `平均 ${value}`,
  latest: (value) => `最新 ${value}`,
  bin: (count, from, to) => `${from} 至 ${to}：${measured(count, '个批次')}`,
  receivers: (active, all) => `接收器：${all} 个中有 ${active} 个活跃`,
  connections: '连接',
  sourceColumns: ['节点', '状态', '上次出错时间', '上次错误'],
});
