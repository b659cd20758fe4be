import { expect, test } from 'vitest';
import { describeCatalog } from '../../src/main/catalog/index.ts';
import { assertResetsAllowed, forecastEdit } from '../../src/main/engine/plan/edits.ts';
import { parseJson } from '../../src/main/engine/plan/parse-json.ts';
import { pipelineSettings } from '../../src/main/engine/plan/pipeline-settings.ts';
import { listExamples } from '../../src/main/services/pipelines/examples.ts';
import { describeProblem } from '../../src/main/shared/pipeline/pipeline.ts';
import { helpMessage } from '../../src/main/shared/pipeline/settings.ts';
import { EXAMPLES } from '../../src/renderer/features/translations/examples.ts';
import { NODES } from '../../src/renderer/features/translations/nodes.ts';
import { translateExample, translateNode } from '../../src/renderer/features/translations/translate.ts';
import { bestLanguage } from '../../src/renderer/ui/language.ts';
import { localize } from '../../src/renderer/ui/localize.ts';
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

test("an example's console is titled in Chinese or by its command, and names the same topic or port", () => {
  const consolesOf = (examples) => examples.flatMap(({ consoles = [] }) => consoles);
  const chinese = consolesOf(listExamples().map((example) => translateExample(example, 'zh-CN')));
  const subjectOf = ({ title }) => title.split(' · ')[1];
  expect(chinese.map(subjectOf)).toEqual(consolesOf(listExamples()).map(subjectOf));
  const isEnglish = ({ title, command }) => !/\p{Script=Han}/u.test(title) && !command.startsWith(title.split(' ')[0]);
  expect(chinese.filter(isEnglish)).toEqual([]);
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
  expect(localize('something new went wrong.', 'zh-CN')).toBe('something new went wrong.');
  expect(localize(helpMessage('constructor', 'size', 'How many.'), 'zh-CN')).toBe('How many.');
});

const around = (...middle) => chain({ id: 'in', type: 'queue' }, ...middle, { id: 'out', type: 'print' });
const told = (problems) => problems.flatMap(({ message, suggestion }) => [message, suggestion]);
const inChinese = (text) => localize(text, 'zh-CN');

test('the problems that a beginner meets are told in Chinese', () => {
  const listener = chain({ type: 'socket', port: 0, listen: true }, { type: 'print' });
  const pipelines = [
    ...[
      { type: 'flatmap' },
      { type: 'map' },
      { type: 'glom', size: 1 },
      { type: 'glom', inputs: ['inn'] },
      { type: 'glom', inputs: [] },
      { type: 'glom', onError: 'route' },
      { type: 'glom', onError: 'ignore' },
      { type: 'mapToPair' },
      { type: 'join' },
      { type: 'union' },
      { id: 'a', type: 'union', inputs: ['in', 'a'] },
      { type: 'repartition', partitions: 'many' },
      { type: 'window', length: 'soon' },
      { type: 'window', length: '1501ms' },
      { type: 'window', length: { env: 'WEIR_NOT_SET' } },
      ...['x => +', 'lambda x: x', '_ + _', 'async x => x', 'x => (x, 1)'].map((fn) => ({ type: 'map', fn })),
    ].map((node) => ({ nodes: around(node) })),
    { nodes: chain({ type: 'queue' }, { type: 'glom' }) },
    { nodes: [...around(), { id: 'idle', type: 'glom', inputs: ['in'] }] },
    { nodes: [...around(), { id: 'more', type: 'print', inputs: ['out'] }] },
    { nodes: around(), master: 'yarn' },
    { nodes: around(), colour: 'red', name: ' padded', layout: [], format: 0 },
    { nodes: around(), setup: 'await 1' },
    { nodes: around(), tests: [{}, { name: 't', given: { out: 1 }, expect: { gone: [] }, more: 1 }] },
    { nodes: [] },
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

test("a problem quotes the Chinese help of its own node type's setting", () => {
  const suggestionFor = (document) => inChinese(checkLocalizable(document).problems[0].suggestion);
  for (const type of ['map', 'filter']) {
    const { help, example } = translateNode(
      nodes.find((node) => node.type === type),
      'zh-CN',
    ).settings.fn;
    expect(suggestionFor({ nodes: around({ type }) })).toBe(`${help}例如 "fn": ${JSON.stringify(example)}。`);
  }
  expect(suggestionFor({ nodes: around(), keepMiB: 0 })).toBe(NODES.pipeline[1].keepMiB);
});

test('a problem on one line, and an edit that needs a reset, are told in Chinese', () => {
  const [problem] = checkLocalizable({ nodes: around({ type: 'glom', inputs: ['inn'] }) }).problems;
  expect(inChinese(describeProblem('a.json', problem))).toBe('a.json：节点“glom”：它的输入“inn”不存在。是否想写“in”？');

  const { plan } = checkLocalizable({ nodes: around() });
  const forecast = forecastEdit(plan, new Map([['in', { layout: 'socket' }]]), { document: plan.document });
  expect.assertions(2);
  try {
    assertResetsAllowed(plan, forecast, {});
  } catch ({ reason }) {
    expect(inChinese(reason).split('\n')).toEqual([
      '此修改需要重置，因此未做任何更改。',
      '  节点“in”必须重置：它原来是“socket”，现在是“queue”，无法使用原有的检查点。',
      '如果同意，请加上 --reset in 运行。',
    ]);
  }
});

test("a translated problem keeps the person's own words", () => {
  const { problems } = checkLocalizable({ nodes: around({ type: 'window', length: 'Starting $& {b}' }) });
  expect(inChinese(problems[0].message)).toBe('“length”必须是不短于 1ms 的时长，而不是 "Starting $& {b}"。');
});

test("the language is the first of the person's that Weir speaks", () => {
  const preferences = [['fr', 'zh-TW', 'en'], ['en-GB', 'zh-CN'], ['de'], []];
  expect(preferences.map(bestLanguage)).toEqual(['zh-CN', 'en', 'en', 'en']);
});
