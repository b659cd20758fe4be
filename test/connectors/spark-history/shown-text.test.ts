import { expect, test } from 'vitest';
import { shownText } from '../../../src/main/connectors/spark-history/shown-text.ts';

test.each([
  [
    'jdbc:postgresql://db/shop?user=ann&password=hunter2&ssl=true',
    'jdbc:postgresql://db/shop?user=ann&password=***&ssl=true',
  ],
  ['s3a://AKIA:abc@bucket/in', 's3a://***@bucket/in'],
  ['mongodb://ann:p@ss@db/shop', 'mongodb://***@db/shop'],
  ['PlainLoginModule required username="a" password="b c";', 'PlainLoginModule required username="a" password=***;'],
  ['{"fs.s3a.secret.key":"abc","topic":"t"}', '{"fs.s3a.secret.key":***,"topic":"t"}'],
  ['Map(apiKey -> abc, path -> /in)', 'Map(apiKey -> ***, path -> /in)'],
  ['KafkaV2[Subscribe[topic1]]', 'KafkaV2[Subscribe[topic1]]'],
  ['{"token-events":{"0":12}}', '{"token-events":{"0":12}}'],
  ['org.acme.TokenException: it has expired', 'org.acme.TokenException: it has expired'],
])('%s is kept as %s', (text, kept) => {
  expect(shownText(text)).toBe(kept);
});
