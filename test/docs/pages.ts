import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/main/base/installation.ts';

export const manual = readdirSync(join(packageRoot(), 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
export const pages = ['README.md', ...manual];

export const read = (page) => readFileSync(join(packageRoot(), page), 'utf8').replaceAll('\r\n', '\n');

export const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);

/** The `weir` commands in a page's shell blocks, without their comments. */
export const commandsOf = (page) =>
  blocksOf(page, 'sh')
    .flatMap((block) => block.replaceAll('\\\n', ' ').split('\n'))
    .filter((line) => line.startsWith('weir '))
    .map((line) => line.replace(/\s+#.*/, ''));
