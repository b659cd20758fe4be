import { NOTATION, POSTGRES } from './outputs.ts';
import { CSV } from './sources.ts';
import type { NodeTexts } from './table.ts';

const WINDOW = {
  length: '窗口长度：回看多长时间，必须是输入间隔的整数倍。',
  slide: '滑动间隔：每隔多久触发一次，必须是输入间隔的整数倍，默认与之相同。',
};
const REDUCING = {
  ...WINDOW,
  fn: '接受两个值且满足结合律的函数。',
  inverse: '逆函数：从总量中减去离开窗口的值，使开销与窗口长度无关。',
};
const MEASURE = {
  function: '计算什么。"distinct" 统计不同值的个数。',
  field: '参与计算的字段。默认是记录本身，或键值对的值。',
  by: '分组字段。默认是键值对的键；其他记录归为一组。',
};
const OF_RECORD = { fn: '以一条记录为参数的函数。' };
const field = '存放文本的字段。默认是记录本身；对键值对或 Kafka 消息则是它的值。';
const ignoreCase = '是否忽略大小写。';
const initial = '各键的初始状态，写成 [key, state] 键值对。';
const numbers = '按数字读取的列，其中的空单元格为 null。';

export const TRANSFORMATIONS: NodeTexts = {
  map: ['把每条记录转换为函数的返回值。', OF_RECORD],
  flatMap: [
    '把每条记录转换为任意多条记录。',
    { fn: '以一条记录为参数，返回数组或其他可迭代对象；返回 null 表示没有。' },
  ],
  filter: ['保留使函数返回 true 的记录。', OF_RECORD],
  mapValues: ['把每个键值对的值转换为函数的返回值，键不变。', { fn: '以一个值为参数的函数。' }],
  flatMapValues: ['把每个键值对的值转换为任意多个值，键不变。', { fn: '以一个值为参数并返回数组的函数。' }],
  mapPartitions: ['把每个分区的记录转换为新的记录。', { fn: '以一个分区的记录数组为参数，返回数组或其他可迭代对象。' }],
  glom: ['把每个分区合成一个数组。'],
  repartition: ['重分区：把记录均匀分配到指定数量的分区。', { partitions: '每个批次的分区数。' }],
  union: ['合并触发间隔相同的多个流。'],
  count: ['统计每个批次的记录数。空批次得到 0。'],
  reduce: ['把每个批次聚合为一条记录。空批次没有结果。', { fn: '接受两条记录且满足结合律的函数。' }],
  countByValue: ['统计每个批次中各条不同记录的出现次数，结果为 [record, count]。'],
  reduceByKey: ['在每个批次中按键把值聚合为一个。', { fn: REDUCING.fn }],
  groupByKey: ['在每个批次中按键把值收集为数组。'],
  combineByKey: [
    '在每个批次中按键把值聚合为另一种类型的结果。',
    { create: '由某个键的第一个值创建结果。', add: '把一个值并入结果。', merge: '合并两个结果。' },
  ],
  transform: ['把整个批次转换为新的记录，例如排序。', { fn: '以批次的记录数组和批次时间（毫秒）为参数，返回数组。' }],
  transformWith: ['把两个流的整个批次转换为新的记录。', { fn: '以两个输入的记录数组和批次时间为参数，返回数组。' }],
  join: ['内连接：把两个流中都有的键的值配对，结果为 [key, [left, right]]。'],
  leftOuterJoin: ['左外连接：按键连接两个流，右侧缺失时为 null。'],
  rightOuterJoin: ['右外连接：按键连接两个流，左侧缺失时为 null。'],
  fullOuterJoin: ['全外连接：按键连接两个流，任一侧缺失时为 null。'],
  cogroup: ['按键收集两个流的值，结果为 [key, [lefts, rights]]。'],
  window: ['给出滑动窗口内的全部记录，较早的在前。', WINDOW],
  countByWindow: ['统计滑动窗口内的记录数。', WINDOW],
  reduceByWindow: ['把滑动窗口内的记录聚合为一条。', REDUCING],
  countByValueAndWindow: ['统计滑动窗口内各条不同记录的出现次数，结果为 [record, count]。', WINDOW],
  reduceByKeyAndWindow: ['在滑动窗口内按键把值聚合为一个。', { ...REDUCING, filter: '保留使它返回 true 的键值对。' }],
  groupByKeyAndWindow: ['在滑动窗口内按键把值收集为数组。', WINDOW],
  updateStateByKey: [
    '有状态转换：为每个键维护状态，每个批次都更新，并以 [key, state] 给出全部状态。',
    {
      fn: '参数为该键的新值、它的状态（起初是 undefined）和键。返回 undefined 或 null 会删除该键。',
      initial,
    },
  ],
  mapWithState: [
    '有状态转换：借助键的状态映射每个键值对，只处理本批次出现的键。',
    {
      fn: '参数为键、值和状态对象（有 exists()、get()、getOption()、update()、remove() 和 isTimingOut()）。返回值即记录；返回 undefined 则没有记录。',
      timeout: '一个键多久没有新记录就超时。',
      initial,
      emit: '给出什么：函数的返回值，还是每个批次的全部 [key, state]。',
    },
  ],
  splitWords: ['按空白把文本切分为单词，并丢弃空串。', { field, lowerCase: '是否把单词转为小写。' }],
  grep: [
    '保留包含某段文本或匹配某个模式的记录。',
    {
      text: '要查找的文本，按原样匹配。',
      pattern: '要查找的正则表达式。',
      ignoreCase,
      invert: '是否改为保留不匹配的记录。',
      field,
    },
  ],
  parseJson: ['把每段文本解析为 JSON，并丢弃空白文本。', { field }],
  parseCsv: [
    '把每段文本解析为一个 CSV 行，并丢弃空白文本。',
    { columns: '各列的名称。不设置则每行是一个数组。', delimiter: '单元格之间的分隔符。', numbers, field },
  ],
  extract: [
    '按正则表达式的命名分组把文本转换为对象。',
    { pattern: '带命名分组的正则表达式。', ignoreCase, unmatched: '如何处理不匹配的文本。', field },
  ],
  select: ['选取部分字段组成对象，也可以重命名。', { fields: '字段列表，或由新名称及其来源字段组成的对象。' }],
  where: [
    '保留字段满足比较条件的记录。',
    { ...NOTATION, field: '要比较的字段。默认是记录本身。', operator: '比较方式。', value: '与什么比较。' },
  ],
  keyBy: [
    '由字段生成 [key, value] 键值对。',
    { key: '作为键的字段；多个字段组成数组。默认是记录本身。', value: '作为值的字段。默认是整条记录。' },
  ],
  aggregate: [
    '按键计数、求和或求平均：可以按批次、按窗口，或持续累计。',
    {
      ...MEASURE,
      ...WINDOW,
      decimal: NOTATION.decimal,
      over: '统计范围。设置了 length 时默认是窗口，否则是每个批次。',
    },
  ],
  top: [
    '按顺序保留每个批次中排名最高的记录。',
    { ...NOTATION, limit: '保留多少条。', by: '排序字段。默认是记录本身，或键值对的值。', order: '升序还是降序。' },
  ],
  distinct: [
    '去重：重复的记录只保留第一条。',
    {
      by: '按哪些字段判断重复。默认是整条记录。',
      within: '一条记录出现后，多长时间内的重复仍会被丢弃。默认只在本批次内。',
    },
  ],
  eventTimeWindow: [
    '按记录中的事件时间，在滚动窗口或滑动窗口内聚合。',
    {
      ...MEASURE,
      ...NOTATION,
      time: '事件时间所在的字段：数字、Date 或表示时间的文本。',
      timeUnit: '时间为数字时的单位。',
      length: '窗口长度。',
      slide: '相邻窗口起点的间隔。默认等于窗口长度，即滚动窗口。',
      lateness: '水位线比最新的事件时间落后多少。',
      emit: '何时给出结果：窗口关闭时给出一次，还是每个改变了结果的批次都给出。',
    },
  ],
  lookup: [
    '把每条记录与存储的数据（CSV 或 JSON 文件、SQLite 或 Postgres）连接。',
    {
      ...CSV,
      ...POSTGRES,
      ...NOTATION,
      path: 'CSV、JSON、JSON Lines 或 SQLite 文件。',
      table: '用于数据库：要读取的表或视图。',
      query: '用于数据库：代替 table 的 SELECT 语句。',
      key: '存储的数据中用于匹配的列。',
      field: '记录中与 key 匹配的字段。默认是键值对的键、同名字段或记录本身。',
      join: '没有匹配项的记录是保留还是丢弃。',
      as: '用于对象：把整行放进这一个字段，而不是展开各列。',
      refresh: '每隔多久检查一次变化。文件默认每个批次检查，Postgres 默认每 30 秒。',
      numbers,
      format: '默认由文件名决定。',
      encoding: '文本文件的编码。',
    },
  ],
};
