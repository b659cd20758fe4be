import { expect, test } from 'vitest';
import { describeCatalog } from '../../src/main/catalog/index.ts';
import { parseJson } from '../../src/main/engine/plan/parse-json.ts';
import { pipelineSettings } from '../../src/main/engine/plan/pipeline-settings.ts';
import { listExamples } from '../../src/main/services/pipelines/examples.ts';
import { EXAMPLES } from '../../src/renderer/features/translations/examples.ts';
import { NODES } from '../../src/renderer/features/translations/nodes.ts';
import { translateNode, translatePhrase } from '../../src/renderer/features/translations/translate.ts';
import { bestLanguage } from '../../src/renderer/ui/language.ts';
import { chain, checkLocalizable } from '../support/pipelines.ts';

const top = Object.fromEntries(Object.entries(pipelineSettings).map(([name, { info }]) => [name, info]));
const nodes = [{ type: 'pipeline', summary: '', settings: top }, ...describeCatalog()];

test('every node type, setting and example has its Chinese in src/renderer/features/translations', () => {
  const gaps = nodes.flatMap((node) => {
    const { summary, settings } = translateNode(node, 'zh-CN');
    const untranslated = Object.keys(settings).filter((name) => settings[name].help === node.settings[name].help);
    return [...(summary === node.summary ? [node.type] : []), ...untranslated.map((name) => `${node.type}.${name}`)];
  });
  expect(gaps).toEqual([]);
  expect(Object.keys(EXAMPLES).sort()).toEqual(
    listExamples()
      .map(({ name }) => name)
      .sort(),
  );
});

test('the examples that need an outside system come last, and say in Chinese what it is', () => {
  const examples = listExamples();
  const needy = examples.filter(({ needs }) => needs);
  expect(examples.slice(-needy.length)).toEqual(needy);
  expect(examples.filter(({ name }) => EXAMPLES[name][2])).toEqual(needy);
});

test('no Chinese is left over from a type or setting that has gone', () => {
  const known = new Set(
    nodes.flatMap(({ type, settings }) => [type, ...Object.keys(settings).map((name) => `${type}.${name}`)]),
  );
  const listed = Object.entries(NODES).flatMap(([type, [, settings = {}]]) => [
    type,
    ...Object.keys(settings).map((name) => `${type}.${name}`),
  ]);
  expect(listed.filter((entry) => !known.has(entry))).toEqual([]);
});

test('what has no Chinese stays English', () => {
  const node = { type: 'constructor', summary: 'New.', settings: { size: { help: 'How many.' } } };
  expect(translateNode(node, 'zh-CN')).toEqual(node);
  expect(translatePhrase('something new went wrong.', 'zh-CN')).toBe('something new went wrong.');
});

const around = (...middle) => chain({ id: 'in', type: 'queue' }, ...middle, { id: 'out', type: 'print' });
const told = (problems) => problems.flatMap(({ message, suggestion }) => [message, suggestion]);
const inChinese = (text) => translatePhrase(text, 'zh-CN');

test('the problems that a beginner meets are told in Chinese', () => {
  for (const node of nodes) translateNode(node, 'zh-CN');
  const listener = chain({ type: 'socket', port: 0, listen: true }, { type: 'print' });
  const pipelines = [
    ...[
      { type: 'flatmap' },
      { type: 'map' },
      { type: 'glom', size: 1 },
      { type: 'glom', inputs: ['inn'] },
      { type: 'glom', inputs: [] },
      { type: 'glom', onError: 'route' },
      { type: 'join' },
      { type: 'union' },
      { id: 'a', type: 'union', inputs: ['in', 'a'] },
      { type: 'repartition', partitions: 'many' },
      { type: 'window', length: 'soon' },
      { type: 'window', length: '1501ms' },
      { type: 'window', length: { env: 'WEIR_NOT_SET' } },
      ...['x => +', 'lambda x: x', '_ + _', 'async x => x'].map((fn) => ({ type: 'map', fn })),
    ].map((node) => ({ nodes: around(node) })),
    { nodes: chain({ type: 'queue' }, { type: 'glom' }) },
    { nodes: [...around(), { id: 'idle', type: 'glom', inputs: ['in'] }] },
    { nodes: [...around(), { id: 'more', type: 'print', inputs: ['out'] }] },
    { nodes: around(), master: 'yarn' },
    { nodes: listener, master: 'local' },
    { nodes: listener, master: 'local', receiversTakeCores: true },
  ];
  const texts = ['', '{"a": 1 "b": 2}', '{"a" 1}', '{"a": 1', '{"a": 1,}', '{"a"：1}', '{"a": "D:\\in"}', '// x\n{}'];
  const found = [
    ...pipelines.map((each) => checkLocalizable(each).problems),
    ...texts.map((text) => parseJson(text).problems),
  ];
  expect(found.filter((problems) => problems.length === 0)).toEqual([]);
  // Three English words in a row are a part that was missed.
  const missed = (text) => !/\p{Script=Han}/u.test(text) || /[a-z]+ [a-z]+ [a-z]+/.test(text);
  expect(told(found.flat()).map(inChinese).filter(missed)).toEqual([]);
});

test("a translated problem keeps the person's own words", () => {
  const { problems } = checkLocalizable({ nodes: around({ type: 'window', length: 'Starting $& {b}' }) });
  expect(inChinese(problems[0].message)).toBe('“length”必须是不短于 1ms 的时长，而不是 "Starting $& {b}"。');
});

test("the language is the first of the person's that Weir speaks", () => {
  const wishes = [['fr', 'zh-TW', 'en'], ['en-GB', 'zh-CN'], ['de'], []];
  expect(wishes.map(bestLanguage)).toEqual(['zh-CN', 'en', 'en', 'en']);
});
