import { expect, test } from 'vitest';
import { commandName, splitLine, withoutPrefix } from '../../src/main/cli/shell/split-line.ts';

test.each([
  ['  a   b\tc ', ['a', 'b', 'c']],
  [`a "b c" 'd e' f"g h"i ""`, ['a', 'b c', 'd e', 'fg hi', '']],
  [`"it's" 'say "hi"' "say \\"hi\\""`, ["it's", 'say "hi"', 'say "hi"']],
  ['my\\ file.txt', ['my file.txt']],
  ['D:\\input\\new.txt \\\\server\\share', ['D:\\input\\new.txt', '\\\\server\\share']],
  ['D:\\ --path=C:\\ .\\ x', ['D:\\', '--path=C:\\', '.\\', 'x']],
  ['"C:\\My Files\\" next', ['C:\\My Files\\', 'next']],
  ['a \\\n  --b \\\r\n c', ['a', '--b', 'c']],
  ['$HOME *.json `id` key.separator=| "|" 你好', ['$HOME', '*.json', '`id`', 'key.separator=|', '|', '你好']],
])('splits %s', (line, words) => {
  expect(splitLine(line)).toEqual(words);
});

test.each(['a | b', 'a > b', 'a 2>> b', 'a && b', 'a < b', 'a &'])('says that %s needs a system shell', (line) => {
  expect(() => splitLine(line)).toThrow('not a system shell');
});

test('names a quote that is left open', () => {
  expect(() => splitLine('a "b')).toThrow('has a " that is never closed');
});

test.each([
  'kafka-topics',
  'weir kafka-topics',
  '$ bin/kafka-topics.sh',
  './bin/kafka-topics.sh',
  './kafka-topics.sh',
  '$KAFKA_HOME/bin/kafka-topics.sh',
  'bin\\windows\\kafka-topics.bat',
  '.\\bin\\windows\\kafka-topics.bat',
])('finds the command in %s', (line) => {
  const [name, ...rest] = withoutPrefix(splitLine(`${line} --list`));
  expect([commandName(name), ...rest]).toEqual(['kafka-topics', '--list']);
});
