import { defineMessages } from '../catalog.ts';

/** Text encodings and line lengths. A message that starts with a verb continues a sentence about a file or a line. */
export const messages = defineMessages('lines', {
  encodingName: ["an encoding's name", '编码的名称'],
  commonEncodings: ['Common ones are {names}.', '常见的有 {names}。'],
  encodingGuessed: [
    'is not UTF-8, and was read as {name}. If its text looks wrong, set "encoding".',
    '不是 UTF-8 编码，已按 {name} 读取。如果文本显示有误，请设置“encoding”。',
  ],
  encodingUnknown: [
    'is not UTF-8, and its encoding cannot be told safely. Set "encoding", such as {examples}.',
    '不是 UTF-8 编码，且无法可靠地判断其编码。请设置“encoding”，例如 {examples}。',
  ],
  either: ['{first} or {second}', '{first} 或 {second}'],
  encodingInvalid: [
    'is not valid {name}. Mend it, or set "encoding".',
    '不是有效的 {name}。请修正，或设置“encoding”。',
  ],
  atLine: ['line {line} {fault}', '第 {line} 行{fault}'],
  lineTooLong: [
    'is longer than {maxLineBytes#} bytes, and was refused. Raise "maxLineBytes" to read it.',
    '超过 {maxLineBytes#} 字节，已被拒绝。如需读取，请调大“maxLineBytes”。',
  ],
  lineNotUnicode: ['line {line} is not valid {name}.', '第 {line} 行不是有效的 {name}。'],
  textNotUnicode: ['the text is not valid {name}.', '文本不是有效的 {name}。'],
});
