import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageRoot } from '../../../src/main/base/installation.ts';
import { spawnProcess } from '../../support/commands.ts';

const root = packageRoot();
const scratch = mkdtempSync(join(tmpdir(), 'weir install '));
const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];
const COUNT = `
  const ssc = new StreamingContext('local[2]', 50);
  ssc.queueStream([['to be or not to be']]).flatMap((line) => line.split(' ')).countByValue().print();
  ssc.start().then(() => ssc.stop({ graceful: true }));`;

/** A new user's environment: Node 20 comes first, and nothing of this checkout or of its npm script is in reach. */
const node20 = join(scratch, 'node20', 'node_modules', 'node', 'bin', 'node');
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_[a-z]|NODE_(ENV|PATH)|ELECTRON_|INIT_CWD)/.test(name)),
  ),
  PATH: [dirname(node20), ...process.env.PATH.split(delimiter).filter((each) => !each.startsWith(root))].join(
    delimiter,
  ),
  WEIR_BROKER_PORT: '0',
};

const run = async (cwd, file, ...args) => (await promisify(execFile)(file, args, { cwd, env })).stdout;

async function installedIn(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  await run(folder, 'npm', ...INSTALL, source);
  return folder;
}

async function tarball() {
  const [{ filename }] = JSON.parse(await run(root, 'npm', 'pack', '--json', '--pack-destination', scratch));
  return join(scratch, filename);
}

/** A repository of the checkout as it is now, committed or not. */
async function gitUrl() {
  const repository = join(scratch, 'repository');
  const files = (await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split('\0');
  for (const file of files) if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  const git = (...args) => run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args);
  await git('init', '--quiet');
  await git('add', '.');
  await git('commit', '--quiet', '--no-gpg-sign', '--message', 'Everything');
  return `git+${pathToFileURL(repository)}`;
}

beforeAll(async () => {
  await installedIn('node20', 'node@20');
  expect(await run(scratch, 'node', '--version')).toMatch(/^v20\./);
}, 300_000);
afterAll(() => rmSync(scratch, { recursive: true, force: true }), 120_000);

describe.each([tarball, gitUrl].map((source) => [source.name, source]))('installed from a %s', (name, source) => {
  let project: string;
  beforeAll(async () => {
    project = await installedIn(name, await source());
  }, 900_000);

  const start = (file, args, more = {}) =>
    spawnProcess(file, args, { cwd: project, env: { ...env, WEIR_HOME: join(project, 'home'), ...more } });
  const weir = (args, more?) => start(join(project, 'node_modules', '.bin', 'weir'), args, more);

  test('holds only what it needs', () => {
    const installed = join(project, 'node_modules', 'weir');
    const list = (...path) => readdirSync(join(installed, ...path)).sort();
    expect(list()).toEqual(['LICENSE', 'README.md', 'out', 'package.json', 'resources']);
    expect(list('out')).toEqual(['main', 'preload', 'renderer', 'types']);
    expect(list('resources', 'launcher')).toEqual(['runtime.js', 'weir.js']);
    const shipped = readdirSync(join(root, 'resources')).filter((each) => each !== 'installers');
    expect(list('resources')).toEqual(shipped.sort());
    const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    expect(list('..').filter((each) => each in devDependencies)).toEqual([]);
  });

  test('runs the demo from Node 20', async () => {
    expect(await weir(['demo']).ended).toMatchObject({ status: 0, stdout: 'null =====> : I LOVE YOU!\n' });
  });

  test.each([
    [['serve'], /^Open this address/],
    [[], /^The weir command comes without Electron, so Weir runs in your browser/],
  ])('serves the page and its script for %j', async (args, announcement) => {
    const { child, waitFor, ended } = weir(args, { DISPLAY: 'unused' });
    const address = await waitFor('\n');
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(address)).text());
    expect((await fetch(new URL(script, address))).status).toBe(200);
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringMatching(announcement) });
  });

  test.each([
    ['count.mjs', "import { StreamingContext } from 'weir';", node20],
    ['count.cjs', "const { StreamingContext } = require('weir');", process.execPath],
  ])('runs %s with the library', async (file, header, node) => {
    writeFileSync(join(project, file), header + COUNT);
    expect(await start(node, [file]).ended).toMatchObject({ status: 0, stdout: expect.stringContaining('(be,2)') });
  });

  test('says which Node it needs where install scripts were not allowed to fetch one', async () => {
    rmSync(join(project, 'node_modules', 'node', 'bin'), { recursive: true });
    for (const { ended } of [weir(['demo']), start(node20, ['count.mjs'])]) {
      expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('needs Node 22.14 or later') });
    }
  });
});
