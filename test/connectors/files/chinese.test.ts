import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reasonOf } from '../../../src/main/shared/errors.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { tempFolder } from '../../support/folders.ts';
import { nodeUnderTest, openSink } from '../sink-harness.ts';

const inChinese = (text) => localize(text, 'zh-CN');

test('skipped files and bad rows are explained in Chinese', async () => {
  const home = tempFolder();
  mkdirSync(join(home, 'in'));
  const contents = { '.a': 'x', '.b': 'x', 'sales.csv': 'city,sales\nOslo,1\nLima\nRome,3\n' };
  for (const [name, content] of Object.entries(contents)) writeFileSync(join(home, 'in', name), content);
  const node = { type: 'files', path: 'in', format: 'csv', existing: true, settle: 0 };
  const { spec, settings, context } = nodeUnderTest(node, { home });
  const [notices, reasons] = [[], []];
  const notify = (_level, text) => notices.push(inChinese(text));
  const output = { emit() {}, reject: (_record, error) => reasons.push(inChinese(reasonOf(error))) };

  await spec.peek(settings, { ...context, notify }, 100, output);

  expect(notices).toEqual(['已跳过“.a”：它的名称是隐藏名称。同样情况的还有“.b”。']);
  expect(reasons).toEqual([
    '“sales.csv”第 3 行有 1 个单元格，而表格有 2 列。请补上缺少的单元格，或设置“delimiter”或“headerLine”。',
  ]);
});

test('a folder that cannot be written is explained in Chinese, with its cause', async () => {
  const home = tempFolder();
  writeFileSync(join(home, 'out'), '');
  const reason = await openSink({ type: 'toFiles', prefix: 'out/counts' }, { home }).catch(reasonOf);
  expect(inChinese(reason)).toMatch(/^无法写入 .*：应为文件夹的位置上是一个文件。请解决此问题，或更改“prefix”。$/);
});
