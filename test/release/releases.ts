import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { install, unpack } from './installation.ts';

const fixtures = join(import.meta.dirname, 'fixtures');
/** WEIR_CHECKOUT puts another build under test, such as the release itself. */
const checkout = resolve(process.env.WEIR_CHECKOUT ?? join(import.meta.dirname, '..', '..'));

export const RELEASES = readdirSync(fixtures).filter((name) => /^\d/.test(name));

/** The Weir under test, on a fresh copy of what a release stored. Its processes end with the current test. */
export function upgradedFrom(release) {
  const folder = tempFolder();
  unpack(join(fixtures, release, 'stored.zip'), folder);
  const weir = install(checkout, folder);
  onTestFinished(async () => void (await weir.close()));
  return weir;
}

/** The facts that a release recorded about one part of its surface. */
export function releasedFacts(release, part) {
  const lines = readFileSync(join(fixtures, release, 'surface.txt'), 'utf8').split('\n');
  return lines.filter((line) => line.startsWith(`${part}: `)).map((line) => line.slice(part.length + 2));
}
