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

/** A line for each suite, then `N passed, N failed`. When `strict`, what was skipped has failed. */
export function summary(results, { strict }) {
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
  const failed = total('failed') + (strict ? total('skipped') : 0);
  const lines = results.map(
    (each) =>
      `${each.name}: ${each.passed} ok, ${each.failed} not ok${each.skipped ? `, ${each.skipped} skipped` : ''}`,
  );
  return { failed, text: [...lines, `${total('passed')} passed, ${failed} failed`].join('\n') };
}
