import { defineMessages } from '../catalog.ts';

/** Avro, Protobuf and JSON Schema, and the client of a schema registry. Most of these continue another sentence. */
export const messages = defineMessages('schemas', {
  cutOff: ['it is cut off after {count} bytes', '它在 {count} 字节后被截断'],
  numberTooLong: ['a number in it is too long for its type', '其中有一个数字超出了其类型的范围'],
  badText: ['a text in it is not UTF-8', '其中有一段文本不是 UTF-8'],
  badChoice: ['it picks choice {index}, and its schema has {count}', '它选择了第 {index} 项，而其模式只有 {count} 项'],
  surplusBytes: [
    '{count} bytes are left over, so it has another schema',
    '多出 {count} 字节，因此它使用的是另一个模式',
  ],
  tooManyValues: ['it holds more than {most} values', '它包含的值超过 {most} 个'],
  tooDeep: ['it nests deeper than {most} levels', '它的嵌套超过 {most} 层'],
  badWireType: ['field {field} is not encoded as its schema says', '字段 {field} 的编码与其模式不符'],
  noSuchMessage: ['its schema has no message {name}', '其模式中没有消息 {name}'],
  decimalTooLong: ['a decimal in it has more than {most} digits', '其中有一个小数超过 {most} 位'],
  wrongValue: ['the value must be {type}, not {given}', '值必须是 {type}，而不是 {given}'],
  wrongField: ['"{path}" must be {type}, not {given}', '“{path}”必须是 {type}，而不是 {given}'],
  missingField: ['"{path}" is missing', '缺少“{path}”'],
  extraField: ['the schema has no field "{path}"', '模式中没有字段“{path}”'],
  twoOfOneof: ['"{path}" and "{other}" cannot both be set', '“{path}”和“{other}”不能同时设置'],
  breaksJsonSchema: ['it breaks its JSON Schema: {reason}', '它不符合其 JSON Schema：{reason}'],
  cannotEvolve: [
    'it has {written} where the schema file wants {wanted}',
    '它的类型是 {written}，而模式文件要求 {wanted}',
  ],
  noDefault: [
    'it lacks "{field}", for which the schema file has no default',
    '它缺少“{field}”，而模式文件没有为该字段提供默认值',
  ],
  badType: ['{given} is not a type', '{given} 不是一个类型'],
  noMessages: ['it declares no message', '它没有声明任何消息'],
  badSchema: ['{name} is not a valid {type} schema: {reason}', '{name} 不是有效的 {type} 模式：{reason}'],
  schemaWithId: ['schema {id}', '模式 {id}'],
  unreadableFile: ['the schema file {path} cannot be read: {reason}', '无法读取模式文件 {path}：{reason}'],
  notFramed: [
    'it does not start with a zero byte and a schema id. For messages with no such frame, give a schema file and set "framed" to false',
    '它不是以一个零字节和模式 ID 开头。对于没有这种帧的消息，请提供模式文件并将“framed”设为 false',
  ],
  unknownId: [
    'the schema registry at {address} has no schema {id}. Name the one that has it in "registry"',
    '位于 {address} 的模式注册表中没有模式 {id}。请在“registry”中指定含有该模式的注册表',
  ],
  otherType: [
    'schema {id} is {type}. Set the format to "{format}"',
    '模式 {id} 的类型是 {type}。请将格式设为“{format}”',
  ],
  withSchema: ['with schema {id}, {reason}', '使用模式 {id} 时，{reason}'],
  doesNotFit: ['the record does not fit its {type} schema: {reason}.', '记录不符合其 {type} 模式：{reason}。'],
  severalIds: [
    'Messages name schemas {first} and {second}, and all are read with {path}. Set "registry" to read each with its own.',
    '消息分别指明了模式 {first} 和 {second}，但都按 {path} 读取。设置“registry”可按各自的模式读取。',
  ],
  unknownField: [
    'Messages have a field {field} that their schema lacks. It is left out.',
    '消息中有其模式未定义的字段 {field}。该字段已被略去。',
  ],
  registryDown: [
    'the schema registry at {address} does not answer: {reason}.',
    '位于 {address} 的模式注册表没有响应：{reason}。',
  ],
  registryLogin: [
    'the schema registry at {address} refuses the login ({status}). Check "registryUser" and "registryPassword".',
    '位于 {address} 的模式注册表拒绝登录（{status}）。请检查“registryUser”和“registryPassword”。',
  ],
  registryCertificate: [
    'the certificate of the schema registry at {address} is not trusted: {reason}. Name its authority in "registryCa".',
    '位于 {address} 的模式注册表的证书不受信任：{reason}。请在“registryCa”中指定其颁发机构。',
  ],
  registryRefuses: [
    'the schema registry at {address} refuses {request}: {reason}',
    '位于 {address} 的模式注册表拒绝了 {request}：{reason}',
  ],
  notRegistry: [
    '{address} does not answer as a schema registry does (status {status}). Check "registry".',
    '{address} 的响应不像模式注册表（状态 {status}）。请检查“registry”。',
  ],
  answerTooLarge: [
    'the schema registry at {address} gives a schema of more than {megabytes} MB, or with more than {most} references.',
    '位于 {address} 的模式注册表返回的模式超过 {megabytes} MB，或引用超过 {most} 个。',
  ],
  noSubject: [
    'the schema registry at {address} has no subject "{subject}". Register a schema there, or give a schema file.',
    '位于 {address} 的模式注册表中没有主题名“{subject}”。请在其中注册模式，或提供模式文件。',
  ],
  registryAddress: ['an address that starts with http:// or https://', '以 http:// 或 https:// 开头的地址'],
  loginInAddress: [
    'must not hold a login. Use "registryUser" and "registryPassword".',
    '不能包含登录信息。请使用“registryUser”和“registryPassword”。',
  ],
  aboutSetting: ['"{setting}" {fault}', '“{setting}”{fault}'],
  changeOrRemove: ['Set that, or remove "{setting}".', '请设置该项，或删除“{setting}”。'],
  needsRegistry: ['has no effect without "registry".', '未设置“registry”时不起作用。'],
  needsSchemaFormat: [
    'needs "{setting}" to be "avro", "protobuf" or "json".',
    '要求“{setting}”为“avro”、“protobuf”或“json”。',
  ],
  needsSchemaFile: ['is false, so "{setting}" must name a schema file.', '为 false，因此“{setting}”必须指定模式文件。'],
  notChange: [
    'it is not a change from Debezium, which has "op" and a row in "before" or "after"',
    '它不是 Debezium 的变更事件；变更事件应有“op”，并在“before”或“after”中有一行数据',
  ],
});
