// Real Nodes on both sides of Node-API 10, which better-sqlite3 needs, and which came in 22.14 and 23.6.
import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../../../resources/launcher/runtime.js';
import { runWeir, spawnProcess } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { launcher, run } from '../peers/processes.ts';
import { QUICK_JVM } from '../peers/spark.ts';

const COUNT = `
  import { StreamingContext } from 'weir';
  const ssc = new StreamingContext('local[2]', 50);
  ssc.queueStream([['to be or not to be']]).flatMap((line) => line.split(' ')).countByValue().print();
  await ssc.start();
  await ssc.stop({ graceful: true });`;

async function binaryOf(version) {
  const node = (await run(launcher('node'), [version])).trim();
  expect(await run(node, ['--version'])).toBe(`v${version}\n`);
  return node;
}

/** Runs the demo, and then a script, on that Node, in a project that has a copy of this build. */
async function demoAndScript(version, { packagedNode }) {
  const node = await binaryOf(version);
  const project = tempFolder();
  const weir = join(project, 'node_modules', 'weir');
  for (const part of ['package.json', 'out', 'resources'])
    cpSync(join(root, part), join(weir, part), { recursive: true });
  for (const name of readdirSync(join(root, 'node_modules'))) {
    if (packagedNode || name !== 'node') symlinkSync(join(root, 'node_modules', name), join(weir, '..', name));
  }
  writeFileSync(join(project, 'count.mjs'), COUNT);
  const env = { ...process.env, NODE_PATH: '', WEIR_HOME: join(project, 'home'), WEIR_BROKER_PORT: '0' };
  const outcomeOf = (...args) => spawnProcess(node, args, { cwd: project, env }).ended;
  return [await outcomeOf(join(weir, 'resources', 'launcher', 'weir.js'), 'demo'), await outcomeOf('count.mjs')];
}

const BOTH_WORK = [
  { status: 0, stdout: 'null =====> : I LOVE YOU!\n' },
  { status: 0, stdout: expect.stringContaining('(be,2)') },
];

describe.each(['22.11.0', '23.3.0'])('Node %s, which has Node-API 9,', (version) => {
  test('runs the command and the library through the packaged Node', async () => {
    expect(await demoAndScript(version, { packagedNode: true })).toMatchObject(BOTH_WORK);
  });

  test('is told what to install when the packaged Node is missing', async () => {
    const message = `Weir needs Node 22.14 or later (in Node 23, 23.6 or later), and this is ${version}. Install a newer`;
    const refusal = { status: 1, stderr: expect.stringContaining(message) };
    expect(await demoAndScript(version, { packagedNode: false })).toMatchObject([refusal, refusal]);
  });
});

test.each(['22.14.0', '23.6.0'])('Node %s runs the command and the library by itself', async (version) => {
  expect(await demoAndScript(version, { packagedNode: false })).toMatchObject(BOTH_WORK);
});

test("a packaged pipeline's driver refuses Node 22.11, which will do for its executors", {
  timeout: 600_000,
}, async () => {
  const [old, current] = [await binaryOf('22.11.0'), await binaryOf('22.14.0')];
  const folder = tempFolder();
  const SPARK_HOME = (await run(launcher('spark'), ['home'])).trim();
  const env = {
    SPARK_HOME,
    SPARK_LOCAL_IP: '127.0.0.1',
    SPARK_SUBMIT_OPTS: QUICK_JVM,
    WEIR_HOME: join(folder, 'home'),
  };
  const nodes = [
    { id: 'in', type: 'queue', batches: [['a record']] },
    { id: 'out', type: 'print', inputs: ['in'] },
  ];
  writeFileSync(join(folder, 'job.weir.json'), JSON.stringify({ format: 1, name: 'job', batchInterval: '1s', nodes }));
  const packaged = await runWeir(['package', 'job.weir.json'], { cwd: folder, env });
  expect(packaged.status, packaged.stderr).toBe(0);

  function submit(driverNode) {
    const properties = ['spark.ui.enabled=false', `spark.weir.node=${old}`, `spark.weir.driverNode=${driverNode}`];
    const flags = ['--master', 'local[2]', '--class', 'weir.Runner', ...properties.flatMap((each) => ['--conf', each])];
    const options = { cwd: folder, env: { ...process.env, ...env } };
    return spawnProcess(join(SPARK_HOME, 'bin', 'spark-submit'), [...flags, 'job.jar', '--batches', '1'], options)
      .ended;
  }
  expect(await submit(old)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /its version as v22\.11\.0\. Install Node 22\.14 or later .*spark\.weir\.driverNode=/,
    ),
  });
  expect(await submit(current)).toMatchObject({ status: 0, stdout: expect.stringContaining('a record') });
});
