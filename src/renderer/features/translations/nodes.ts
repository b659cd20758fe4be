import { own } from '../../state/own.ts';
import { OUTPUTS } from './outputs.ts';
import { SOURCES } from './sources.ts';
import type { NodeTexts } from './table.ts';
import { TRANSFORMATIONS } from './transformations.ts';

/** Settings that mean the same on every node that has them. */
const SHARED_SETTINGS: Record<string, string> = {
  storageLevel:
    'Spark 的存储级别。所有级别都会写入预写日志，因此崩溃后数据仍在。MEMORY_ONLY 各级别不等待落盘就认为数据块已存储，断电可能丢失一块。单机不保存副本。',
  maxLineBytes: '超过此字节数的行会被拒绝，随后继续读取下一行。',
};

export const NODES: NodeTexts = {
  pipeline: [
    '管道',
    {
      name: '用于标识历史和检查点。',
      description: '这个管道的用途。',
      batchInterval: '批次间隔：每隔多久切分一个批次。',
      master: '参与计算的核心线程数：local、local[n]，或 local[*]（每个处理器一个，最多 8 个）。',
      receiversTakeCores: '像 Spark 那样，让每个接收器占用一个核心。',
      syncToDisk: '每次提交都等待落盘，断电也不会丢失数据。',
      stallTimeout: '代码处理一条记录的最长时间，超过则批次失败。',
      coreMemoryMiB: '每个核心的堆内存上限，包括状态。',
      keepBatches: '保留多少个批次的耗时数据。',
      keepFor: '记录、详情和较早的检查点保留多久。',
      keepMiB: '历史达到此大小后，最旧的内容会提前清除。',
      keepInputMiB: '批次输入不超过此大小时会完整保留以供回放。接收器的输入总是保留。',
      setup: '所有函数都能使用的辅助代码和导入。',
    },
  ],
  ...SOURCES,
  ...TRANSFORMATIONS,
  ...OUTPUTS,
};

export function chineseHelp(type: string, setting: string): string | undefined {
  return own(own(NODES, type)?.[1], setting) ?? own(SHARED_SETTINGS, setting);
}
