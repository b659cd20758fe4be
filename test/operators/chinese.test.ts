import { expect, test } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { asPair } from '../../src/main/operators/support/pairs.ts';
import { reasonOf } from '../../src/main/shared/errors.ts';
import { localize } from '../../src/renderer/ui/localize.ts';

function failureInChinese(action) {
  try {
    action();
  } catch (error) {
    return localize(reasonOf(error), 'zh-CN');
  }
}

test('a record that is no pair is explained in Chinese', () => {
  expect(failureInChinese(() => asPair([1, 2, 3]))).toMatch(
    /^需要 \[key, value\] 键值对，而这条记录是含 3 个元素的数组。/,
  );
});

test('a CSV row with the wrong delimiter is explained in Chinese', () => {
  const parse = catalog.get('parseCsv').step({ columns: ['a', 'b'], delimiter: ',' });
  expect(failureInChinese(() => parse('1;2'))).toBe(
    '该行有 1 个单元格，而 "columns" 列出了 2 列。请检查 "delimiter"。',
  );
});
