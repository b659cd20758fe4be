import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from './support/fixture.ts';

const VALUE = 4;

function controls(page, title = 'Topics') {
  const view = page.getByRole('region', { name: title, exact: true });
  const dialog = page.getByRole('dialog');
  return {
    view,
    dialog,
    press: (name, within = view) => within.getByRole('button', { name, exact: true }).click(),
    field: (name, within = dialog) => within.getByLabel(name, { exact: true }),
    column: (table, index) =>
      view.getByRole('table', { name: table, exact: true }).locator(`tbody td:nth-child(${index + 1})`),
  };
}

async function openTopics(weir) {
  const page = await weir.open();
  await page
    .getByRole('navigation')
    .getByRole('button', { name: /^topic2/ })
    .waitFor();
  await page.getByRole('button', { name: 'Browse topics and connections' }).click();
  return { page, ...controls(page) };
}

const lines = (from, to) => Array.from({ length: to - from }, (_, at) => `line ${from + at}`);

test('creates a topic, writes to it, follows it and deletes it', async ({ weir }) => {
  const { page, view, dialog, press, field, column } = await openTopics(weir);
  await press('New topic');
  await field('Name').fill('topic1');
  await press('Create', dialog);
  await expect(dialog.getByRole('alert')).toContainText('already exists');
  await field('Name').fill('orders');
  await field('Partitions').fill('3');
  await press('Create', dialog);
  await expect(view).toContainText('No messages yet');

  const markup = '<img src=x onerror="document.title=1"> 你好';
  await press('Produce');
  await field('Value').fill(markup);
  await field('Key').fill('k1');
  await field('Partition').selectOption('Partition 2');
  await field('Headers').fill('trace: a:b');
  await press('Send', dialog);
  await expect(view.getByRole('alert')).toContainText('Partition 2, offset 0');
  await expect(column('Messages', VALUE)).toHaveText([markup]);
  await expect(view.locator('img')).toHaveCount(0);

  await weir.command(['kafka-console-producer', '--topic', 'orders'], '{"id":12345678901234567890}\n');
  await expect(column('Messages', VALUE)).toHaveText(['{"id":12345678901234567890}', markup]);
  await view.getByRole('table', { name: 'Messages' }).press('ArrowDown');
  const detail = view.getByRole('complementary', { name: 'Message' });
  await expect(detail).toContainText('"id": 12345678901234567890');
  await page.keyboard.press('ArrowDown');
  await expect(detail).toContainText('trace: a:b');

  await press('Delete topic');
  await press('Delete', dialog);
  await expect(column('All topics', 0)).toHaveText(['topic1', 'topic2']);
});

test('sends a file, pages through it, searches it and resets a group', async ({ weir }) => {
  const { view, dialog, press, field, column } = await openTopics(weir);
  await weir.command(['kafka-topics', '--create', '--topic', 'log']);
  await press('log');
  const file = join(weir.folder, 'notepad.txt');
  writeFileSync(file, `\ufeff${lines(0, 60_000).join('\r\n')}`, 'utf16le');
  await press('Send file');
  await field('File').setInputFiles(file);
  await press('Send', dialog);
  await expect(view.getByRole('alert')).toContainText('Sent 60,000 messages from notepad.txt.');

  const values = column('Messages', VALUE);
  await expect(values).toHaveText(lines(59_900, 60_000).reverse());
  await press('Older');
  await expect(values).toHaveText(lines(59_800, 59_900).reverse());
  await field('Start at', view).selectOption('From offset');
  await field('Offset', view).fill('250');
  await expect(values).toHaveText(lines(250, 350));
  await press('Newer');
  await expect(values).toHaveText(lines(350, 450));
  await field('Start at', view).selectOption('From time');
  await expect(values).toHaveText(lines(0, 100));
  await view.getByRole('searchbox').fill('LINE 5999');
  await expect(values).toHaveText(['line 5999', ...lines(59_990, 60_000)]);
  await expect(view.getByRole('status')).toHaveText('11 matches in 60,000 offsets');

  const readOne = [
    'kafka-console-consumer',
    '--topic',
    'log',
    '--group',
    'g',
    '--from-beginning',
    '--max-messages',
    '1',
  ];
  await weir.command(readOne);
  await view.getByRole('tab', { name: 'Groups' }).click();
  await expect(view).toContainText('Lag 59,999');
  await press('Reset offsets');
  await field('Move to').selectOption('An offset');
  await field('Offset').fill('59000');
  await expect(column('New offset', 2)).toHaveText(['59,000']);
  await press('Reset', dialog);
  await expect(view).toContainText('Lag 1,000');
  expect((await weir.command(readOne)).stdout).toBe('line 59000\n');
});

