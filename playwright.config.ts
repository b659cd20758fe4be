import { defineConfig } from '@playwright/test';

/** Specs that reach what differs in the desktop app: its transport, dialogs, child processes and page protocol. */
const IN_BOTH = ['main-job', 'replay', 'studio', 'trust'];

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '*.spec.ts',
  timeout: 180_000,
  expect: { timeout: 45_000 },
  workers: 1,
  forbidOnly: true,
  projects: [
    { name: 'browser', testIgnore: '*.electron.spec.ts' },
    { name: 'electron', testMatch: ['*.electron.spec.ts', ...IN_BOTH.map((name) => `${name}.spec.ts`)] },
  ],
});
