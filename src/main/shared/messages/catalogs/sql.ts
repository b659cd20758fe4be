import { defineMessages } from '../catalog.ts';

/** What `toSqlite` and `toPostgres` have in common: turning records into rows, and writing each batch once. */
export const messages = defineMessages('sql', {
  unstorable: [
    'a {type} cannot be stored. Leave that field out with select.',
    '{type} 类型的值无法存储。请用 select 去掉该字段。',
  ],
  inColumn: ['in the column "{name}", {reason}', '在列“{name}”中，{reason}'],
  noFields: [
    'the record has no fields to make a row of. Filter such records out.',
    '记录没有任何字段，无法构成一行。请过滤掉这类记录。',
  ],
  badColumnName: [
    'a column cannot be called {name}. Rename the field with select.',
    '列名不能是 {name}。请用 select 重命名该字段。',
  ],
  fieldsCollide: [
    'the fields "{first}" and "{second}" would be one column. Rename one with select.',
    '字段“{first}”和“{second}”会成为同一列。请用 select 重命名其中一个。',
  ],
  columnsAre: ['Its columns are {columns}.', '现有的列是 {columns}。'],
  keyMissing: ['the record has no "{name}", which "key" names. {remedy}', '记录中没有“key”指定的“{name}”。{remedy}'],
  tooManyColumns: [
    'the records have more than {max} different fields. Nest them under one field, which is stored as JSON.',
    '这些记录的不同字段超过 {max} 个。请把它们嵌套在一个字段之下，该字段会存为 JSON。',
  ],
  keyBlank: [
    'the key "{name}" is {value}, which names no row. Filter such records out.',
    '键“{name}”的值是 {value}，无法标识任何一行。请过滤掉这类记录。',
  ],
  nameHasNul: ['holds a NUL character.', '含有 NUL 字符。'],
  removeIt: ['Remove it.', '请将其删除。'],
  nameReserved: ['is the table in which Weir keeps batch ids.', '是 Weir 用来保存批次 id 的表。'],
  chooseAnotherName: ['Choose another name.', '请换一个名称。'],
  alreadyWritten: [
    'table "{table}" already has batch {batchId}, so it is not written again.',
    '表“{table}”中已有批次 {batchId}，不再重复写入。',
  ],
  duplicateKeys: [
    'table "{table}" has rows with the same {key}, so they cannot be updated by it. Delete the repeated rows, or name another table.',
    '表“{table}”中有多行的 {key} 相同，因此无法按它更新。请删除重复的行，或改用其他表。',
  ],
  indexAdded: [
    'added a unique index on {key} to table "{table}", which updating by key needs.',
    '已为表“{table}”的 {key} 添加唯一索引，按键更新需要它。',
  ],
  runsUnreadable: ['cannot read {file}: {reason}. Check its permissions.', '无法读取 {file}：{reason}。请检查其权限。'],
});
