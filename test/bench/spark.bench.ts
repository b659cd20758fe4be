import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { kafkaTool, kcat, startKafka } from '../interop/peers/kafka.ts';
import { chosen, figure, hasJava, median, repeated, spread } from './figures.ts';
import { corpus, corpusCopies, keyFiles } from './spark/inputs.ts';
import { counted, folderSource, relay, STEPS } from './spark/pipelines.ts';
import { startWeir } from './spark/run-command.ts';
import { MEASURED, timeBatches } from './spark/time-batches.ts';

const WARM_UP = 10;
const BATCHES = WARM_UP + MEASURED;
const RELAYED = 400_000;

function onSpark(workload, input = '') {
  if (!hasJava) return undefined;
  const printed = execFileSync(join(import.meta.dirname, 'spark', 'spark-bench'), [workload, input], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  return JSON.parse(printed.toString().trim().split('\n').at(-1));
}

function row(workload, pairs, unit) {
  const [weir, spark] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  return {
    Workload: workload,
    Weir: `${figure(median(weir))} ${unit}`,
    Spark: hasJava ? `${figure(median(spark))} ${unit}` : 'no Java',
    'Spark ÷ Weir': hasJava
      ? spread(
          pairs.map(([ours, theirs]) => theirs / ours),
          '×',
        )
      : '',
  };
}

/** Each round runs Spark and then each of Weir's forms, which must read whole batches and give Spark's output. */
async function* against(rounds, spark, forms, inputSize, warmUp = WARM_UP) {
  const results = await repeated(rounds, async () => {
    const theirs = spark();
    const ours = {};
    for (const [name, document] of Object.entries(forms)) {
      const { batchMs, inputSizes, output } = await timeBatches(document, warmUp);
      if (String(inputSizes) !== String(inputSize))
        throw new Error(`${name}: batches had ${inputSizes} records, not ${inputSize}.`);
      if (theirs && output !== theirs.output)
        throw new Error(`${name}: Weir gave ${output}, and Spark ${theirs.output}.`);
      ours[name] = batchMs;
    }
    return { theirs, ours };
  });
  for (const name of Object.keys(forms))
    yield row(
      name,
      results.map(({ ours, theirs }) => [ours[name], theirs?.batchMs]),
      'ms',
    );
  return results.map(({ theirs }) => theirs);
}

export default function compareWithSpark({ rounds, folder, parts }) {
  const overCorpus = (steps, settings?) => counted(folderSource(corpusCopies(folder, BATCHES), 2), steps, settings);
  const onCorpus = (workload, forms) =>
    against(
      rounds,
      () => onSpark(workload, corpus(folder)),
      Object.fromEntries(Object.entries(forms).map(([name, steps]) => [name, overCorpus(steps)])),
      1_000_000,
    );
  const tiny = (batches, settings?) =>
    counted({ type: 'queue', batches: Array(batches).fill(['this is a test']) }, STEPS.countFunctions, settings);

  async function measureCommand(document, pattern, measure) {
    const weir = startWeir(folder, ['run', 'bench.weir.json'], document);
    try {
      return measure(await weir.says(pattern), weir);
    } finally {
      await weir.stop();
    }
  }

  const all = {
    grep: () =>
      onCorpus('grep', {
        'grep, with a `filter` function': STEPS.grepFunction,
        'grep, with the `grep` node': STEPS.grepNode,
        'grep, with a function that takes no shortcut': STEPS.grepUnrecognised,
      }),
    async *count() {
      const spark = yield* onCorpus('wordcount', {
        'word count, with functions': STEPS.countFunctions,
        'word count, with nodes': STEPS.countNodes,
        'word count, with functions that take no shortcut': STEPS.countUnrecognised,
      });
      const document = overCorpus(STEPS.countFunctions, { batchInterval: '1s' });
      const peaks = await repeated(rounds, () =>
        measureCommand(document, new RegExp(`(Time: .*?){${BATCHES}}`, 's'), (_, weir) => weir.peakMiB()),
      );
      yield row(
        'peak memory on word count',
        peaks.map((peak, round) => [peak, spark[round]?.peakMiB]),
        'MiB',
      );
    },
    window: () =>
      onCorpus('window', {
        'windowed word count, with functions': STEPS.windowFunctions,
        'windowed word count, with nodes': STEPS.windowNodes,
      }),
    state() {
      const document = counted(folderSource(keyFiles(folder, BATCHES), 1), STEPS.state);
      return against(rounds, () => onSpark('state'), { '10,000 state updates among a million keys': document }, 10_000);
    },
    async *tiny() {
      const spark = yield* against(
        rounds,
        () => onSpark('tiny'),
        { 'one tiny batch, commit included': tiny(200 + MEASURED) },
        1,
        200,
      );
      const launches = await repeated(rounds, () =>
        measureCommand(tiny(1, { batchInterval: '10ms' }), /Time: /, ({ ms }) => ms),
      );
      yield row(
        'launch to first batch',
        launches.map((ms, round) => [ms, spark[round]?.firstBatchMs]),
        'ms',
      );
    },
    async *relay() {
      if (!hasJava) return;
      const kafka = await startKafka();
      try {
        const topic = (name) => ['--bootstrap-server', kafka.address, '--create', '--topic', name, '--partitions', '2'];
        for (const name of ['topic1', 'topic2']) await kafkaTool('topics', topic(name));
        for (const part of [0, 1]) {
          const input = readFileSync(join(corpus(folder), `part-${part}.txt`));
          for (let lines = 0; lines < (BATCHES * RELAYED) / 2; lines += 500_000) {
            await kcat(['-P', '-b', kafka.address, '-t', 'topic1', '-p', String(part)], { input });
          }
        }
        const forms = { 'Kafka relay on the real broker': relay(kafka.address, RELAYED) };
        yield* against(rounds, () => onSpark('relay', kafka.address), forms, RELAYED);
      } finally {
        await kafka.stop();
      }
    },
  };
  return chosen(all, parts);
}
