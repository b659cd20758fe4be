import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('dashboard', {
  settingUnused: ['a {chart} does not use "{setting}".', '{chart} 图表不使用 "{setting}"。'],
  removeOrChangeChart: [
    'Remove it, or set "chart" to "bars" or "line".',
    '请删除它，或把 "chart" 设为 "bars" 或 "line"。',
  ],
  notANumber: [
    '{value} is not a number to draw. Set "value" to a field that is one, put count before this node, or set "chart" to "table".',
    '{value} 不是可以绘制的数字。请把 "value" 设为数字字段、在此节点之前加上 count，或把 "chart" 设为 "table"。',
  ],
});