test('tests, saves, uses, renames and deletes a connection', async ({ weir }) => {
  const { page, view, dialog, press, field, column } = await openTopics(weir);
  const [address] = /127\.0\.0\.1:\d+/.exec(await page.getByText(/Broker 127/).innerText());
  const stranger = createServer((socket) => socket.on('error', () => {}).end('HTTP/1.1 400 Bad Request\r\n\r\n'));
  await once(stranger.listen(0, '127.0.0.1').unref(), 'listening');

  await press('Add connection');
  await field('Name').fill('staging');
  await field('Brokers').fill(`127.0.0.1:${stranger.address().port}`);
  await field('Use TLS').check();
  await press('Test', dialog);
  await expect(dialog.getByRole('listitem')).toHaveText(['DNS', 'TCP', 'Failed at: TLS']);
  stranger.close();
  await field('Use TLS').uncheck();
  await expect(dialog.getByRole('alert')).toHaveCount(0);
  await field('Login').selectOption('SASL PLAIN');
  await field('User name').fill('me');
  await field('Variable with the password').fill('WEIR_TEST_UNSET');
  await press('Test', dialog);
  await expect(dialog.getByRole('alert')).toContainText('WEIR_TEST_UNSET, which is not set');
  await field('Login').selectOption('None');
  await field('Brokers').fill(`PLAINTEXT://${address}，`);
  await press('Test', dialog);
  await expect(dialog.getByRole('alert')).toContainText('The cluster has 2 topics');
  await press('Save', dialog);
  await expect(field('Connection', view)).toHaveValue('staging');

  await press('topic2');
  await press('Delete topic');
  await field("Type the topic's name to confirm").fill('topic1');
  await press('Delete', dialog);
  await expect(dialog.getByRole('alert')).toContainText("not the topic's name");
  await press('Cancel', dialog);

  await press('Edit connection');
  await field('Name').fill('test');
  await press('Save', dialog);
  await expect(field('Connection', view).locator('option')).toHaveText(['Embedded broker', 'test']);
  await expect(column('All topics', 0)).toHaveText(['topic1', 'topic2']);
  expect(JSON.parse(readFileSync(join(weir.home, 'connections.json'), 'utf8'))).toEqual([
    { name: 'test', brokers: [address] },
  ]);
  expect((await weir.command(['kafka-topics', '--connection', 'test', '--list'])).stdout).toBe('topic1\ntopic2\n');

  await press('Delete connection');
  await press('Delete', dialog);
  await expect(field('Connection', view).locator('option')).toHaveText(['Embedded broker']);
});

