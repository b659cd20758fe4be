import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { packageRoot } from '../../src/main/core/installation.ts';
import { commandLine } from '../support/commands.ts';
import { inProject } from '../support/project.ts';

const read = (page) => readFileSync(join(packageRoot(), page), 'utf8');
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);

it('has a pipeline in the manual that passes its own test', async () => {
  const weir = commandLine();
  writeFileSync(join(weir.home, 'sample.weir.json'), blocksOf('docs/pipelines.md', 'json')[0]);
  expect(await weir.run('test sample.weir.json')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 passed, 0 failed'),
  });
});

it.each([
  [0, '(be,2)'],
  [1, "[ 'be', 'not' ]"],
])('has a library sample %i that prints %s', async (index, printed) => {
  const { ended } = inProject('sample.mjs', blocksOf('docs/library.md', 'js')[index]);
  expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining(printed) });
});

it('links only to files that exist, and from the README to every page', () => {
  const pages = readdirSync(join(packageRoot(), 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  const linksOf = (page) => [...read(page).matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, target]) => target);
  const broken = ['README.md', ...pages].flatMap((page) =>
    linksOf(page).filter((target) => !existsSync(join(packageRoot(), dirname(page), target))),
  );
  expect(broken).toEqual([]);
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(pages));
});
