// Word count on a standalone cluster of two one-core workers: Weir against a plain Java job.
// `cluster:quick` only shows that the benchmark works.
import { join } from 'node:path';
import { run } from '../interop/peers/processes.ts';
import { startSpark } from '../interop/peers/spark.ts';
import { figure, hasJava, median, repeated, spread } from './figures.ts';
import { corpus, corpusCopies } from './spark/inputs.ts';
import { counted, folderSource, STEPS } from './spark/pipelines.ts';
import { MEASURED, timeBatches } from './spark/time-batches.ts';

const FULL = {
  lines: 1_000_000,
  warmUp: 10,
  measured: MEASURED,
  forms: {
    'Word count': STEPS.countFunctions,
    'Word count, with code that no kernel replaces': STEPS.countUnrecognised,
  },
};
const QUICK = { lines: 20_000, warmUp: 1, measured: 1, forms: { 'Word count, 20,000 lines': STEPS.countFunctions } };
const CONF = ['spark.cores.max=2', 'spark.ui.enabled=false'];

async function javaJob(folder, { master, env }, parameters) {
  const jar = join(folder, 'word-count.jar');
  const classes = join(folder, 'classes');
  const source = join(import.meta.dirname, 'spark', 'ClusterWordCount.java');
  await run('javac', ['-proc:none', '-cp', join(env.SPARK_HOME, 'jars', '*'), '-d', classes, source]);
  await run('jar', ['cf', jar, '-C', classes, '.']);
  const options = [
    '--master',
    master,
    ...CONF.flatMap((property) => ['--conf', property]),
    '--class',
    'ClusterWordCount',
  ];
  const submit = join(env.SPARK_HOME, 'bin', 'spark-submit');
  return async () => JSON.parse((await run(submit, [...options, jar, ...parameters])).trim().split('\n').at(-1));
}

export default async function* onCluster({ rounds, folder, parts }) {
  if (!hasJava) return;
  const { lines, warmUp, measured, forms } = parts?.includes('quick') ? QUICK : FULL;
  const spark = await startSpark();
  Object.assign(process.env, spark.env);
  try {
    const inJava = await javaJob(folder, spark, [corpus(folder, lines), warmUp, measured]);
    const source = folderSource(corpusCopies(folder, warmUp + measured, lines), 2);
    const results = await repeated(rounds, async () => {
      const theirs = await inJava();
      const ours = {};
      for (const [name, steps] of Object.entries(forms)) {
        const cluster = { master: spark.master, conf: CONF };
        const { batchMs, inputSizes, output } = await timeBatches(counted(source, steps), warmUp, measured, cluster);
        if (String(inputSizes) !== String(lines)) throw new Error(`${name}: batches had ${inputSizes} records.`);
        if (output !== theirs.output) throw new Error(`${name}: Weir gave ${output}, and Java ${theirs.output}.`);
        ours[name] = batchMs;
      }
      return { theirs: theirs.batchMs, ours };
    });
    for (const name of Object.keys(forms)) {
      yield {
        Workload: name,
        'Weir on Spark': `${figure(median(results.map(({ ours }) => ours[name])))} ms`,
        'Java on Spark': `${figure(median(results.map(({ theirs }) => theirs)))} ms`,
        "Weir's throughput ÷ Java's": spread(
          results.map(({ ours, theirs }) => theirs / ours[name]),
          '×',
        ),
      };
    }
  } finally {
    await spark.stop();
  }
}
