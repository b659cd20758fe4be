import { defineMessages } from '../catalog.ts';

/** Reading CSV. A message that starts with a verb continues a sentence about a file or a line. */
export const messages = defineMessages('csv', {
  setColumnsOrHeaderLine: [
    'If the file has no header, set "columns". Otherwise set "headerLine".',
    '如果文件没有表头，请设置“columns”；否则请设置“headerLine”。',
  ],
  headerAllNumbers: [
    'line {line} holds only numbers, and is not taken for a header. {remedy}',
    '第 {line} 行只有数字，因此不作为表头。{remedy}',
  ],
  titleLeftOut: [
    'has its header on line {line}, and what stands above was left out as a title. If that is wrong, set "headerLine".',
    '的表头在第 {line} 行，其上方的内容已作为标题略去。如果不对，请设置“headerLine”。',
  ],
  numberInHeader: [
    'has the number {number} in line {line}, which was taken for its header. {remedy}',
    '的第 {line} 行被当作表头，但其中含有数字 {number}。{remedy}',
  ],
  totalsRow: [
    'ends with a row that has {label} in "{column}". It was read as a record, so if it holds totals, sums count them twice. Delete the row, or leave it out with a "where" node.',
    '的最后一行在“{column}”列中是 {label}。它已作为记录读取；如果它是合计行，求和时会重复计算。请删除该行，或用“where”节点将其排除。',
  ],
  noHeaderAtLine: [
    'line {headerLine} holds no header. Correct "headerLine".',
    '第 {headerLine} 行没有表头。请更正“headerLine”。',
  ],
  notDelimited: [
    'line {line} is not a row with {delimiter} between its cells. Check its quotes, or set "delimiter".',
    '第 {line} 行不是以 {delimiter} 分隔单元格的行。请检查其中的引号，或设置“delimiter”。',
  ],
  unclosedQuote: [
    'has a quoted cell that does not end at a delimiter. Close it, and write any quote inside it twice.',
    '有一个带引号的单元格没有在分隔符处结束。请补上结束引号，单元格内的引号要写两次。',
  ],
  delimiterText: ['some text with no quote or line break', '不含引号和换行的文本'],
  notARow: ['is not a CSV row. Check its quotes.', '不是 CSV 行。请检查其中的引号。'],
  tooManyCells: [
    'has {cells} {cells|cell|cells} where the table has {columns}. Quote any cell that holds {delimiter}, or set "delimiter" or "headerLine".',
    '有 {cells} 个单元格，而表格有 {columns} 列。请给含有 {delimiter} 的单元格加上引号，或设置“delimiter”或“headerLine”。',
  ],
  tooFewCells: [
    'has {cells} {cells|cell|cells} where the table has {columns}. Add what is missing, or set "delimiter" or "headerLine".',
    '有 {cells} 个单元格，而表格有 {columns} 列。请补上缺少的单元格，或设置“delimiter”或“headerLine”。',
  ],
});
