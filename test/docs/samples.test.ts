import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { packageRoot } from '../../src/main/base/installation.ts';
import { commandLine } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, check, startPipeline } from '../support/pipelines.ts';
import { inProject } from '../support/project.ts';
import { blocksOf, manual, pages, read } from './pages.ts';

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

/** A block may show one node, or several with or without commas between them. */
const nodesIn = (block) => JSON.parse(`[${block.replace(/\},?\n\{/g, '},{')}]`).filter(({ id, type }) => id && type);

it.each(
  manual.flatMap((page) =>
    blocksOf(page, 'json').flatMap((block) => nodesIn(block).map((node) => [node.id, page, node])),
  ),
)('has a node "%s" in %s whose settings are sound', (_id, _page, node) => {
  const inputs = (node.inputs ?? []).map((id) => ({ id, type: 'queue' }));
  const env = new Proxy({}, { get: () => 'dummy' });
  const { problems } = check(
    { nodes: [...inputs, node, { id: 'end', type: 'print', inputs: [(inputs[0] ?? node).id] }] },
    { env },
  );
  expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
});

it('has a parser that reads paragraphs', async () => {
  const home = tempFolder();
  mkdirSync(join(home, 'in'));
  writeFileSync(join(home, 'in', 'a.txt'), 'one\n\ntwo');
  const source = { type: 'files', path: 'in', existing: true, settle: 0, parser: blocksOf('docs/files.md', 'js')[0] };
  const pipeline = await startPipeline({ nodes: chain(source, { type: 'print' }) }, { home, manual: true });
  await pipeline.nextBatch();
  expect(pipeline.printed()).toContain('{"from":"a.txt","paragraph":"two"}');
});

it('links only to files that exist, and from the README to every page', () => {
  const linksOf = (page) => [...read(page).matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, target]) => target);
  const broken = pages.flatMap((page) =>
    linksOf(page).filter((target) => !existsSync(join(packageRoot(), dirname(page), target))),
  );
  expect(broken).toEqual([]);
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(manual));
});
