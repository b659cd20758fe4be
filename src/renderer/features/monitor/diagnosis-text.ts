import type { Advice, Diagnosis } from '../../../main/shared/runs/diagnosis.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { formatCount, formatSpan } from '../../ui/format.ts';
import { translated } from '../../ui/language.ts';
import { counted, measured } from '../../ui/messages.ts';

const english = {
  keepingUp: (share: string): string => `Keeping up: ${share} of the interval`,
  tight: (share: string): string => `Barely keeping up: ${share} of the interval`,
  catchingUp: (why: string): string => `Catching up: ${why}`,
  fallingBehind: (why: string): string => `Falling behind: ${why}`,
  failed: 'The last batch failed',
  waits: (delay: string): string => `batches wait ${delay}`,
  takes: (share: string): string => `batches take ${share} of the interval`,
  backlog: (node: string, records: number): string => `"${node}" has ${counted(records, 'record')} waiting`,
  underOnePercent: 'under 1%',
  node: (node: string, share: string): string => `"${node}" takes ${share} of each batch`,
  skew: (node: string, key: string, share: string): string =>
    `The key "${key}" has ${share} of the records in "${node}", and one core handles them all`,
  overhead: (share: string): string => `Planning and saving take ${share} of each batch`,
  limit: (node: string): string => `The cores are mostly idle, so a limit holds "${node}" back`,
  advice: {
    spreadKey:
      'Use reduceByKey before that node, filter the key out, or split it with a suffix and merge the parts after.',
    cheapenNode: 'Make that node do less for each record, or filter before it.',
    trimState:
      'It works through much state for few records. Use mapWithState, a timeout, a shorter window or an inverse.',
    morePartitions: 'Some cores are idle. Give the source more partitions, or put repartition before that node.',
    moreCores: 'Every core is busy. Raise "master" if this machine has more.',
    fasterOutput: 'Write fewer records to that output, or look at the system behind it.',
    longerInterval: 'Lengthen the batch interval, so that what each batch costs is paid less often.',
    raiseLimit: 'Raise or remove its limit, such as "maxRatePerPartition".',
    mendOrSkip: 'Mend the cause and resume, or skip the batch.',
  } satisfies Record<Advice, string>,
};

const words = translated(english, {
  keepingUp: (share) => `处理及时：占批次间隔的比例 ${share}`,
  tight: (share) => `勉强跟上：占批次间隔的比例 ${share}`,
  catchingUp: (why) => `正在追赶：${why}`,
  fallingBehind: (why) => `出现积压：${why}`,
  failed: '上一个批次失败了',
  waits: (delay) => `批次需等待 ${delay}`,
  takes: (share) => `处理时间达到批次间隔的 ${share}`,
  backlog: (node, records) => `“${node}”还有 ${measured(records, '条记录')}未读`,
  underOnePercent: '不到 1%',
  node: (node, share) => `“${node}”占每个批次耗时的 ${share}`,
  skew: (node, key, share) => `键“${key}”占了“${node}”中 ${share} 的记录，全部由一个核心处理`,
  overhead: (share) => `规划和保存占每个批次耗时的 ${share}`,
  limit: (node) => `核心大多空闲，是限速拖慢了“${node}”`,
  advice: {
    spreadKey: '在该节点之前使用 reduceByKey，过滤掉这个键，或给它加后缀拆分后再合并。',
    cheapenNode: '减少该节点对每条记录的处理，或先做过滤。',
    trimState: '记录很少，却要遍历大量状态。可改用 mapWithState、设置超时、缩短窗口或提供逆函数。',
    morePartitions: '有核心处于空闲。给数据源更多分区，或在该节点之前加入 repartition。',
    moreCores: '所有核心都很忙。如果本机还有更多核心，请调高 "master"。',
    fasterOutput: '减少写入该输出的记录，或检查它背后的系统。',
    longerInterval: '加长批次间隔，以摊薄每个批次的固定开销。',
    raiseLimit: '调高或去掉它的限速，例如 "maxRatePerPartition"。',
    mendOrSkip: '修正原因后继续，或跳过该批次。',
  },
});

function percent(share: number): string {
  return share < 0.01 ? words.underOnePercent : `${formatCount(Math.round(share * 100))}%`;
}

export function verdictText({ verdict, load, delay, backlog }: Diagnosis): string {
  if (verdict === 'failed') return words.failed;
  if (verdict === 'keepingUp' || verdict === 'tight') return words[verdict](percent(load));
  if (verdict === 'fallingBehind' && load > 1) return words.fallingBehind(words.takes(percent(load)));
  return words[verdict](backlog ? words.backlog(backlog.node, backlog.records) : words.waits(formatSpan(delay)));
}

export function causeText({ cause }: Diagnosis): string | undefined {
  if (!cause) return undefined;
  if (cause.kind === 'limit') return words.limit(cause.node);
  if (cause.kind === 'overhead') return words.overhead(percent(cause.share));
  if (cause.kind === 'skew') return words.skew(cause.node, showControls(cause.key), percent(cause.share));
  return words.node(cause.node, percent(cause.share));
}

export function adviceText({ advice }: Diagnosis): string[] {
  return advice.map((each) => words.advice[each]);
}
