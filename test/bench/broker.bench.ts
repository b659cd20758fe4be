import { kafkaTool, startKafka } from '../interop/peers/kafka.ts';
import { figure, hasJava, median, repeated, spread } from './figures.ts';
import { startWeir } from './spark/run-command.ts';

const RECORDS = '3000000';

/** Records a second in and out under Kafka's own perf tools: 100-byte records, one partition. */
async function rates(address, topic) {
  const server = ['--bootstrap-server', address];
  await kafkaTool('topics', [...server, '--create', '--topic', topic]);
  const produced = await kafkaTool('producer-perf-test', [
    ...server,
    '--topic',
    topic,
    '--num-records',
    RECORDS,
    '--record-size',
    '100',
    '--throughput',
    '-1',
  ]);
  const consumed = await kafkaTool('consumer-perf-test', [...server, '--topic', topic, '--num-records', RECORDS]);
  const lastLine = (text) => text.trim().split('\n').at(-1);
  return {
    takes: Number(/([\d.]+) records\/sec/.exec(lastLine(produced))[1]),
    serves: Number(lastLine(consumed).split(',').at(-1)),
  };
}

export default async function* compareWithKafka({ rounds, folder }) {
  const row = (Measure, Weir, Kafka = '', ratio = '') => ({ Measure, Weir, Kafka, 'Weir ÷ Kafka': ratio });
  const start = async () => {
    const weir = startWeir(folder, ['broker']);
    return { weir, ...(await weir.says(/127\.0\.0\.1:\d+/)) };
  };
  const starts = await repeated(rounds, async () => {
    const { weir, ms } = await start();
    await weir.stop();
    return ms;
  });
  yield row('Launch to ready', spread(starts, ' ms'));
  if (!hasJava) return;

  const kafka = await startKafka();
  const { weir, match } = await start();
  try {
    // The first round warms both up.
    const [, ...results] = await repeated(rounds + 1, async (round) => [
      await rates(match[0], `t${round}`),
      await rates(kafka.address, `t${round}`),
    ]);
    for (const way of ['takes', 'serves']) {
      const [ours, theirs] = [0, 1].map((side) => figure(median(results.map((pair) => pair[side][way]))));
      yield row(
        `Records a second that it ${way}`,
        ours,
        theirs,
        spread(
          results.map(([a, b]) => a[way] / b[way]),
          '×',
        ),
      );
    }
    yield row('Peak memory', `${figure(weir.peakMiB())} MiB`);
  } finally {
    await Promise.all([weir.stop(), kafka.stop()]);
  }
}
