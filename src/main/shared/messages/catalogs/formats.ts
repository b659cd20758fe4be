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
  notUtf8: [
    'bytes came that are not UTF-8. In text, each reads as a code from \\udc80 to \\udcff, which Kafka and text files get back as the same byte. To read them as bytes, set "{setting}" to "bytes".',
    '收到了不是 UTF-8 的字节。在文本中，每个这样的字节读作 \\udc80 到 \\udcff 之间的一个码位，写入 Kafka 和文本文件时还原为原来的字节。要按字节读取，请把 "{setting}" 设为 "bytes"。',
  ],
  halfCharacter: [
    'a text holds half of a character, as when an emoji is cut in two. UTF-8 cannot hold that, so it is written as U+FFFD.',
    '某段文本含有半个字符（例如被截断的表情符号）。UTF-8 无法表示它，因此写成了 U+FFFD。',
  ],
  textNotStorable: [
    'a text holds bytes that are not UTF-8, or half of a character. The database cannot hold those, so each is stored as U+FFFD. To keep such bytes, set the format of the source to "bytes".',
    '某段文本含有不是 UTF-8 的字节或半个字符。数据库无法保存它们，因此均存为 U+FFFD。要保留这些字节，请把数据源的格式设为 "bytes"。',
  ],
  keyNotStorable: [
    'the key "{name}" holds bytes that are not UTF-8, or half of a character, so the database could not tell it from other keys. Set the format of the source to "bytes".',
    '键“{name}”含有不是 UTF-8 的字节或半个字符，数据库无法把它与其他键区分开。请把数据源的格式设为 "bytes"。',
  ],
  framedNotJson: [
    "it begins with a schema registry's frame, for schema id {id}, and what follows may be Avro or Protobuf",
    '它以 Schema Registry 的帧头开始（schema id 为 {id}），其后的内容可能是 Avro 或 Protobuf',
  ],
});
