import type { Changes } from '../../../main/shared/history/replay.ts';
import { formatCount } from '../../ui/format.ts';
import { translated } from '../../ui/language.ts';
import { counted, measured } from '../../ui/messages.ts';

const batches = (count: number): string => counted(count, 'batch', 'batches');

const english = {
  replay: 'Replay',
  replayCount: (count: number): string => `Replay ${batches(count)}`,
  replayHint:
    'Runs the selected batches through the pipeline on screen, with outputs muted. Drag on the timeline for more.',
  replaySelected: 'Replay the selected batches',
  replayAll: 'Replay all kept batches',
  again: 'Replay again',
  close: 'Close the replay',
  working: 'Replaying…',
  stop: 'Stop',
  verdict: (replayed: number, differing: number): string =>
    differing === 0
      ? `No difference in ${batches(replayed)}`
      : `${formatCount(differing)} of ${batches(replayed)} ${differing === 1 ? 'differs' : 'differ'}`,
  nothingReplayed: 'No batch could be replayed',
  stale: 'The pipeline has been edited since.',
  unedited: 'Each batch went through the version that ran it.',
  editCopy: 'Edit a copy',
  missing: (count: number, from: string, to: string): string =>
    count === 1
      ? `The batch of ${from} cannot be replayed:`
      : `${batches(count)}, ${from} to ${to}, cannot be replayed:`,
  moreMissing: (count: number): string =>
    `And ${counted(count, 'more stretch', 'more stretches')}. “weir replay --json” lists them.`,
  quiet: 'No record moved in these batches.',
  back: 'Previous batch',
  forward: 'Next batch',
  position: (at: number, total: number): string => `${at} of ${total}`,
  firstSteps: 'Only the first batches that differ can be stepped through. Select a later range for the rest.',
  nowFails: 'With the edit it fails.',
  noLongerFails: 'With the edit it no longer fails.',
  stillFails: 'It fails, as it did.',
  nodes: 'Differences by node',
  same: 'same',
  changes: ({ changed, added, removed }: Changes): string =>
    `${formatCount(changed)} changed · ${formatCount(added)} added · ${formatCount(removed)} removed`,
  kinds: { added: 'added', removed: 'removed', changed: 'changed', same: 'same' },
  recordsOf: (stream: string): string => `Records of ${stream}`,
  change: 'Change',
  key: 'key',
  recorded: 'recorded',
  edited: 'with edit',
  firstRows: 'Only the first are shown.',
  asTest: 'Make a test',
  testAdded: (name: string): string =>
    `The test “${name}” was added to the pipeline. It starts from no state, at time 0.`,
  send: 'Send…',
  sendTitle: (count: number): string => `Send ${batches(count)} to the real outputs?`,
  sendBody:
    'These outputs get the results of this replay, even where they already have those batches. This cannot be undone.',
  sendAction: 'Send',
  sent: (count: number): string => `${batches(count)} went to the outputs.`,
  sendStopped: 'Sending was stopped. The batches before that point went to the outputs.',
  refill: 'Refill…',
  refillTitle: (windows: string[]): string => `Refill ${windows.join(', ')} from history?`,
  refillBody:
    'Its state is worked out again from the recorded input, as if the edit had always been there. A rollback undoes it.',
  refillAction: 'Refill',
  refilled: (count: number): string => `Refilled from ${batches(count)}. The next run goes on from that.`,
  stopFirst: 'The pipeline is running. It is stopped first, and stays so until you press Run.',
  trustTitle: (name: string): string => `Trust the code in “${name}”?`,
  trustBody:
    'This history was imported. A replay runs the code that came with it, which can do whatever you can on this computer.',
  trustAction: 'Trust and replay',
};

export const messages = translated(english, {
  replay: '回放',
  replayCount: (count) => `回放 ${measured(count, '个批次')}`,
  replayHint: '用屏幕上的管道重新运行所选批次，不写入输出。在时间线上拖动可选择多个批次。',
  replaySelected: '回放所选批次',
  replayAll: '回放所有保留的批次',
  again: '再次回放',
  close: '关闭回放',
  working: '正在回放…',
  stop: '停止',
  verdict: (replayed, differing) =>
    differing === 0
      ? `${measured(replayed, '个批次')}均无差异`
      : `${measured(replayed, '个批次')}中有 ${formatCount(differing)} 个不同`,
  nothingReplayed: '没有可回放的批次',
  stale: '管道在此之后已被修改。',
  unedited: '每个批次都由当时运行它的版本回放。',
  editCopy: '编辑副本',
  missing: (count, from, to) =>
    count === 1 ? `${from} 的批次无法回放：` : `${from} 至 ${to} 的 ${measured(count, '个批次')}无法回放：`,
  moreMissing: (count) => `另有 ${measured(count, '段')}。“weir replay --json”可列出全部。`,
  quiet: '这些批次中没有记录。',
  back: '上一个批次',
  forward: '下一个批次',
  position: (at, total) => `${at} / ${total}`,
  firstSteps: '只能逐个查看最前面的有差异批次。请选择更晚的范围查看其余批次。',
  nowFails: '修改后该批次失败。',
  noLongerFails: '修改后该批次不再失败。',
  stillFails: '该批次仍然失败。',
  nodes: '各节点的差异',
  same: '相同',
  changes: ({ changed, added, removed }) =>
    `更改 ${formatCount(changed)} · 新增 ${formatCount(added)} · 移除 ${formatCount(removed)}`,
  kinds: { added: '新增', removed: '移除', changed: '更改', same: '相同' },
  recordsOf: (stream) => `${stream} 的记录`,
  change: '变化',
  key: '键',
  recorded: '原记录',
  edited: '修改后',
  firstRows: '只显示最前面的部分。',
  asTest: '生成测试',
  testAdded: (name) => `测试“${name}”已加入管道。它从时间 0 和空状态开始。`,
  send: '发送…',
  sendTitle: (count) => `将 ${measured(count, '个批次')}发送到真实输出？`,
  sendBody: '这些输出将收到本次回放的结果，即使它们已有这些批次。此操作无法撤销。',
  sendAction: '发送',
  sent: (count) => `已向输出发送 ${measured(count, '个批次')}。`,
  sendStopped: '发送已停止。此前的批次已发送到输出。',
  refill: '回填…',
  refillTitle: (windows) => `从历史回填 ${windows.join('、')}？`,
  refillBody: '将根据已记录的输入重新计算其状态，就像修改一直存在一样。回滚可撤销此操作。',
  refillAction: '回填',
  refilled: (count) => `已从 ${measured(count, '个批次')}回填。下次运行将从此继续。`,
  stopFirst: '管道正在运行。它将先被停止，直到您再次点击“运行”。',
  trustTitle: (name) => `信任“${name}”中的代码？`,
  trustBody: '此历史是导入的。回放会运行其中的代码，该代码在这台电脑上拥有与您相同的权限。',
  trustAction: '信任并回放',
});
