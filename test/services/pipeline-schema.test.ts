import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { describeCatalog } from '../../src/main/catalog/index.ts';
import { pipelineSchema } from '../../src/main/services/pipelines/pipeline-schema.ts';
import { commandLine } from '../support/commands.ts';
import { check } from '../support/pipelines.ts';

const read = (...path) => JSON.parse(readFileSync(join(import.meta.dirname, '../..', ...path), 'utf8'));
const ajv = new Ajv({ allowUnionTypes: true, keywords: ['enumDescriptions'] });
const validate = ajv.compile(JSON.parse(pipelineSchema()));
const faults = (document) => (validate(document) ? '' : ajv.errorsText(validate.errors));
const source = { id: 'in', type: 'queue' };
const print = { id: 'out', type: 'print', inputs: ['in'] };
const pipeline = (nodes, more = {}) => ({ format: 1, name: 'p', batchInterval: '1s', nodes, ...more });

test('the checked-in schema is what `weir schema` prints', async () => {
  const { stdout } = await commandLine().run('schema');
  const remedy = 'Run: npx weir schema > resources/pipeline.schema.json';
  expect(read('resources/pipeline.schema.json'), remedy).toEqual(JSON.parse(stdout));
});

test.each(['resources/examples', 'test/conformance/cases'])('it accepts every pipeline in %s', (folder) => {
  const files = readdirSync(join(import.meta.dirname, '../..', folder)).filter((name) => name.endsWith('.weir.json'));
  expect(files.length).toBeGreaterThan(10);
  for (const file of files) expect(faults(read(folder, file)), file).toBe('');
});

test("it accepts every type's example, a variable in any setting, a layout and notes", () => {
  for (const { type, example, settings, inputs } of describeCatalog()) {
    const node = { id: 'n', type, inputs: Array(inputs.min).fill('in') };
    const variables = Object.fromEntries(Object.keys(settings).map((name) => [name, { env: 'V' }]));
    const nodes = [example, variables].map((written) => ({ ...node, ...written }));
    expect(faults(pipeline(nodes)), type).toBe('');
  }
  const drawn = pipeline([source, print], { layout: { in: { x: 0, y: 1 } }, notes: [{ text: 'hi', x: 0, y: 0 }] });
  expect([faults(drawn), check(drawn).problems]).toEqual(['', []]);
});

test.each([
  ['an unknown type', [source, { ...print, type: 'prnit' }]],
  ['an unknown setting', [source, { ...print, limt: 3 }]],
  ['a missing setting', [{ id: 'in', type: 'socket' }, print]],
  ['a number out of range', [{ id: 'in', type: 'socket', port: 70000 }, print]],
  ['a source with an input', [{ ...source, inputs: ['out'] }, print]],
  ['a missing input', [source, { id: 'out', type: 'print' }]],
  ['a secret in the file', [source, { ...print, type: 'toHttp', url: 'http://127.0.0.1/', token: 'abc' }]],
  ['a bad duration', [source, print], { batchInterval: 'soon' }],
  ['a note without a place', [source, print], { notes: [{ text: 'hi' }] }],
])('it refuses %s, as the check does', (_name, nodes, more = {}) => {
  expect(faults(pipeline(nodes, more))).not.toBe('');
  expect(check(pipeline(nodes, more)).problems).not.toEqual([]);
});
