import { expect, test } from 'vitest';
import { playwrightCounts, playwrightFailures, summary, vitestCounts, vitestFailures } from './counts.js';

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

test('each failed test is named with its error, just before the counts', () => {
  const assertionResults = [
    { status: 'passed', fullName: 'adds', failureMessages: [] },
    { status: 'failed', fullName: 'divides', failureMessages: ['\x1b[31mexpected 1\x1b[39m\n\nto be 2'] },
  ];
  const testResults = [
    { name: '/project/sums.test.ts', status: 'failed', message: '', assertionResults },
    { name: '/project/broken.test.ts', status: 'failed', message: 'No such module', assertionResults: [] },
  ];
  const spec = (title, status, errors) => ({ file: 'app.spec.ts', title, tests: [{ status, results: [{ errors }] }] });
  const closes = spec('closes', 'unexpected', [{ message: 'Timed out', location: { file: 'hosts.ts', line: 7 } }]);
  const suites = [{ specs: [spec('opens', 'expected', [])], suites: [{ specs: [closes] }] }];
  const unit = vitestFailures({ json: { testResults } }, '/project');
  const electron = playwrightFailures({ json: { suites, errors: [{ message: 'A worker ended' }] } });
  const results = [
    { name: 'unit', passed: 1, failed: 2, skipped: 0, failures: unit },
    { name: 'electron', passed: 1, failed: 2, skipped: 0, failures: electron },
  ];
  expect(summary(results, { strict: true }).text.split('\n')).toEqual([
    'FAILED unit: sums.test.ts › divides',
    '    expected 1',
    '    to be 2',
    'FAILED unit: broken.test.ts',
    '    No such module',
    'FAILED electron: app.spec.ts › closes',
    '    at hosts.ts:7',
    '    Timed out',
    'FAILED electron: outside any test',
    '    A worker ended',
    'unit: 1 ok, 2 not ok',
    'electron: 1 ok, 2 not ok',
    '2 passed, 4 failed',
  ]);
  expect([vitestFailures({}, '/project'), playwrightFailures({})]).toEqual([[], []]);
});

test('however much fails, the first failure is within the last hundred lines', () => {
  const error = `${'x'.repeat(5000)}\n`.repeat(500);
  const failures = Array.from({ length: 300 }, (_, at) => ({ title: `test ${at}`, error }));
  const { text } = summary([{ name: 'unit', passed: 0, failed: 300, skipped: 0, failures }], { strict: true });
  expect(text).toMatch(/^FAILED unit: test 0\n( {4}x{200}\n){12}FAILED unit: test 1\n/);
  expect(text).toContain('FAILED unit: test 14\n…and 285 more\n');
  expect(text.split('\n').length).toBeLessThan(90);
});
