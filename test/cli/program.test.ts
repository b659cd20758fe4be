import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json';
import { commands } from '../../src/main/cli/commands.ts';
import { complete } from '../../src/main/cli/shell/completion.ts';
import { InputError } from '../../src/main/shared/errors.ts';
import { commandLine } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';

const spec = (name, parts) => async () => ({ name, summary: `About ${name}.`, declare() {}, ...parts });
const echo = (operands, options, { terminal }) => terminal.out(JSON.stringify([operands, options]));
const list = {
  open: spec('open', { shellOnly: true, declare: (command) => command.argument('[file]'), run: echo }),
  greet: spec('greet', {
    declare: (command) => command.argument('<file>').option('--topic <name>').option('--times <n>'),
    run: echo,
    complete: async (flag) => (flag === '--topic' ? ['orders', 'events'] : undefined),
  }),
  refuse: spec('refuse', { run: () => Promise.reject(new InputError('Bad file.')) }),
  crash: spec('crash', { run: () => Promise.reject(new TypeError('It broke.')) }),
};

test('gives a command its operands and options', async () => {
  const result = await commandLine({ list }).run('weir bin/greet.sh "a b" --times 2');
  expect(result).toEqual({ status: 0, stdout: '[["a b"],{"times":"2"}]', stderr: '' });
});

test.each([
  ['refuse', 2, /^Bad file\.\n$/],
  ['crash', 1, /^It broke\.\n$/],
  ['greet', 2, /^weir greet: missing required argument 'file'\n"weir greet --help"/],
  ['greet a b', 2, /too many arguments/],
  ['greet a --tiems 2', 2, /Did you mean --times\?/],
  ['gret', 2, /There is no command "gret"\. Did you mean "greet"\?/],
  ['constructor', 2, /There is no command "constructor"\. "weir help" lists/],
  ['help nonsense', 2, /There is no command "nonsense"/],
  ['--times 2', 2, /needs a command before it/],
  ['greet "a', 2, /never closed/],
])('%s exits with %i, and says why on standard error', async (line, status, message) => {
  expect(await commandLine({ list }).run(line)).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
});

test('no command, or a file in its place, opens the app', async () => {
  const weir = commandLine({ list });
  expect((await weir.run([])).stdout).toBe('[[],{}]');
  expect((await weir.run(['counts.weir.json'])).stdout).toBe('[["counts.weir.json"],{}]');
});

test('help and the version are results', async () => {
  const weir = commandLine({ list });
  expect(await weir.run('--version')).toEqual({ status: 0, stdout: `${manifest.version}\n`, stderr: '' });
  expect((await weir.run('--help')).stdout).toMatch(/open +About open\.\n +greet +About greet\./);
  const help = await weir.run('greet --help');
  expect(help).toEqual({
    status: 0,
    stdout: expect.stringContaining('Usage: weir greet [options] <file>'),
    stderr: '',
  });
  expect(await weir.run('help greet')).toEqual(help);
});

test('a console neither lists nor runs what belongs to the shell', async () => {
  const run = (line) => commandLine({ list }).run(line, { place: 'console' });
  expect((await run('help')).stdout).toMatch(/^Commands:\n {2}greet/);
  expect(await run('open')).toMatchObject({ status: 2, stderr: expect.stringContaining('does not run in a console') });
  expect(await run('counts.weir.json')).toMatchObject({ status: 2, stdout: '' });
  expect(await run('  ')).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('a command loads no other', async () => {
  const other = () => Promise.reject(new Error('loaded'));
  expect((await commandLine({ list: { ...list, other } }).run('greet a')).status).toBe(0);
});

test.each(Object.keys(commands))('%s is listed under its own name, and has help', async (name) => {
  expect(await commandLine().run([name, '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`weir ${name}`),
  });
});

describe('completion', () => {
  test.each([
    ['', ['crash', 'greet', 'help', 'refuse']],
    ['weir gr', ['greet']],
    ['help c', ['crash']],
    ['greet --t', ['--times', '--topic']],
    ['bin/greet.sh --topic ', ['events', 'orders']],
    ['greet --times ', []],
    ['greet ', ['"my file.txt"', 'sub/']],
    ['greet sub/', ['sub/inner.txt']],
    ['greet missing/', []],
    ['greet "open', []],
    ['nonsense ', []],
  ])('after "%s"', async (line, words) => {
    const folder = tempFolder();
    mkdirSync(join(folder, 'sub'));
    for (const file of ['my file.txt', '.hidden', 'sub/inner.txt']) writeFileSync(join(folder, file), '');
    expect(await complete({ commands: list, services: async () => ({}), place: 'console' }, line, folder)).toEqual(
      words,
    );
  });
});
