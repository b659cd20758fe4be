import { expect, test } from 'vitest';
import { describeCatalog } from '../../src/main/catalog/index.ts';
import { pipelineSettings } from '../../src/main/engine/check/pipeline-settings.ts';
import { listExamples } from '../../src/main/services/examples.ts';
import { EXAMPLES } from '../../src/renderer/features/translations/examples.ts';
import { NODES } from '../../src/renderer/features/translations/nodes.ts';
import { translateNode } from '../../src/renderer/features/translations/translate.ts';
import { bestLanguage } from '../../src/renderer/ui/language.ts';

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
});

test("the language is the first of the person's that Weir speaks", () => {
  const wishes = [['fr', 'zh-TW', 'en'], ['en-GB', 'zh-CN'], ['de'], []];
  expect(wishes.map(bestLanguage)).toEqual(['zh-CN', 'en', 'en', 'en']);
});
