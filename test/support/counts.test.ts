import { expect, test } from 'vitest';
import { playwrightCounts, summary, vitestCounts } from './counts.js';

const vitest = (parts) => ({
  numPassedTests: 5,
  numFailedTests: 0,
  numPendingTests: 0,
  numTodoTests: 0,
  testResults: [],
  ...parts,
});

test('a suite that broke, or ran nothing, has failed', () => {
  const unloadable = { status: 'failed', assertionResults: [] };
  expect(vitestCounts({ ok: true, json: vitest() })).toEqual({ passed: 5, failed: 0, skipped: 0 });
  expect(vitestCounts({ ok: false, json: vitest() }).failed).toBe(1);
  expect(vitestCounts({ ok: false, json: vitest({ numFailedTests: 2, testResults: [unloadable] }) }).failed).toBe(3);
  expect(vitestCounts({ ok: true, json: vitest({ numPassedTests: 0 }) }).failed).toBe(1);
  expect(playwrightCounts({ ok: true, json: undefined }).failed).toBe(1);
  const stats = { expected: 4, unexpected: 1, flaky: 1, skipped: 2 };
  expect(playwrightCounts({ ok: false, json: { stats, errors: [] } })).toEqual({ passed: 4, failed: 2, skipped: 2 });
});

test('the last line adds up the suites, and in CI a skip is a failure', () => {
  const results = [
    { name: 'unit', passed: 5, failed: 1, skipped: 0 },
    { name: 'browser', passed: 2, failed: 0, skipped: 1 },
  ];
  expect(summary(results, { strict: false })).toEqual({
    failed: 1,
    text: expect.stringMatching(/\n7 passed, 1 failed$/),
  });
  expect(summary(results, { strict: true })).toEqual({
    failed: 2,
    text: expect.stringMatching(/\n7 passed, 2 failed$/),
  });
});
