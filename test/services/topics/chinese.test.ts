import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ERROR } from '../../../src/main/broker/wire/errors.ts';
import { check } from '../../../src/main/connectors/kafka/client/errors.ts';
import { kafkajs } from '../../../src/main/connectors/kafka/client/kafkajs.ts';
import { saveConnection, testSavedConnection } from '../../../src/main/services/topics/connections.ts';
import { EmbeddedBroker } from '../../../src/main/services/topics/embedded-broker.ts';
import { reasonOf } from '../../../src/main/shared/errors.ts';
import { messages as meanings } from '../../../src/main/shared/messages/catalogs/kafka-errors.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { testBroker } from '../../support/broker.ts';
import { commandLine } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';

const services = () => commandLine().services.load('home', 'topics');
const inBoth = (text) => [localize(text, 'en'), localize(text, 'zh-CN')];

async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return inBoth(reasonOf(error));
  }
  throw new Error('It did not fail.');
}

test('a topic that exists, a bad name and a missing topic', async () => {
  const { topics } = await services();
  await topics.create({ topic: 't', partitions: 1 });
  expect(await failureOf(() => topics.create({ topic: 't', partitions: 1 }))).toEqual([
    `Cannot create topic "t": Topic 't' already exists (TOPIC_ALREADY_EXISTS).`,
    "无法创建主题“t”：已存在同名主题，Broker 的原话是“Topic 't' already exists”（TOPIC_ALREADY_EXISTS）。",
  ]);
  expect(await failureOf(() => topics.create({ topic: '订单', partitions: 1 }))).toEqual([
    'Cannot look up topic "订单": The request attempted to perform an operation on an invalid topic (INVALID_TOPIC_EXCEPTION). ' +
      'A topic\'s name has up to 249 letters, digits, ".", "_" and "-".',
    '无法查找主题“订单”：主题名称无效，或该主题不允许此操作（INVALID_TOPIC_EXCEPTION）。主题名称最多由 249 个字母、数字、"."、"_" 和 "-" 组成。',
  ]);
  expect(await failureOf(() => topics.describe({ topic: 'u' }))).toEqual([
    'Topic "u" does not exist. Create it, or check its name.',
    '主题“u”不存在。请创建它，或检查名称。',
  ]);
});

test('a bad line in an upload', async () => {
  const { uploads } = (await services()).topics;
  const upload = await uploads.start({ topic: 't', keySeparator: '\t' });
  expect(await failureOf(() => uploads.add(upload, Buffer.from('k\tone\ntwo\n'), true))).toEqual([
    'No key separator found on line number 2: "two". Add a tab to it, or choose another key separator. Only the lines before it were sent.',
    '第 2 行没有键分隔符："two"。请在该行加上分隔符（制表符），或改用其他键分隔符。只发送了它之前的行。',
  ]);
});

test('a broker that answers, and then cannot be reached', async () => {
  const { home, topics } = await services();
  const { address, stop } = await testBroker();
  const connection = await saveConnection(home, { name: 'dev', brokers: [address] }, undefined);
  const tested = async () => inBoth((await testSavedConnection(home, connection)).message);
  expect((await tested())[1]).toBe(`已连接到 ${address}。集群中有 0 个主题。`);
  await stop();
  const refused = [
    `Cannot connect to ${address}: nothing listens there. Start the broker, or check the port.`,
    `无法连接到 ${address}：该地址上没有程序在监听。请启动 Broker，或检查端口。`,
  ];
  expect(await tested()).toEqual(refused);
  expect(await failureOf(() => topics.list('dev'))).toEqual(refused);
});

test('a damaged file of connections', async () => {
  const { home, topics } = await services();
  const file = join(home, 'connections.json');
  writeFileSync(file, '[{ "name": "", "brokers": 1 }]');
  expect(await failureOf(() => topics.list('dev'))).toEqual([
    `${file}: connection 1: name: must not be empty. brokers: must be a list of addresses. Mend the file, or delete it to start again.`,
    `${file}：第 1 个连接：name：不能为空。brokers：必须是地址列表。请修正该文件，或将其删除后重新开始。`,
  ]);
});

test('the note on a port in use reaches another process, and older versions still find its English', async () => {
  const { port } = await testBroker();
  const home = tempFolder();
  const [host, follower] = [new EmbeddedBroker(home), new EmbeddedBroker(home)];
  onTestFinished(() => follower.close().then(() => host.close()));
  await host.ensure({ port });
  const [english, chinese] = inBoth((await follower.ensure({ port })).note);
  expect(chinese).toContain(`端口 ${port} 已被占用`);
  expect(JSON.parse(readFileSync(join(home, 'broker', 'host.json'), 'utf8')).note).toBe(english);
});

test("every error code of the embedded broker is explained in Chinese, and in English by kafkajs's words", async () => {
  for (const { type, message } of kafkajs().errorCodes) expect(meanings[type]?.english ?? message).toBe(message);
  for (const errorCode of Object.values(ERROR).filter(Boolean)) {
    expect((await failureOf(() => check({ errorCode }, '')))[1]).toMatch(/^：[^（]*\p{Script=Han}/u);
  }
  expect(await failureOf(() => check({ errorCode: 999, errorMessage: 'No.' }, ''))).toEqual([
    ': No (ERROR_999).',
    '：Broker 拒绝了请求，Broker 的原话是“No”（ERROR_999）。',
  ]);
});