test('lists the schemas with their versions, and produces from typed JSON, in both languages', async ({ weir }) => {
  const { page, view, dialog, press, field, column } = await openTopics(weir);
  await press('Schemas');
  await expect(view).toContainText('No schemas yet');
  const address = await view.getByText(/^http:\/\/127\.0\.0\.1:\d+$/).textContent();
  const register = (subject, schema, schemaType) =>
    fetch(`${address}/subjects/${subject}/versions`, { method: 'POST', body: JSON.stringify({ schema, schemaType }) });
  const order = (...fields) => JSON.stringify({ type: 'record', name: 'Order', fields });
  const id = { name: 'id', type: 'long' };
  await register('topic1-value', order(id), 'AVRO');
  await register('topic1-value', order(id, { name: 'note', type: 'string', default: 'none' }), 'AVRO');
  await register('clicks-value', 'syntax = "proto3"; message Click {}', 'PROTOBUF');
  await expect(column('Schemas', 1)).toHaveText(['Protobuf', 'Avro']);
  await expect(column('Schemas', 2)).toHaveText(['1', '2']);

  await press('topic1-value');
  const detail = view.getByRole('complementary', { name: 'Schema' });
  await expect(detail).toContainText('"name": "note"');
  await field('Version', detail).selectOption('Version 1, id 1');
  await expect(detail).not.toContainText('note');

  await press('All topics');
  await press('topic1');
  await press('Produce');
  await expect(field('Write the value as')).toHaveValue('avro');
  await field('Value').fill('{"id": "seven"}');
  await press('Send', dialog);
  await expect(dialog.getByRole('alert')).toContainText('does not fit');
  await field('Value').fill('{"id": 9007199254740993}');
  await press('Send', dialog);
  await expect(column('Messages', VALUE)).toHaveText(['{"id":9007199254740993,"note":"none"}']);

  await page.evaluate(() => localStorage.setItem('language', 'zh-CN'));
  await page.reload();
  await page
    .getByRole('navigation')
    .getByRole('button', { name: /^topic1/ })
    .click();
  const chinese = controls(page, '主题');
  await chinese.press('生产');
  await expect(chinese.field('值的写入格式')).toHaveValue('avro');
  await chinese.field('值').fill('{');
  await chinese.press('发送', chinese.dialog);
  await expect(chinese.dialog.getByRole('alert')).toContainText('不是 JSON');
  await chinese.press('取消', chinese.dialog);
  await chinese.press('模式列表');
  await chinese.press('topic1-value');
  await expect(chinese.field('版本', chinese.view).locator('option')).toHaveText(['版本 2，ID 2', '版本 1，ID 1']);
});

test('explains the commonest errors in Chinese', async ({ weir }) => {
  const { page } = await openTopics(weir);
  await page.evaluate(() => localStorage.setItem('language', 'zh-CN'));
  await page.reload();
  await page
    .getByRole('navigation')
    .getByRole('button', { name: /^topic2/ })
    .click();
  const { view, dialog, press, field } = controls(page, '主题');
  const alert = dialog.getByRole('alert');

  await press('发送文件');
  await field('文件').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('no key\n') });
  await field('键').selectOption('第一个逗号之前');
  await press('发送', dialog);
  await expect(alert).toContainText('第 1 行没有键分隔符');
  await press('取消', dialog);
  await weir.command(['kafka-topics', '--create', '--topic', 'gone']);
  await press('全部主题');
  await press('gone');
  await view.getByRole('tab', { name: '分区' }).click();
  await weir.command(['kafka-topics', '--delete', '--topic', 'gone']);
  await expect(view.getByRole('alert')).toContainText('主题“gone”不存在');

  await press('全部主题');
  await press('新建主题');
  await field('名称').fill('topic1');
  await press('创建', dialog);
  await expect(alert).toContainText('无法创建主题“topic1”：已存在同名主题');
  await field('名称').fill('订单');
  await press('创建', dialog);
  await expect(alert).toContainText('主题名称最多由 249 个');
  await press('取消', dialog);

  const closed = createServer();
  await once(closed.listen(0, '127.0.0.1'), 'listening');
  const address = `127.0.0.1:${closed.address().port}`;
  await once(closed.close(), 'close');
  await press('添加连接');
  await field('名称').fill('down');
  await field('Broker 地址').fill(address);
  await press('测试', dialog);
  await expect(alert).toContainText(`失败于：TCP无法连接到 ${address}：该地址上没有程序在监听。`);
});
