import { MessageChannel } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/main/base/rpc.ts';
import { InputError, reasonOf } from '../../src/main/shared/errors.ts';
import { defineMessages } from '../../src/main/shared/messages/catalog.ts';
import { messages as common } from '../../src/main/shared/messages/catalogs/common.ts';
import { clipped, englishOf, inEnglish } from '../../src/main/shared/messages/message.ts';
import { sentences, tryingAgain } from '../../src/main/shared/text/sentences.ts';
import { localize } from '../../src/renderer/ui/localize.ts';

const inChinese = (text) => localize(text, 'zh-CN');

test('a template takes numbers, plurals and lists, and leaves other braces alone', () => {
  const { read } = defineMessages('sample', {
    read: ['{ "a": 1 } {count#} {count|line|lines} of {files|file|files} {files} at {port}', ''],
  });
  expect(englishOf(read({ count: 1, files: ['a', 'b'], port: 9092 }))).toBe('{ "a": 1 } 1 line of files a, b at 9092');
  expect(englishOf(read({ count: 1200, files: ['a'], port: 80 }))).toBe('{ "a": 1 } 1,200 lines of file a at 80');
});

test("messages nest in both languages, and the user's words stay as they are", () => {
  const text = tryingAgain(sentences(common.didYouMean({ word: '$& {wait}' }), undefined, 'ECONNRESET'), 2000);
  expect(englishOf(text)).toBe('Did you mean "$& {wait}"? ECONNRESET. Trying again in 2s.');
  expect(inChinese(text)).toBe('是否想写“$& {wait}”？ECONNRESET。将在 2s 后重试。');
  expect(inChinese(common.chooseFrom({ choices: ['a', 'b'] }))).toBe('请使用以下之一：a、b。');
});

test('thousands of joined messages stay small enough to send', () => {
  const parts = Array.from({ length: 5000 }, (_, word) => common.didYouMean({ word }));
  const text = sentences(...parts);
  expect(englishOf(text)).toBe(parts.map(englishOf).join(' '));
  expect(JSON.stringify(structuredClone(text)).length).toBeLessThan(3e6);
});

test('a stored message stays English if its id has gone, or its values have changed', () => {
  expect(inChinese({ messageId: 'gone.message', values: {}, english: 'Old words.' })).toBe('Old words.');
  expect(inChinese({ messageId: 'common.didYouMean', values: { name: 'a' }, english: 'Old words.' })).toBe(
    'Old words.',
  );
});

test('an error keeps its id and values on its way to another thread', async () => {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  connect(port1, { fail: () => Promise.reject(new InputError(common.didYouMean({ word: 'map' }))) });
  const error = await connect(port2)
    .call('fail')
    .catch((thrown) => thrown);
  expect([error.constructor, error.message]).toEqual([InputError, 'Did you mean "map"?']);
  expect(inChinese(reasonOf(error))).toBe('是否想写“map”？');
});

test('programs are given strings, however deep a message stands', () => {
  const bytes = Buffer.from('a');
  const report = { errors: [{ message: common.didYouMean({ word: 'a' }), line: 1 }], bytes, none: null };
  expect(inEnglish(report)).toEqual({ errors: [{ message: 'Did you mean "a"?', line: 1 }], bytes, none: null });
});

test('a clipped message is short in its values too', () => {
  const text = clipped(common.sentence({ text: common.didYouMean({ word: 'x'.repeat(1e6) }) }), 20);
  expect(englishOf(text)).toBe('Did you mean "xxxxxx');
  expect(inChinese(text)).toBe(`是否想写“${'x'.repeat(20)}”？。`);
});
