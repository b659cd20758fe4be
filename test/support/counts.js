import { relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

/** A log may keep only its last hundred lines, and the failures must fit in them beside the counts. */
const MOST = { inFull: 5, named: 15, lines: 12, characters: 200 };

/** A runner that failed, or ran nothing, never comes out with no failures. */
function checked(ok, { passed = 0, failed = 0, skipped = 0 }) {
  const broken = !ok || passed + failed + skipped === 0;
  return { passed, failed: Math.max(failed, Number(broken)), skipped };
}

export function vitestCounts({ ok, json }) {
  if (!json) return checked(ok, {});
  const brokenFiles = json.testResults.filter(
    (file) => file.status === 'failed' && !file.assertionResults.some((test) => test.status === 'failed'),
  );
  return checked(ok, {
    passed: json.numPassedTests,
    failed: json.numFailedTests + brokenFiles.length,
    skipped: json.numPendingTests + json.numTodoTests,
  });
}

export function playwrightCounts({ ok, json }) {
  if (!json) return checked(ok, {});
  const { expected, unexpected, flaky, skipped } = json.stats;
  return checked(ok, { passed: expected, failed: unexpected + flaky + json.errors.length, skipped });
}

export function vitestFailures({ json }, root) {
  return (json?.testResults ?? []).flatMap(({ name, status, message, assertionResults }) => {
    const file = relative(root, name);
    const failed = assertionResults.filter((test) => test.status === 'failed');
    if (status === 'failed' && failed.length === 0) return [{ title: file, error: message }];
    return failed.map((test) => ({ title: `${file} › ${test.fullName}`, error: test.failureMessages.join('\n') }));
  });
}

export function playwrightFailures({ json }) {
  const specsOf = ({ specs = [], suites = [] }) => [...specs, ...suites.flatMap(specsOf)];
  const described = ({ message, location }) =>
    location ? `at ${location.file}:${location.line}\n${message}` : message;
  const failed = specsOf(json ?? {}).flatMap(({ file, title, tests }) =>
    tests
      .filter(({ status }) => status === 'unexpected' || status === 'flaky')
      .map(({ results }) => ({
        title: `${file} › ${title}`,
        error: results.flatMap(({ errors }) => errors.map(described)).join('\n'),
      })),
  );
  return [...failed, ...(json?.errors ?? []).map((error) => ({ title: 'outside any test', error: described(error) }))];
}

/** Names each test that failed, the first few with the start of their errors. */
function failureLines(results) {
  const all = results.flatMap(({ name, failures = [] }) => failures.map((failure) => ({ suite: name, ...failure })));
  const lines = all.slice(0, MOST.named).flatMap(({ suite, title, error }, at) => [
    `FAILED ${suite}: ${title}`,
    ...stripVTControlCharacters(error)
      .split('\n')
      .filter((line) => line.trim())
      .slice(0, at < MOST.inFull ? MOST.lines : 0)
      .map((line) => `    ${line.slice(0, MOST.characters)}`),
  ]);
  return all.length > MOST.named ? [...lines, `…and ${all.length - MOST.named} more`] : lines;
}

/** The failures, a line for each suite, then `N passed, N failed`. When `strict`, what was skipped has failed. */
export function summary(results, { strict }) {
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
  const failed = total('failed') + (strict ? total('skipped') : 0);
  const lines = results.map(
    (each) =>
      `${each.name}: ${each.passed} ok, ${each.failed} not ok${each.skipped ? `, ${each.skipped} skipped` : ''}`,
  );
  return {
    failed,
    text: [...failureLines(results), ...lines, `${total('passed')} passed, ${failed} failed`].join('\n'),
  };
}
