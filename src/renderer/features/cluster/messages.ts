import { translated } from '../../ui/language.ts';

const english = {
  command: 'Run on cluster…',
  title: 'Run on cluster',
  action: 'Submit',
  intro:
    'Spark computes the batches. The checkpoint and the history stay here, so the run goes on from where the last one stopped.',
  master: 'Master',
  masterHint: 'As for spark-submit, which Weir finds by SPARK_HOME or on the path.',
  properties: 'Spark properties',
  propertiesHint: 'Optional, one to a line.',
  running: (master: string, cores: number): string => `${master}, ${cores} ${cores === 1 ? 'core' : 'cores'}`,
};

export const messages = translated(english, {
  command: '在集群上运行…',
  title: '在集群上运行',
  action: '提交',
  intro: '批次由 Spark 计算。检查点和历史仍保存在本机，因此会从上次停止的位置继续运行。',
  master: 'Master 地址',
  masterHint: '写法与 spark-submit 相同。Weir 通过 SPARK_HOME 或 PATH 查找 spark-submit。',
  properties: 'Spark 属性',
  propertiesHint: '可选，每行一个。',
  running: (master, cores) => `${master}，${cores} 个核心`,
});
