import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { renameOver, renameOverSync } from '../../src/main/base/rename.ts';
import { tempFolder } from '../support/folders.ts';

/** The error codes with which the next renames fail. */
const refusals = vi.hoisted(() => []);

vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  function renameSync(from, to) {
    if (refusals.length > 0) throw Object.assign(new Error('refused'), { code: refusals.shift() });
    real.renameSync(from, to);
  }
  return { ...real, renameSync };
});
vi.mock('node:fs/promises', () => ({ rename: async (from, to) => fs.renameSync(from, to) }));

describe.each([renameOver, renameOverSync])('%o', (rename) => {
  async function outcome(platform, codes) {
    const real = process.platform;
    const [from, to] = ['new', 'old'].map((name) => join(tempFolder(), name));
    fs.writeFileSync(from, 'new');
    fs.writeFileSync(to, 'old');
    refusals.splice(0, Infinity, ...codes);
    Object.defineProperty(process, 'platform', { value: platform });
    onTestFinished(() => void Object.defineProperty(process, 'platform', { value: real }));
    const failure = await (async () => rename(from, to))().catch(({ code }) => code);
    return [failure, fs.readFileSync(to, 'utf8')];
  }

  test.each([
    ['waits on Windows for a file that is held open', 'win32', ['EPERM', 'EBUSY', 'EACCES'], [undefined, 'new']],
    ['gives up on one that stays open', 'win32', Array(20).fill('EPERM'), ['EPERM', 'old']],
    ['does not wait for any other fault', 'win32', ['ENOSPC'], ['ENOSPC', 'old']],
    ['does not wait elsewhere', 'linux', ['EPERM'], ['EPERM', 'old']],
  ])('%s', async (_title, platform, codes, expected) => {
    expect(await outcome(platform, codes)).toEqual(expected);
  });
});
