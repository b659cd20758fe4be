import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { TEMPLATES } from '../../src/main/shared/messages/catalog.ts';
import { placeholdersIn } from '../../src/main/shared/messages/template.ts';
import { catalogs } from '../../src/renderer/ui/localize.ts';

const all = Object.values(catalogs).flatMap((catalog) => [...catalog[TEMPLATES]]);
const idsWhere = (isWrong) => all.filter(([, [english, chinese]]) => isWrong(english, chinese)).map(([id]) => id);
/** Without its placeholders, and without quoted names and commands. */
const wordsOf = (template) => template.replace(/\{[a-z][^}]*\}|"[^"]*"|“[^”]*”/g, '·');

test('the window finds the catalogues, and the ids of each start with the name of its file', () => {
  expect(all.map(([id]) => id)).toContain('common.didYouMean');
  const misnamed = Object.entries(catalogs).flatMap(([file, catalog]) =>
    [...catalog[TEMPLATES].keys()].filter((id) => !id.startsWith(`${basename(file, '.ts')}.`)),
  );
  expect(misnamed).toEqual([]);
});

test('every message has a Chinese text', () => {
  const hasWords = (template) => /[a-z]{2}/i.test(wordsOf(template));
  const isChinese = (template) => /\p{Script=Han}/u.test(template);
  expect(idsWhere((english, chinese) => !chinese || (hasWords(english) && !isChinese(chinese)))).toEqual([]);
});

test('the Chinese shows the same values as the English', () => {
  // Chinese has no plural, so it may leave out a number that only chooses between two English words.
  const shown = (template) => placeholdersIn(template.replace(/\{\w+\|[^}]*\}/g, ''));
  const differ = (english, chinese) =>
    shown(english).some((name) => !shown(chinese).includes(name)) ||
    placeholdersIn(chinese).some((name) => !placeholdersIn(english).includes(name));
  expect(idsWhere(differ)).toEqual([]);
});
