import { translated } from '../../ui/language.ts';

const english = {
  command: 'Run on cluster…',
  title: 'Run on cluster',
  action: 'Submit',
  intro:
    'Spark Streaming runs the pipeline, and its batches come to the timeline here. It has a checkpoint of its own, and goes on from its last run on a cluster.',
  master: 'Master',
  masterHint: 'As for spark-submit, which Weir finds by SPARK_HOME or on the path.',
  properties: 'Spark properties',
  propertiesHint: 'Optional, one to a line.',
  fresh: "Start over, without Spark's checkpoint",
  freshBody:
    "Spark's checkpoint is deleted, with its offsets and state. The history and this machine's checkpoint stay.",
  running: (master: string, cores: number): string => `${master}, ${cores} ${cores === 1 ? 'core' : 'cores'}`,
};

export const messages = translated(english, {
  command: '在集群上运行…',
  title: '在集群上运行',
  action: '提交',
  intro: '管道由 Spark Streaming 运行，批次会显示在这里的时间线上。它有自己的检查点，会从上次在集群上停止的位置继续。',
  master: 'Master 地址',
  masterHint: '写法与 spark-submit 相同。Weir 通过 SPARK_HOME 或 PATH 查找 spark-submit。',
  properties: 'Spark 属性',
  propertiesHint: '可选，每行一个。',
  fresh: '不使用 Spark 的检查点，从头开始',
  freshBody: 'Spark 的检查点及其中的偏移量和状态将被删除。历史和本机的检查点会保留。',
  running: (master, cores) => `${master}，${cores} 个核心`,
});
