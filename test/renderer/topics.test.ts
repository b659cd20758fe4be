import { expect, test } from 'vitest';
import { indentJson } from '../../src/renderer/features/topics/indent-json.ts';
import { joinPages, keepNewest } from '../../src/renderer/features/topics/pages.ts';

test('indenting JSON changes only its white space', () => {
  expect(indentJson('{"2":1.0,"1":[12345678901234567890,{}],"s":"a, \\"{b}\\": c"}')).toBe(
    '{\n  "2": 1.0,\n  "1": [\n    12345678901234567890,\n    {}\n  ],\n  "s": "a, \\"{b}\\": c"\n}',
  );
  expect(['{"a":', 'plain', '12'].map(indentJson)).toEqual([undefined, undefined, undefined]);
});

test('messages that following pushes out stay within reach of Older', () => {
  const at = (offset) => [{ partition: 0, offset }];
  const page = (from, to, offsets) => ({
    messages: offsets.flatMap(at),
    older: at(from),
    newer: at(to),
    remaining: { older: from, newer: 0 },
    scanned: to - from,
  });
  const joined = joinPages(page(10, 14, [11, 13]), page(14, 17, [14, 16]), 'newer');
  expect(keepNewest(joined, 3)).toEqual(page(12, 17, [13, 14, 16]));
});
