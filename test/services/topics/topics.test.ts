import { expect, onTestFinished, test } from 'vitest';
import { clientOf, saveConnection, savedConnections } from '../../../src/main/services/topics/connections.ts';
import { TopicWriter } from '../../../src/main/services/topics/topic-writer.ts';
import { commandLine } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';

/** Topic t, whose message number n has the time n. */
async function topicWith(values, partitionOf = () => 0) {
  const services = await commandLine().services.load('home', 'broker', 'topics');
  await services.topics.create({ topic: 't', partitions: 3 });
  const client = clientOf('embedded', services);
  onTestFinished(client.close);
  const writer = new TopicWriter(client, 't');
  await writer.prepare();
  for (const [at, value] of values.entries()) writer.add({ key: null, value, partition: partitionOf(at) }, at);
  await writer.flush();
  const read = (query) => services.topics.read({ topic: 't', direction: 'newer', limit: 10, ...query });

  async function readAll(query) {
    const { direction } = query;
    const pages = [await read({ ...query, from: direction === 'newer' ? 'earliest' : 'latest' })];
    while (pages.at(-1).remaining[direction] > 0) pages.push(await read({ ...query, from: pages.at(-1)[direction] }));
    return direction === 'newer' ? pages : pages.reverse();
  }
  return { topics: services.topics, read, readAll };
}

const textsOf = (...pages) => pages.flatMap(({ messages }) => messages.map(({ value }) => value.text));
const numbers = (count) => Array.from({ length: count }, (_, at) => `n${at}`);

test.each(['newer', 'older'])('pages towards the %s through uneven partitions, in order of time', async (direction) => {
  const values = numbers(500);
  const { readAll } = await topicWith(values, (at) => (at % 7 === 0 ? 2 : 0));
  const pages = await readAll({ direction, limit: 37 });
  expect(textsOf(...pages)).toEqual(values);
  expect(pages).toHaveLength(14);
  const found = await readAll({ direction, limit: 5, search: 'N4' });
  expect(textsOf(...found)).toEqual(values.filter((value) => value.startsWith('n4')));
});

test.each(['newer', 'older'])('a search towards the %s takes a large topic in several steps', async (direction) => {
  const values = numbers(20_000).map((value) => `${value};`.padEnd(1000));
  const { readAll } = await topicWith(values);
  const pages = await readAll({ direction, search: '9999;' });
  expect(textsOf(...pages).map((text) => text.trim())).toEqual(['n9999;', 'n19999;']);
  expect(Math.max(...pages.map(({ scanned }) => scanned))).toBeLessThan(10_000);
});

test('starts at an offset, a time or in one partition, and follows the end', async () => {
  const { topics, read } = await topicWith(numbers(9), (at) => at % 3);
  expect(textsOf(await read({ from: { offset: 2 } }))).toEqual(['n6', 'n7', 'n8']);
  expect(textsOf(await read({ from: { time: 4 }, limit: 2 }))).toEqual(['n4', 'n5']);
  expect(textsOf(await read({ from: 'earliest', partition: 1 }))).toEqual(['n1', 'n4', 'n7']);
  const { newer } = await read({ from: 'latest', direction: 'older' });
  const place = await topics.produce({ topic: 't', key: null, value: 'late', headers: [], partition: 1 });
  expect(place).toEqual({ partition: 1, offset: 3 });
  expect(textsOf(await read({ from: newer, follow: true }))).toEqual(['late']);
  expect(await topics.list(undefined)).toEqual([{ name: 't', partitions: 3, records: 10 }]);
});

test('cuts a long value between characters, and gives bytes in hexadecimal', async () => {
  const long = '上'.repeat(1000);
  const { topics, read } = await topicWith([long, Buffer.from([0xff, 0]), null, '']);
  expect((await read({ from: 'earliest' })).messages.map(({ value }) => value)).toEqual([
    { text: '上'.repeat(341), hex: false, size: 3000, cut: true },
    { text: 'ff 00', hex: true, size: 2, cut: false },
    null,
    { text: '', hex: false, size: 0, cut: false },
  ]);
  expect((await topics.message({ topic: 't', partition: 0, offset: 0 })).value.text).toBe(long);
  expect(await topics.message({ topic: 't', partition: 0, offset: 99 })).toBeNull();
});

test('an upload counts lines that are not UTF-8, and ends at a line without its key', async () => {
  const { topics, read } = await topicWith([]);
  const upload = await topics.uploads.start({ topic: 't', keySeparator: ',' });
  expect(await topics.uploads.add(upload, Buffer.from('k,caf\xe9\nk,t', 'latin1'), false)).toEqual({
    sent: 1,
    notUtf8: 1,
  });
  await expect(topics.uploads.add(upload, Buffer.from('wo\nthree\nk,four'), false)).rejects.toThrow('line number 3');
  await expect(topics.uploads.add(upload, Buffer.from('\n'), true)).rejects.toThrow('has ended');
  expect(textsOf(await read({ from: 'earliest' }))).toEqual(['63 61 66 e9', 'two']);
});

test('saving a connection never writes over another', async () => {
  const home = tempFolder();
  const save = (name, port, replaces) => saveConnection(home, { name, brokers: [`localhost:${port}`] }, replaces);
  await save('a', 1);
  await save('b', 2);
  await expect(save(' a ', 3)).rejects.toThrow('already a connection named "a"');
  await expect(save('a', 3, 'b')).rejects.toThrow('already a connection named "a"');
  await save('c', 4, 'b');
  expect((await savedConnections(home)).list()).toEqual([
    { name: 'a', brokers: ['localhost:1'] },
    { name: 'c', brokers: ['localhost:4'] },
  ]);
});
