import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { PipelineDriver } from '../../src/main/modes/live/pipeline-driver.ts';
import { pipelineFolder } from '../../src/main/storage/pipeline-folder.ts';
import { RunStore } from '../../src/main/storage/run-store.ts';
import { commandLine } from '../support/commands.ts';
import { planOf } from '../support/pipelines.ts';

const BATCHES = 12;
const OUTPUTS = ['toFiles', 'toSqlite', 'toKafka'];
/** The commit order. Each is a moment at which the process dies. */
const STEPS = [
  'after queue.plan',
  'after store.savePlanned',
  'after toKafka.begin',
  'before toFiles.commit',
  ...OUTPUTS.map((type) => `after ${type}.commit`),
  'after store.commit',
];

const numbered = Array.from({ length: BATCHES }, (_, batch) => [1, 2, 3].map((n) => batch * 3 + n));
const document = {
  nodes: [
    { id: 'in', type: 'queue', batches: numbered },
    { id: 'pairs', type: 'map', inputs: ['in'], fn: 'n => [n % 4, n]' },
    {
      id: 'window',
      type: 'reduceByKeyAndWindow',
      inputs: ['pairs'],
      length: '3s',
      fn: '(a, b) => a + b',
      inverse: '(a, b) => a - b',
    },
    {
      id: 'state',
      type: 'updateStateByKey',
      inputs: ['window'],
      fn: '(sums, seen = []) => { seen.push(...sums); return seen; }',
    },
    { id: 'lines', type: 'map', inputs: ['state'], fn: '([key, seen]) => `${key}: ${seen}`' },
    { id: 'files', type: 'toFiles', inputs: ['lines'], prefix: 'out/batch' },
    { id: 'table', type: 'toSqlite', inputs: ['lines'], path: 'out.db', table: 'lines' },
    { id: 'topic', type: 'toKafka', inputs: ['lines'], topic: 'out', transactional: true, partitions: 2 },
  ],
};

/** Once `life.over`, nothing that the driver asks of the object happens, not even its cleaning up. Closing frees handles. */
function mortal(name, object, life) {
  const check = (moment) => {
    life.over ||= life.endsAt(moment);
    if (life.over) throw new Error('crashed');
  };
  const wrap =
    (method) =>
    (...values) => {
      check(`before ${name}.${method}`);
      const result = object[method](...values);
      const after = (value) => {
        check(`after ${name}.${method}`);
        return value;
      };
      return result instanceof Promise ? result.then(after) : after(result);
    };
  return new Proxy(
    {},
    {
      get: (_, key) =>
        typeof object[key] !== 'function' ? object[key] : key === 'close' ? () => object.close() : wrap(key),
    },
  );
}

/** Runs every batch, starting again after each crash, and gives what each output holds in the end. */
async function outputsAfter(crashes) {
  const weir = commandLine();
  const { home } = weir;
  const ignore = () => {};
  const embeddedBroker = async () => (await (await weir.services.get('broker')).ensure()).address;
  const host = { embeddedBroker, notify: ignore, setStatus: ignore, print: ignore, log: ignore };
  const waiting = [...crashes];

  for (let [batchId, lives] = [0, 0]; batchId <= BATCHES * 1000; lives++) {
    const life = {
      over: false,
      endsAt: (moment) => waiting[0]?.step === moment && batchId >= waiting[0].batch * 1000 && Boolean(waiting.shift()),
    };
    const specs = [...catalog].map(([type, spec]) => [
      type,
      { ...spec, open: async (...values) => mortal(type, await spec.open(...values), life) },
    ]);
    const store = new RunStore(pipelineFolder(home, 'test'), 'test');
    const plan = planOf({ ...document, master: `local[${1 + (lives % 2)}]` }, { baseDir: home });
    const driver = new PipelineDriver(plan, {
      catalog: new Map(specs),
      store: mortal('store', store, life),
      host,
      home,
    });
    await driver.open({}, false);
    for (
      batchId = driver.pendingBatchId ?? (driver.lastBatchId ?? 0) + 1000;
      batchId <= BATCHES * 1000;
      batchId += 1000
    ) {
      const { failure } = await driver.runBatch(batchId);
      if (life.over) break;
      expect(failure).toBeUndefined();
    }
    await driver.deployment.close();
    store.close();
  }
  expect(waiting).toEqual([]);

  const parts = globSync('out/*/part-*', { cwd: home });
  const database = new Database(join(home, 'out.db'));
  const table = database.prepare('SELECT value FROM lines').pluck().all();
  database.close();
  // A last record in each partition shows where to stop reading, however many there are before it.
  const consumer = weir.start('kafka-console-consumer --topic out --from-beginning --isolation-level read_committed');
  await weir.run('kafka-console-producer --topic out --property parse.key=true --property key.separator=:', {
    input: ['a:end', 'd:end'],
  });
  const topic = (await consumer.waitFor(/end\n.*end\n/s)).split('\n').filter((line) => line && line !== 'end');
  const files = parts.flatMap((part) => readFileSync(join(home, part), 'utf8').split('\n').slice(0, -1));
  return {
    files: files.sort(),
    table: table.sort(),
    topic: topic.sort(),
    batches: (await weir.services.get('history')).pipelines()[0].batches,
  };
}

it('gives each output the same after crashes at every step of the commit order as after none', {
  timeout: 180_000,
}, async () => {
  const undisturbed = await outputsAfter([]);
  expect(undisturbed.files).toHaveLength(BATCHES * 4 - 1);
  expect(undisturbed).toMatchObject({ table: undisturbed.files, topic: undisturbed.files, batches: BATCHES });

  // Several crashes may meet one batch, so that a recovery is itself interrupted.
  const order = fc.shuffledSubarray(STEPS, { minLength: STEPS.length });
  const batches = fc.array(fc.noBias(fc.integer({ min: 1, max: BATCHES - 4 })), {
    minLength: STEPS.length,
    maxLength: STEPS.length,
  });
  for (const [steps, times] of fc.sample(fc.tuple(order, batches), {
    seed: Number(process.env.SEED ?? 7),
    numRuns: 2,
  })) {
    const crashes = steps.map((step, index) => ({ step, batch: times.toSorted((a, b) => a - b)[index] }));
    expect(await outputsAfter(crashes), JSON.stringify(crashes)).toEqual(undisturbed);
  }
});
