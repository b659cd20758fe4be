import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { scriptOf } from '../../src/main/api/export/script.ts';
import { packageRoot } from '../../src/main/base/installation.ts';
import { listExamples } from '../../src/main/services/pipelines/examples.ts';
import { loadPipeline } from '../../src/main/services/pipelines/pipeline-file.ts';
import { commandLine, spawnProcess } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain } from '../support/pipelines.ts';

// The scripts use the build, as a project that depends on Weir would.

function project() {
  const folder = tempFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(packageRoot(), join(folder, 'node_modules', 'weir'), 'junction');
  const env = { ...process.env, WEIR_HOME: join(folder, 'home'), WEIR_BROKER_PORT: '0' };
  return { folder, node: (...args) => spawnProcess(process.execPath, args, { cwd: folder, env }) };
}

const CASES = join(packageRoot(), 'test', 'conformance', 'cases');

test('the bundled examples, and Spark cases of every node type, pass their own tests as scripts', async () => {
  const load = (path) => loadPipeline(path, { offline: true }).plan;
  const types = new Set();
  const sample = readdirSync(CASES)
    .sort()
    .map((file) => load(join(CASES, file)))
    .filter(({ nodes }) => types.size < nodes.reduce((seen, { type }) => seen.add(type), types).size);
  const plans = [...listExamples().map(({ path }) => load(path)), ...sample];
  const { folder, node } = project();
  const imports = plans.map((plan, at) => {
    const script = join(folder, `${at}.mts`);
    // One without tests would run for ever, so it is only built.
    const ending = /await ssc\.start\(\);\nawait ssc\.awaitTermination\(\);\n$/;
    writeFileSync(script, scriptOf(plan, script).replace(ending, 'ssc.toJSON();'));
    return `await import(${JSON.stringify(pathToFileURL(script).href)});`;
  });
  writeFileSync(join(folder, 'all.mjs'), imports.join('\n'));
  const { stdout, stderr } = await node('all.mjs', '--test').ended;
  const verdicts = plans.flatMap(({ document: { tests = [] } }) =>
    tests.length === 0 ? [] : [...tests.map(({ name }) => `ok   ${name}`), `${tests.length} passed, 0 failed`],
  );
  expect(stdout.trimEnd().split('\n'), stderr).toEqual(verdicts);
  expect(sample.length).toBeGreaterThan(10);
}, 180_000);

test('a script with setup, odd names and error streams runs, and fails a test that is wrong', async () => {
  const { folder, node } = project();
  const nodes = [
    ...chain(
      { id: 'class', type: 'queue', batches: [["it's", '{"__proto__":1}']] },
      { id: 'Math', type: 'map', fn: '(line: string) => JSON.parse(line) // may throw' },
      { id: '2 words', type: 'map', fn: 'row => `${mark}\n${next()} ${Math.max(1, 2)} ${sep.length}`' },
      { id: 'print', type: 'map', fn: 'shout' },
      { id: 'show', type: 'print' },
    ),
    { id: 'bad', type: 'map', inputs: ['Math.errors'], fn: '({ record }) => record' },
  ];
  const setup =
    "import { sep } from 'node:path';\nlet n = 0; const mark = 'at', next = () => ++n;\nexport function shout(text: string) { return text.toUpperCase() } // loud";
  const tests = [
    { name: 'right', given: {}, expect: { show: [['AT\n1 2 1']], bad: [["it's"]] } },
    { name: 'wrong', given: { class: [['1']] }, expect: { Math: [[2]] } },
  ];
  const [file, script] = ['odd.weir.json', 'odd.mts'].map((name) => join(folder, name));
  writeFileSync(
    file,
    JSON.stringify({
      format: 1,
      name: 'odd',
      description: 'Two\nlines',
      batchInterval: 50,
      master: 'local',
      setup,
      nodes,
      tests,
    }),
  );
  const weir = commandLine();
  expect((await weir.run(['export-script', file, script])).status).toBe(0);
  expect(await weir.run(['export-script', file, script])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect((await weir.run(['export-script', file])).stdout).toBe(readFileSync(script, 'utf8'));

  expect(await node('odd.mts', '--test').ended).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^ok {3}right\nFAIL wrong\n.*"Math", batch 1.*\n.*- missing +2\n.*\+ unexpected 1\n1 passed, 1 failed\n$/,
    ),
  });
  await node('odd.mts').waitFor('AT\n1 2 1\n');
});
