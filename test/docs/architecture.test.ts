import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('every file and folder that the architecture page names exists', () => {
  const named = [...readFileSync('docs/architecture.md', 'utf8').matchAll(/`([\w-]+\/[\w./-]*)`/g)].map(
    ([, path]) => path,
  );
  expect(named).toContain('engine/batch/batch-runner.ts');
  expect(named.filter((path) => !existsSync(path) && !existsSync(`src/main/${path}`))).toEqual([]);
});
