import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packageRoot } from '../../src/main/core/installation.ts';
import { commandLine } from '../support/commands.ts';

it('has a tour whose commands work in order, and say what it says', async () => {
  const tour = readFileSync(join(packageRoot(), 'docs', 'tour.md'), 'utf8');
  const weir = commandLine();
  let last = '';
  for (const [, command, file] of tour.matchAll(/^weir (.+?)(?: > (\S+))?$/gm)) {
    const { status, stdout, stderr } = await weir.run(command);
    expect(status, `weir ${command}: ${stderr}`).toBe(0);
    if (file) writeFileSync(join(weir.home, file), stdout);
    last = stdout;
  }
  expect(last.trim()).toBe(/The last says `(.+?)`/.exec(tour)[1]);

  const mine = join(weir.home, 'mine.weir.json');
  writeFileSync(mine, readFileSync(mine, 'utf8').replace('[word, 1]', '[word, 2]'));
  expect(await weir.run('replay mine.weir.json')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/hello.*2.*4/),
  });
});
