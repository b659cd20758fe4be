import { defineMessages } from '../catalog.ts';

/** The `lookup` node. `{name}` is where its data comes from: a path, a table or a query. */
export const messages = defineMessages('lookup', {
  needsPathOrUrl: ['it needs one of "path" and "url".', '必须且只能设置“path”和“url”中的一个。'],
  setPathOrUrl: ['Set "path" for a file, or "url" for Postgres.', '读取文件请设置“path”，读取 Postgres 请设置“url”。'],
  pathNotLocal: ['"path" must be a file on this machine.', '“path”必须是本机上的文件。'],
  urlForPostgres: ['For Postgres, use "url".', '读取 Postgres 请使用“url”。'],
  setFormat: [
    'Set "format" to csv, json, jsonl or sqlite. Save a spreadsheet as CSV first.',
    '请把“format”设为 csv、json、jsonl 或 sqlite。电子表格请先另存为 CSV。',
  ],
  formatUnknown: ['the name in "path" does not tell its format.', '无法从“path”的文件名判断其格式。'],
  needsTableOrQuery: [
    'a database needs one of "table" and "query".',
    '读取数据库时，必须且只能设置“table”和“query”中的一个。',
  ],
  setTableOrQuery: ['Name a table, or write a SELECT.', '请指定一个表，或写一条 SELECT。'],
  fieldCountDiffers: [
    '"field" has {fields} names, and "key" has {keys}.',
    '“field”有 {fields} 个名称，而“key”有 {keys} 个。',
  ],
  fieldForEachKey: ['Give a field for each key column.', '请为每个键列指定一个字段。'],
  settingUnused: ['"{name}" does not apply to {format}.', '“{name}”不适用于 {format}。'],
  removeIt: ['Remove it.', '请将其删除。'],
  theQuery: ['the query', '查询结果'],
  theTable: ['table "{table}"', '表“{table}”'],
  keyNeedsArray: [
    '"key" has {count} columns, so it needs an array of {count} to match. Set "field".',
    '“key”有 {count} 列，因此需要含 {count} 个元素的数组才能匹配。请设置“field”。',
  ],
  jsonHint: [
    'Look for a missing comma, quote or bracket. JSON has no comments, and no comma after the last item.',
    '请检查是否缺少逗号、引号或括号。JSON 不支持注释，最后一项之后也不能有逗号。',
  ],
  badJsonAt: [
    'line {line} is not valid JSON, from column {column}. {remedy}',
    '第 {line} 行从第 {column} 列起不是有效的 JSON。{remedy}',
  ],
  badJson: ['line {line} is not valid JSON. {remedy}', '第 {line} 行不是有效的 JSON。{remedy}'],
  ambiguousObject: [
    'its one object has a field "{key}", so it may be a row or hold rows by key. Put a row in [ ], or set "key" to a name that the file does not use.',
    '其中唯一的对象含有字段“{key}”，因此它既可能是一行，也可能是按键存放的多行。如果是一行，请把它放入 [ ]；否则请把“key”设为文件中没有用到的名称。',
  ],
  duplicateColumn: [
    '"query" gives two columns called "{column}". Rename one with AS.',
    '“query”的结果中有两列都叫“{column}”。请用 AS 重命名其中一列。',
  ],
  tooManyRows: [
    '{name} has more than {max#} rows, which is the most a lookup holds. Read fewer, with "query" or a smaller file.',
    '{name} 超过了 lookup 的上限 {max#} 行。请用“query”或更小的文件来减少行数。',
  ],
  columnsAre: ['Its columns are {columns}.', '现有的列是 {columns}。'],
  columnMissing: ['{name} has no column "{column}". {remedy}', '{name} 中没有列“{column}”。{remedy}'],
  inCell: ['{name}, row {row}, "{column}": {reason}', '{name} 第 {row} 行的“{column}”：{reason}'],
  notANumber: [
    '{name}, row {row}: "{column}" is {cell}, which is not a number. Mend it, or take the column out of "numbers".',
    '{name} 第 {row} 行：“{column}”的值是 {cell}，不是数字。请修正，或把该列从“numbers”中去掉。',
  ],
  aboutOrigin: ['{name} {note}', '{name} {note}'],
  readableAgain: ['{name} can be read again.', '{name} 已恢复读取。'],
  statusRows: ['{rows#} {rows|row|rows}', '{rows#} 行'],
  keepingLastVersion: [
    '{reason} Going on with the last good version, of {rows#} {rows|row|rows}.',
    '{reason}将继续使用上一个可用的版本，共 {rows#} 行。',
  ],
  statusStale: [
    'Not refreshed: using the last good {rows#} {rows|row|rows}',
    '未刷新：正在使用上一个可用版本的 {rows#} 行',
  ],
  versionRead: ['{name}: {rows#} {rows|row|rows}, version {version}', '{name}：{rows#} 行，版本 {version}'],
  staleVersionRead: [
    '{name}: {rows#} {rows|row|rows}, version {version}, not refreshed',
    '{name}：{rows#} 行，版本 {version}，未刷新',
  ],
  loadIntoSqlite: [
    'Load it into SQLite, and read what you need with "query".',
    '请把它导入 SQLite，再用“query”读取所需的部分。',
  ],
  tooManyLines: ['{path} has more than {max#} lines. {remedy}', '{path} 超过 {max#} 行。{remedy}'],
  emptyCsv: ['{path} is empty. Give it a header line.', '{path} 是空的。请写入一行表头。'],
  emptyJson: ['{path} is empty. Give it some rows.', '{path} 是空的。请写入几行数据。'],
  fileTooLarge: ['{path} is over {max} MiB. {remedy}', '{path} 超过 {max} MiB。{remedy}'],
  stillBeingWritten: ['{path} is still being written.', '{path} 仍在写入中。'],
  noTables: ['It has none at all: check "path".', '其中没有任何表，请检查“path”。'],
  tableMissing: ['{path} has no table "{table}". {remedy}', '{path} 中没有表“{table}”。{remedy}'],
  notOneSelect: [
    '"query" must be one SELECT that changes nothing, and has no parameters.',
    '“query”必须是一条不修改数据、也不带参数的 SELECT。',
  ],
  queryOfFile: ['the query of {path}', '{path} 的查询结果'],
  tableOfFile: ['table "{table}" of {path}', '{path} 的表“{table}”'],
  recordingDamaged: ['its recorded data is damaged.', '其记录的数据已损坏。'],
  versionDamaged: ['{version} is damaged', '{version} 已损坏'],
  snapshotUnreadable: [
    'cannot read its copy of the stored data in {folder}: {reason}. Give the node a new id to read the data again.',
    '无法读取 {folder} 中的数据副本：{reason}。请给节点换一个 id，以重新读取数据。',
  ],
  fileMissing: ['{path} does not exist. Create it, or correct "path".', '{path} 不存在。请创建该文件，或更正“path”。'],
  fileUnreadable: [
    'cannot read {path}: {reason}. Check its permissions, and close what has it open.',
    '无法读取 {path}：{reason}。请检查其权限，并关闭正在使用它的程序。',
  ],
  notAFile: ['{path} is not a file. Correct "path".', '{path} 不是文件。请更正“path”。'],
});
