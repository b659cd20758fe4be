import { expect, test } from 'vitest';
import { proseBelow, proseIn } from './uncatalogued.ts';

test('no message stands outside a catalogue', () => {
  expect(proseBelow(process.cwd())).toEqual([]);
});

test.each([
  "throw new WeirError('the topic is missing.');",
  "context.notify('warning', `${count} records were dropped`);",
  'const status = { text: `Reading ${topic} again` };',
  "// Not a message:\nconst text = 'an excuse needs a reason';",
])('finds the prose in %s', (code) => {
  expect(proseIn('src/main/connectors/a.ts', code)).toHaveLength(1);
});

test.each([
  "const spec = { summary: 'Reads a topic.', settings: { a: text({ help: 'The name of it.' }) } };",
  "database.exec('DELETE FROM runs WHERE run_id is null');",
  "// Not a message: generated code.\nconst code = 'return new Map()';",
])('passes over %s', (code) => {
  expect(proseIn('src/main/connectors/a.ts', code)).toEqual([]);
});
