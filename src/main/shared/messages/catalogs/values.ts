import { defineMessages } from '../catalog.ts';

/** What goes wrong when a record is read by field, used as a key, written as JSON, or stored. */
export const messages = defineMessages('values', {
  fieldsAre: ['Its fields are {names}.', '它的字段有 {names}。'],
  parseFirst: [
    'Put parseJson, parseCsv or extract before this node.',
    '请在此节点之前加上 parseJson、parseCsv 或 extract。',
  ],
  fieldMissing: ['the record has no field "{path}". {remedy}', '记录中没有字段“{path}”。{remedy}'],
  cyclicJson: ['a value that contains itself cannot be written as JSON.', '包含自身的值无法写成 JSON。'],
  typeNotJson: ['a value of type {kind} cannot be written as JSON.', '{kind} 类型的值无法写成 JSON。'],
  notAKey: [
    '{what} cannot be a key. Use text, a number, or an array or object of them.',
    '{what}不能用作键。请使用文本、数字，或由它们组成的数组或对象。',
  ],
  functionOrSymbol: ['a {type}', '{type} 类型的值'],
  cyclicValue: ['a value that contains itself', '包含自身的值'],
  valueOfType: ['a value of type {kind}', '{kind} 类型的值'],
  storedDataDamaged: [
    'stored data is damaged. Run with --fresh to start over.',
    '存储的数据已损坏。请加上 --fresh 运行，从头开始。',
  ],
  notRecords: [
    'the function must return an array of records, but returned {result}.',
    '函数必须返回由记录组成的数组，但返回的是 {result}。',
  ],
  unstorable: [
    'a value of type {kind} cannot be shuffled or saved. Use text, numbers, arrays, plain objects, Map, Set, Date or bytes.',
    '{kind} 类型的值无法进行 shuffle 或保存。请使用文本、数字、数组、普通对象、Map、Set、Date 或字节。',
  ],
  nestsTooDeep: ['it nests more than {most#} levels deep', '其嵌套超过了 {most#} 层'],
});
