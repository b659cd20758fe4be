import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '../../src/main/base/installation.ts';
import { spawnProcess } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';

/** Only the version of Node-API is changed, since that is what the launcher must go by. */
const AS_OLD_NODE = ['--import', 'data:text/javascript,Object.defineProperty(process.versions,"napi",{value:"9"})'];

/** The real launcher in a package of its own, whose built command is the sample shell. */
function installation({ built = true, withNode = true } = {}) {
  const folder = tempFolder();
  cpSync(join(packageRoot(), 'resources', 'launcher'), join(folder, 'resources', 'launcher'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(folder, 'out', 'main'), { recursive: true });
  const sample = pathToFileURL(join(import.meta.dirname, 'sample-shell.ts'));
  if (built) writeFileSync(join(folder, 'out', 'main', 'command.cjs'), `import(${JSON.stringify(sample)});`);
  if (withNode) symlinkSync(join(packageRoot(), 'node_modules'), join(folder, 'node_modules'), 'junction');
  return (flags, command, { through = [], ...options } = {}) => {
    const [file, ...args] = [
      ...through,
      process.execPath,
      ...flags,
      join(folder, 'resources', 'launcher', 'weir.js'),
      command,
    ];
    return spawnProcess(file, args, {
      env: { ...process.env, WEIR_HOME: join(folder, 'home'), NODE_PATH: '' },
      ...options,
    });
  };
}

describe.each([
  ['on a current Node', []],
  ['moved from an old Node', AS_OLD_NODE],
])('the shell, %s', (_name, flags) => {
  const start = (command, options) => installation()(flags, command, options);

  test('passes all input and output through before it exits', async () => {
    const text = Array.from({ length: 100_000 }, (_, index) => `línea ${index}\n`).join('');
    const { child, ended } = start('copy');
    child.stdin.end(text);
    expect(await ended).toEqual({ status: 0, stdout: text, stderr: '' });
  });

  test('ends quietly when its reader leaves', async () => {
    const { child, waitFor, ended } = start('flood');
    await waitFor('y');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test('reports a stray failure without a stack', async () => {
    expect(await start('stray').ended).toEqual({ status: 1, stdout: '', stderr: 'Nobody caught this.\n' });
  });

  test('changes Node only when it must', async () => {
    const { child, waitFor } = start('wait');
    expect((await waitFor('\n')) === `waiting as ${child.pid}\n`).toBe(flags.length === 0);
  });

  test('leaves nothing running when it is killed', async () => {
    const { child, waitFor, ended } = start('wait');
    await waitFor('waiting');
    child.kill('SIGKILL');
    // The output closes only when every process that holds it has gone.
    expect((await ended).stdout).not.toContain('stopping');
  });

  describe.skipIf(process.platform === 'win32')('with signals', () => {
    test.each([
      ['Ctrl-C in a terminal, which signals the whole group', (pid) => process.kill(-pid, 'SIGINT')],
      ['SIGTERM to the launcher alone', (pid) => process.kill(pid, 'SIGTERM')],
    ])('stops gracefully on %s', async (_how, signal) => {
      const { child, waitFor, ended } = start('wait', { detached: true });
      await waitFor('waiting');
      signal(child.pid);
      await waitFor('stopping');
      child.stdin.end();
      expect((await ended).status).toBe(7);
    });

    test("stops gracefully when the shell of npm's script has been ended", async () => {
      const { child, waitFor } = start('wait', {
        through: ['sh', '-c', '"$@"; true', 'sh'],
        env: { npm_lifecycle_script: 'node resources/launcher/weir.js', WEIR_HOME: tempFolder() },
      });
      await waitFor('waiting');
      child.kill('SIGTERM');
      expect(await waitFor('stopping')).toMatch(/stopping\n$/);
    });

    test('stops at once on a second Ctrl-C', async () => {
      const { child, waitFor, ended } = start('wait');
      await waitFor('waiting');
      const pressing = setInterval(() => child.kill('SIGINT'), 200);
      onTestFinished(() => clearInterval(pressing));
      expect((await ended).status).toBe(9);
    });
  });
});

test('the launcher says what is missing', async () => {
  const unbuilt = await installation({ built: false })([], 'copy').ended;
  expect(unbuilt).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Weir is not built\. Run "npm run build".*\n$/),
  });
  const old = await installation({ withNode: false })(AS_OLD_NODE, 'copy').ended;
  expect(old).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Weir needs Node 22\.14 or later .*, and this is \d+\..*\n$/),
  });
});
