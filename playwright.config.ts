import { defineConfig } from '@playwright/test';

/** Every spec runs in both projects, unless its name ends in `.browser.spec.ts` or `.electron.spec.ts`. */
export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '*.spec.ts',
  timeout: 180_000,
  expect: { timeout: 45_000 },
  workers: 1,
  forbidOnly: true,
  projects: [
    { name: 'browser', testIgnore: '*.electron.spec.ts' },
    { name: 'electron', testIgnore: '*.browser.spec.ts' },
  ],
});
