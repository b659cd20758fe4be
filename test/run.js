// Runs the named suites, in the order of the table below, and ends with one line of their counts. A suite that breaks
// before it can count its tests, or that has none, counts as one failure. With --strict, so does every skipped test or suite.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagedNode, root } from '../resources/launcher/runtime.js';
import { findBrowser } from './e2e/support/find-browser.js';
import { playwrightCounts, playwrightFailures, summary, vitestCounts, vitestFailures } from './support/counts.js';

const node = packagedNode() ?? process.execPath;
const scratch = mkdtempSync(join(tmpdir(), 'weir-reports-'));
const report = join(scratch, 'report.json');
const tool = (path) => join(root, 'node_modules', path);

function run([file, ...args], env = {}) {
  rmSync(report, { force: true });
  const { status, error } = spawnSync(file, args, { cwd: root, stdio: 'inherit', env: { ...process.env, ...env } });
  if (error) console.error(error.message);
  return { ok: status === 0, json: existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : undefined };
}

function check(command) {
  const { ok } = run(command);
  return { passed: Number(ok), failed: Number(!ok), skipped: 0 };
}

function vitest(project) {
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${report}`];
  const outcome = run([node, tool('vitest/vitest.mjs'), 'run', '--project', project, ...reporters]);
  return { ...vitestCounts(outcome), failures: vitestFailures(outcome, root) };
}

function playwright(project, { wrapper = [], filter = [] }) {
  const command = [
    node,
    tool('@playwright/test/cli.js'),
    'test',
    `--project=${project}`,
    '--reporter=list,json',
    ...filter,
  ];
  const outcome = run([...wrapper, ...command], { PLAYWRIGHT_JSON_OUTPUT_FILE: report });
  return { ...playwrightCounts(outcome), failures: playwrightFailures(outcome) };
}

function inBrowser(filter) {
  if (findBrowser()) return playwright('browser', { filter });
  console.log('No Chrome, Chromium or Edge is installed, so the browser tests are skipped. WEIR_BROWSER can name one.');
  return { passed: 0, failed: 0, skipped: 1 };
}

const names = process.argv.slice(2).filter((word) => word !== '--strict');
const MAIN_JOB = 'main-job.spec.ts';
const suites = {
  lint: () => check([node, tool('@biomejs/biome/bin/biome'), 'check', '--error-on-warnings', '.']),
  layers: () => check([node, 'test/layers/check.ts']),
  'node-types': () => check([node, tool('typescript/bin/tsc'), '-p', 'tsconfig.node.json']),
  'web-types': () => check([node, tool('typescript/bin/tsc'), '-p', 'tsconfig.web.json']),
  unit: () => vitest('unit'),
  'main-job': () => inBrowser([MAIN_JOB]),
  // No test is counted twice.
  browser: () => inBrowser(names.includes('main-job') ? ['--grep-invert', MAIN_JOB] : []),
  electron() {
    const headless = process.platform === 'linux' && !process.env.DISPLAY;
    return playwright('electron', { wrapper: headless ? ['xvfb-run', '-a', '-s', '-screen 0 1600x1000x24'] : [] });
  },
  interop: () => vitest('interop'),
};

const unknown = names.find((name) => !Object.hasOwn(suites, name));
if (unknown !== undefined) {
  console.error(
    `There is no suite "${unknown}". Use ${Object.keys(suites).join(', ')}; for one file, "npx vitest run FILE".`,
  );
  process.exitCode = 2;
} else {
  const chosen = Object.keys(suites).filter((name) => names.includes(name));
  const results = chosen.map((name) => {
    console.log(`\n== ${name}`);
    return { name, ...suites[name]() };
  });
  const { text, failed } = summary(results, { strict: process.argv.includes('--strict') });
  console.log(`\n${text}`);
  process.exitCode = failed > 0 ? 1 : 0;
}
rmSync(scratch, { recursive: true, force: true });
