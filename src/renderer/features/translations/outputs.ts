import { REMOTE_FILES } from './remote.ts';
import { CLUSTER, SCHEMAS } from './sources.ts';
import type { NodeTexts } from './table.ts';

export const NOTATION = {
  decimal: '文本中数字的小数点是点还是逗号。它决定 1.250 和 1,250 是否大于一千。',
  dateOrder: '在 03/04/2026 这样的日期中，是日在前还是月在前。',
};
export const POSTGRES = {
  url: '数据库地址。其中含有密码时须用 { "env": … }，并做百分号编码。',
  password: '密码（url 中没有时）。',
};

const key = '标识一行的列，用于就地更新。不设置则追加新行。';

export const OUTPUTS: NodeTexts = {
  print: ['按 Spark 的格式打印每个批次的前几条记录。', { limit: '显示多少条记录。' }],
  dashboard: [
    '在“仪表盘”标签页绘制每个批次：数字、折线、排行条形图或表格。',
    {
      chart: '如何绘制记录。',
      title: '标题。默认是节点的 id。',
      value: '要绘制的字段。默认是键值对的值，或记录本身。',
      label: '为条形或折线命名的字段。默认是键值对的键。',
      limit: '保留多少个条形、折线或行。',
    },
  ],
  foreachRDD: [
    '把整个批次作为 RDD 交给一个函数。',
    { fn: '以 RDD 和批次时间为参数的函数。', script: '代替 fn，由库生成：在脚本中运行的回调函数的文本。' },
  ],
  toFiles: [
    '把每个批次写成一个由 part 文件组成的文件夹。',
    {
      prefix: '文件夹的位置及名称前缀，可以在本机，也可以是 hdfs:// 或 s3:// 地址。',
      suffix: '文件夹名称的后缀，位于点号之后。',
      format: '记录按 print 显示的样子、按 JSON，还是按 CSV 行写出。',
      columns: '用于 CSV：要写出的字段。不设置则取每个文件第一条记录的字段。',
      header: '用于 CSV：每个文件是否以列名开头。',
      ...REMOTE_FILES,
    },
  ],
  toKafka: [
    '把记录写入 Kafka 主题。',
    {
      ...CLUSTER,
      ...SCHEMAS,
      topic: '要写入的主题。',
      keyFormat: '键的写入方式。使用 text 时，字节保持原样，其他对象写成 JSON。',
      valueFormat: '值的写入方式。null 在任何格式下都是墓碑消息。',
      compression: '消息批的压缩方式。',
      transactional: '把每个批次连同批次 id 放在一个事务中写入，对只读已提交消息的消费者即为精确一次。',
      transactionalId: '在集群内必须唯一。默认是 weir.PIPELINE.NODE。',
      batchIdHeader: '写入批次 id 的消息头，消费者可据此识别重复的批次。',
    },
  ],
  toSqlite: [
    '把记录追加到 SQLite 表，或按键更新其中的行。',
    { ...NOTATION, path: '数据库文件，不存在时会创建。', table: '要写入的表。', key },
  ],
  toPostgres: [
    '把记录追加到 Postgres 表，或按键更新其中的行。',
    { ...NOTATION, ...POSTGRES, table: '要写入的表，写成 TABLE 或 SCHEMA.TABLE。', key },
  ],
  toHttp: [
    '把记录以 JSON 发送到 Web 服务。',
    {
      url: '记录发往的地址。需要保密的地址须用 { "env": … }。',
      method: '请求方法。',
      format: '请求体：JSON 数组、JSON Lines，或每个请求一条 JSON 记录。',
      headers: '附加的请求头。值可以是 { "env": "NAME" }。',
      token: '以 "Authorization: Bearer …" 发送。',
      maxRecords: '一个请求最多包含的记录数。',
      maxBytes: '请求体的最大字节数。更大的记录会单独发送。',
      timeout: '一个请求的最长耗时。',
      retries: '批次失败之前，一个请求重试多少次。',
    },
  ],
  foreachPartition: [
    '用每个分区的记录调用你自己的函数。',
    {
      fn: '参数为记录数组和 { connection, batchId, partition }。可以是 async 函数。',
      open: '创建连接，在每个需要它的核心上执行一次。可以是 async 函数。',
      close: '在运行结束或失败之后关闭连接。可以是 async 函数。',
    },
  ],
};
