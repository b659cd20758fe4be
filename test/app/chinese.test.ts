import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startBackend } from '../../src/main/app/backend/router.ts';
import { dialogText } from '../../src/main/app/desktop/dialog-text.ts';
import { messages } from '../../src/main/shared/messages/catalogs/app.ts';
import { AlertWatch, DEFAULT_RULES } from '../../src/main/shared/runs/alerts.ts';
import { localize } from '../../src/renderer/ui/localize.ts';
import { tempFolder } from '../support/folders.ts';

const inChinese = (text) => localize(text, 'zh-CN');

/** A page that gets replies and events as the window does, with their messages' ids. */
function page() {
  const home = tempFolder();
  const router = startBackend({ home });
  onTestFinished(() => router.close());
  const events = [];
  const { call } = router.link((event) => events.push(event));
  async function run(nodes) {
    const path = join(home, 'test.weir.json');
    writeFileSync(path, JSON.stringify({ format: 1, name: 'test', batchInterval: '50ms', master: 'local', nodes }));
    for (const name of ['pipelines.open', 'pipelines.trust', 'runs.start']) await call(name, { path });
  }
  const next = (name, matches) =>
    vi.waitUntil(() => events.find((event) => event.name === name && matches(event.data))?.data, 20_000);
  return { home, call, run, next };
}

test('errors of runs, histories and imports', async () => {
  const { home, call } = page();
  const errorOf = async (name, argument) => inChinese((await call(name, argument)).error);
  expect(await errorOf('runs.pause', { name: 'a' })).toBe('“a”没有在运行。请点击“运行”启动它。');
  expect(await errorOf('history.delete', { name: 'a' })).toBe('没有名为“a”的管道运行过。可以试试 "weir demo"。');

  const source = join(home, 'file');
  writeFileSync(source, 'hello\n');
  expect(await errorOf('imports.start', { id: 'log', source })).toContain(
    `${source} 不是 Spark 事件日志：它的各行不是含有 Spark 事件的 JSON 对象。`,
  );
  writeFileSync(source, 'Weir history 1\n');
  expect(await errorOf('imports.start', { id: 'export', source })).toBe(
    'file 已损坏，没有导入任何内容：文件被截断。请重新获取一份导出文件。',
  );
});

test('a notice of the Output console, and the labels of a comparison of runs', async () => {
  const { call, run, next } = page();
  await run([
    { id: 'in', type: 'queue', batches: [[{ amount: 1 }]] },
    { id: 'big', type: 'where', inputs: ['in'], field: 'amout', operator: 'filled' },
    { id: 'out', type: 'print', inputs: ['big'] },
  ]);
  const isWarning = ({ level }) => level === 'warning';
  const { items } = await next('run.output', (output) => output.items.some(isWarning));
  expect(inChinese(items.find(isWarning).text)).toBe(
    '节点“big”：抽样的记录中没有字段“amout”，因此按空值处理。是否想写“amount”？',
  );

  const { result } = await call('history.ask', { name: 'test', inquiry: { kind: 'runs', runIds: [1, 1] } });
  expect(result.rows.map(([label]) => inChinese(label))).toEqual(
    expect.arrayContaining(['批次数', '处理时间，中位数 (ms)', 'in：输出记录数']),
  );
});

test('a failed batch, in its alert and in the table of batches', async () => {
  const { call, run, next } = page();
  await run([
    { id: 'in', type: 'queue', batches: [[1]] },
    { id: 'bad', type: 'map', inputs: ['in'], fn: '() => { throw new Error("no") }' },
    { id: 'out', type: 'print', inputs: ['bad'] },
  ]);
  const watch = new AlertWatch();
  watch.runChanged(await next('run.changed', ({ failure }) => failure), 0);
  const [{ text }] = watch.poll(DEFAULT_RULES, 0);
  expect(inChinese(text)).toMatch(/^节点“bad”，fn 第 1 行：.*no$/);
  const { result } = await call('monitor.measures', { name: 'test', limit: 1 });
  expect(inChinese(result[0].error)).toBe(inChinese(text));
});

test("a native dialog speaks the system's language", () => {
  const text = messages.servicesStopped({ cause: messages.threadExited });
  expect(dialogText(text, 'zh-TW')).toBe('Weir 的服务已停止：服务线程已退出。请重新启动 Weir；已完成的批次都已保留。');
  expect(dialogText(text, 'de')).toBe(
    "Weir's services stopped: their thread exited. Start Weir again; finished batches are kept.",
  );
});
