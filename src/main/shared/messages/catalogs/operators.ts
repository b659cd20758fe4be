import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('operators', {
  needsPairs: [
    'it needs [key, value] pairs, and this record is {actual}. Put keyBy before it, or a map such as word => [word, 1].',
    '需要 [key, value] 键值对，而这条记录是{actual}。请在它之前加上 keyBy，或 word => [word, 1] 这样的 map。',
  ],
  anArray: ['an array of {length}', '含 {length} 个元素的数组'],
  aNull: ['null', '空值 null'],
  ofType: ['of type {type}', '一个 {type} 类型的值'],
  statePairs: ['a list of [key, state] pairs', '由 [key, state] 键值对组成的列表'],
  stateMissing: [
    'state.get() was called on a key with no state. Ask state.exists() first.',
    '对没有状态的键调用了 state.get()。请先用 state.exists() 判断。',
  ],
  stateRemoved: ['state.{call}() was called after state.remove().', '在 state.remove() 之后调用了 state.{call}()。'],
  stateTimingOut: [
    'state.{call}() was called on a key that is timing out. Ask state.isTimingOut() first.',
    '对正在超时的键调用了 state.{call}()。请先用 state.isTimingOut() 判断。',
  ],

  windowNeedsLength: ['a window needs a "length".', '窗口需要设置 "length"。'],
  lengthExample: ['For example, "length": "30s".', '例如 "length": "30s"。'],
  lengthWithoutWindow: [
    '"length" has no meaning with "over": "{over}".',
    '设置了 "over": "{over}" 时，"length" 没有意义。',
  ],
  removeOne: ['Remove one of them.', '请删除其中一个。'],
  objectNotANumber: [
    '{value} is not a number. Set "field" to a field that is one.',
    '{value} 不是数字。请把 "field" 设为数字字段。',
  ],
  notANumber: [
    '{value} is not a number. Write numbers plainly, as in 1234.5.',
    '{value} 不是数字。请使用普通的数字写法，例如 1234.5。',
  ],
  notANumberWithMark: [
    '{value} is not a number with "decimal": "{decimal}". Mend it, or change that setting.',
    '在 "decimal": "{decimal}" 下，{value} 不是数字。请修正它，或更改该设置。',
  ],
  notComparable: [
    '{found} cannot be compared with {value}, so the record was left out. Numbers, times and text compare only with their own kind.',
    '{found} 无法与 {value} 比较，因此该记录已被略去。数字、时间和文本只能与同类的值比较。',
  ],
  similarKeys: [
    '{first} and {second} are separate groups, though they differ only in case, blanks, a full stop or how their letters are encoded. If they mean the same, spell them alike in a "map" before this node.',
    '{first} 和 {second} 是不同的分组，但它们只在大小写、空白、句号或字符的编码形式上有差别。如果含义相同，请在此节点之前用 "map" 统一写法。',
  ],
  mixedRanks: [
    '{first} and {second} cannot be compared. Numbers rank first, then times, then text.',
    '{first} 与 {second} 无法比较。数字排在最前，其次是时间，最后是文本。',
  ],
  writePlainly: ['Or write it plainly, as in 1000 or 2026-03-04.', '也可以使用普通写法，例如 1000 或 2026-03-04。'],
  tooManyWindows: ['each record would be in over {count} windows.', '每条记录将属于超过 {count} 个窗口。'],
  lengthenSlide: ['Use a longer slide.', '请使用更长的滑动间隔。'],
  notATime: [
    '{value} is not a time. Use epoch milliseconds, or ISO text such as 2024-03-01T12:00:00Z.',
    '{value} 不是时间。请使用毫秒时间戳，或 2024-03-01T12:00:00Z 这样的 ISO 文本。',
  ],
  late: [
    'late: its time is {time}, and the watermark has reached {watermark}.',
    '迟到：它的时间是 {time}，而水位线已到达 {watermark}。',
  ],

  recordNotText: [
    'it reads text, and this record is not text. Set "field" to a field that is.',
    '此节点读取文本，而这条记录不是文本。请把 "field" 设为文本字段。',
  ],
  fieldNotText: [
    'it reads text, and "{field}" is not text. Set "field" to a field that is.',
    '此节点读取文本，而“{field}”不是文本。请把 "field" 设为文本字段。',
  ],
  notARegExp: ['is not a regular expression: {reason}.', '不是正则表达式：{reason}。'],
  writeRegExp: [
    'Use the syntax of JavaScript, and write each backslash twice in JSON.',
    '请使用 JavaScript 的语法；在 JSON 中每个反斜杠要写两次。',
  ],
  textOrPattern: ['it needs exactly one of "text" and "pattern".', '"text" 和 "pattern" 必须设置且只能设置一个。'],
  textExample: ['For example, "text": "error".', '例如 "text": "error"。'],
  noNamedGroup: ['"pattern" has no named group.', '"pattern" 中没有命名分组。'],
  writeNamedGroups: ['Write each field as (?<name>…).', '请把每个字段写成 (?<name>…)。'],
  noMatch: ['the text does not match the pattern.', '文本与模式不匹配。'],

  notJson: ['the text is not JSON: {reason}.', '文本不是 JSON：{reason}。'],
  notCsv: ['the text is not a CSV row: {reason}.', '文本不是 CSV 行：{reason}。'],
  severalCsvRows: [
    'the text holds several CSV rows. Split it into lines first.',
    '文本含有多个 CSV 行。请先把它按行切分。',
  ],
  delimiter: ['some text with no quote or line break', '不含引号和换行的文本'],
  numberColumnUnknown: [
    '"numbers" names "{name}", which is not in "columns".',
    '"numbers" 中的“{name}”不在 "columns" 中。',
  ],
  addColumn: ['Add it there.', '请把它添加进去。'],
  columnTwice: ['"columns" has "{name}" twice.', '"columns" 中“{name}”出现了两次。'],
  renameColumn: ['Rename one.', '请重命名其中一个。'],
  cellNotANumber: [
    '"{name}" is {cell}, which is not a plain number such as 1234.5.',
    '“{name}”的值是 {cell}，不是 1234.5 这样的普通数字。',
  ],
  wrongCellCount: [
    'the row has {cells} cells, and "columns" names {columns}.',
    '该行有 {cells} 个单元格，而 "columns" 列出了 {columns} 列。',
  ],
  checkDelimiter: ['Check "delimiter".', '请检查 "delimiter"。'],

  selection: ['new names, each with the field it comes from', '由新名称及其来源字段组成的对象'],
  valueUnused: ['"{operator}" takes no "value".', '"{operator}" 不需要 "value"。'],
  removeValue: ['Remove it.', '请删除它。'],
  valueMissing: ['"{operator}" needs a "value" to compare with.', '"{operator}" 需要一个用于比较的 "value"。'],
  findNulls: ['To find nulls, use the operator "blank".', '要查找 null，请使用比较方式 "blank"。'],
  valueNotAList: ['"in" needs a list as its "value".', '"in" 的 "value" 必须是列表。'],
  writeList: ['Write it like ["WARN", "ERROR"].', '请写成 ["WARN", "ERROR"] 这样的形式。'],
  valueNotAPattern: ['"value" is no pattern: {reason}.', '"value" 不是正则表达式：{reason}。'],
  writePattern: ['Use the syntax of JavaScript.', '请使用 JavaScript 的语法。'],
});
