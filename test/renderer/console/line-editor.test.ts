import { describe, expect, test } from 'vitest';
import { readKey } from '../../../src/renderer/features/console/keys.ts';
import { complete, edit, typeText } from '../../../src/renderer/features/console/line-editor.ts';

/** A bar marks the cursor. */
const line = (marked) => ({ text: marked.replace('|', ''), cursor: marked.indexOf('|') });
const marked = ({ text, cursor }) => `${text.slice(0, cursor)}|${text.slice(cursor)}`;
const edited = (start, actions, history = []) =>
  marked(actions.split(' ').reduce((now, action) => edit(now, action, history), line(start)));

describe('editing', () => {
  test.each([
    ['ab|c', 'backspace', 'a|c'],
    ['|abc', 'backspace left', '|abc'],
    ['abc|', 'delete right', 'abc|'],
    ['你好|', 'backspace', '你|'],
    ['a👩‍👩‍👧|', 'backspace', 'a|'],
    ['|e\u0301x', 'delete', '|x'],
    ['a😀b|', 'left left', 'a|😀b'],
    ['one two  |', 'cutWord', 'one |'],
    ['one| two three', 'cutNextWord', 'one| three'],
    ['one two|', 'wordLeft wordLeft wordRight', 'one| two'],
    ['one |two', 'cutToStart end putBack', 'twoone |'],
    ['one |two', 'cutToEnd home putBack', 'two|one '],
  ])('%s after %s is %s', (start, actions, end) => expect(edited(start, actions)).toBe(end));

  test.each([
    ['older', 'check b|'],
    ['older older older older', 'check a|'],
    ['older older newer', 'check b|'],
    ['older newer newer', 'che|'],
    ['olderMatch olderMatch', 'check a|'],
  ])('the history after %s shows %s', (actions, end) => {
    expect(edited('che|', actions, ['check a', 'help', 'check b'])).toBe(end);
  });
});

test('text with line ends finishes lines and leaves the rest to edit', () => {
  const { entered, line: left } = typeText(line('a|z'), 'b\r\nc\n\rd');
  expect([entered, marked(left)]).toEqual([['ab', 'c', ''], 'd|z']);
});

test.each([
  ['he|', ['help'], 'help |'],
  ['kafka-c|', ['kafka-console-consumer', 'kafka-consumer-groups'], 'kafka-cons|'],
  ['run |', ['jobs/'], 'run jobs/|'],
  ['run "my j|', ['"my job.json"'], 'run "my job.json" |'],
  ['he| x', ['help'], 'help| x'],
  ['h|', ['help', 'history'], 'h|'],
  ['x|', [], 'x|'],
])('completing %s from %j gives %s', (start, candidates, end) => {
  expect(marked(complete(line(start), candidates))).toBe(end);
});

test('both forms of Backspace edit, and keys with no meaning type nothing', () => {
  expect(['\x7f', '\b', '\x1b', '\x1b[5~', '\x1a', '你好'].map(readKey)).toEqual([
    { key: 'backspace' },
    { key: 'backspace' },
    undefined,
    undefined,
    undefined,
    { text: '你好' },
  ]);
});
