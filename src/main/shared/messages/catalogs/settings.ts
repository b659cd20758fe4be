import { defineMessages } from '../catalog.ts';

/** What is said of a setting whose value is of the wrong kind. `mustBe` continues a sentence that names the setting. */
export const messages = defineMessages('settings', {
  mustBe: ['must be {expected}, not {given}.', '必须是{expected}，而不是 {given}。'],
  someText: ['some text', '一段文本'],
  wholeNumberFrom: ['a whole number from {min} up', '不小于 {min} 的整数'],
  wholeNumberBetween: ['a whole number from {min} to {max}', '从 {min} 到 {max} 的整数'],
  trueOrFalse: ['true or false', '布尔值'],
  writeTrueOrFalse: ['Write true or false.', '请写 true 或 false。'],
  duration: ['a duration of {least}ms or more', '不短于 {least}ms 的时长'],
  writeDuration: ['Write it like "500ms", "2s", "5m" or "1h".', '请写成 "500ms"、"2s"、"5m" 或 "1h" 这样的形式。'],
  oneOf: ['one of {choices}', '以下之一：{choices}'],
  names: ['a list of names', '名称列表'],
  atLeastOneName: ['a list of at least one name', '至少含一个名称的列表'],
  path: ['a path', '路径'],
  functionSource: ["a function's source text", '函数的源代码'],
});
