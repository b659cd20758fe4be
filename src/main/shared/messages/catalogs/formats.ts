import { defineMessages } from '../catalog.ts';

/** What goes wrong when a message is decoded or encoded. */
export const messages = defineMessages('formats', {
  unwritableType: [
    'a {type} cannot be written to Kafka. Give text, bytes or plain data.',
    '{type} 类型的值无法写入 Kafka。请提供文本、字节或普通数据。',
  ],
  notBytes: [
    '"{setting}" is "bytes", which writes only bytes and text, not {value}. Set it to "json".',
    '"{setting}" 为 "bytes"，只能写入字节和文本，不能写入 {value}。请把它设为 "json"。',
  ],
  framedNotJson: [
    "it begins with a schema registry's frame, for schema id {id}, and what follows may be Avro or Protobuf",
    '它以 Schema Registry 的帧头开始（schema id 为 {id}），其后的内容可能是 Avro 或 Protobuf',
  ],
});
