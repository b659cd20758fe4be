import { setTimeout as delay } from 'node:timers/promises';
import { History } from '../../src/main/services/history/history.ts';
import { chosen, figure, median, repeated, spread } from './figures.ts';
import { costOfRecording } from './spark/cost-of-recording.ts';
import { corpusCopies, keyFiles } from './spark/inputs.ts';
import { counted, folderSource, INTERVAL, STEPS } from './spark/pipelines.ts';
import { startWeir } from './spark/run-command.ts';
import { timeBatches } from './spark/time-batches.ts';

const row = (Measure, Result) => ({ Measure, Result });

export default function measureEngine({ rounds, folder, parts }) {
  const overCorpus = (steps, lines, batches, settings?) =>
    counted(folderSource(corpusCopies(folder, batches, lines), 2), steps, settings);

  /** How many times longer a batch of the first takes than one of the second. */
  async function ratio(documents, warmUp, measured) {
    const time = async (document) => (await timeBatches(document, warmUp, measured)).batchMs;
    return spread(await repeated(rounds, async () => (await time(documents[0])) / (await time(documents[1]))), '×');
  }

  /** Peak memory beyond that of a pipeline that holds nothing. */
  async function extraMiB(document, batches) {
    const peakOf = async (each) => {
      const weir = startWeir(folder, ['run', 'bench.weir.json'], { ...each, batchInterval: '1s' });
      await weir.says(new RegExp(`(Time: .*?){${batches}}`, 's'));
      return Promise.resolve(weir.peakMiB()).finally(weir.stop);
    };
    return (await peakOf(document)) - (await peakOf(counted({ type: 'queue' }, [])));
  }

  const all = {
    async *cores() {
      for (const [name, steps, lines] of [
        ['word count', STEPS.countFunctions, 1_000_000],
        ['word count that takes no shortcut', STEPS.countUnrecognised, 100_000],
      ]) {
        const documents = ['local[1]', 'local[2]'].map((master) => overCorpus(steps, lines, 20, { master }));
        yield row(`Two cores against one, on ${name}`, await ratio(documents, 10, 10));
      }
    },
    async *scaling() {
      yield row(
        'Time at ten times the input',
        await ratio(
          [1_000_000, 100_000].map((lines) => overCorpus(STEPS.countFunctions, lines, 8)),
          3,
          5,
        ),
      );
      const withKeys = [1_000_000, 100_000].map((keys) =>
        counted(folderSource(keyFiles(folder, 20, keys), 1), STEPS.state),
      );
      yield row('Time of 10,000 updates at ten times the keys', await ratio(withKeys, 10, 10));
      const memory = [await extraMiB(withKeys[0], 3), await extraMiB(withKeys[1], 3)];
      yield row(
        'Memory at ten times the keys',
        `${figure(memory[0] / memory[1])}× (${memory.map(figure).join(' against ')} MiB)`,
      );
      for (const inverse of ['(a, b) => a - b', undefined]) {
        const batches = Array(130).fill(Array.from({ length: 2000 }, (_, key) => [key, 1]));
        const windowOf = (length) => [
          { type: 'reduceByKeyAndWindow', fn: '(a, b) => a + b', inverse, length: `${length * INTERVAL}s` },
        ];
        const documents = [100, 10].map((length) => counted({ type: 'queue', batches }, windowOf(length)));
        yield row(
          `Time at ten times the window's length, ${inverse ? 'with' : 'without'} an inverse`,
          await ratio(documents, 100, 30),
        );
      }
    },
    async *recording() {
      for (const [name, lines, batches] of [
        ['a million lines a batch', 1_000_000, 20],
        ['10,000 lines a batch, all kept for replay', 10_000, 200],
      ]) {
        const document = overCorpus(STEPS.countFunctions, lines, batches);
        const costs = await repeated(rounds, async () => 100 * (await costOfRecording(folder, document, batches)));
        yield row(`Throughput lost to history and checkpoints, counting words in ${name}`, spread(costs, '%'));
      }
    },
    async *pace() {
      const source = { type: 'generator', rate: 1000, fn: "() => 'this is a test'" };
      const weir = startWeir(
        folder,
        ['run', 'bench.weir.json', '--batches', '6000'],
        counted(source, STEPS.countFunctions, { batchInterval: '10ms' }),
      );
      await weir.closed;
      const delays = new History(weir.home)
        .batches('bench', { limit: 6000 })
        .map(({ schedulingDelay }) => schedulingDelay);
      const [first, last] = [delays.slice(0, 1000), delays.slice(-1000)].map((some) => figure(median(some)));
      yield row(
        `Scheduling delay over ${figure(delays.length)} batches of 10 ms`,
        `median ${first} ms in the first ten seconds and ${last} ms in the last; at worst ${Math.max(...delays)} ms`,
      );
    },
    async *idle() {
      const weir = startWeir(
        folder,
        ['run', 'bench.weir.json'],
        counted({ type: 'queue' }, STEPS.countFunctions, { batchInterval: '1s' }),
      );
      await weir.says(/(Time: .*?){15}/s);
      const before = weir.processorMs();
      await delay(30_000);
      yield row('An idle pipeline at 1 s batches', `${figure((weir.processorMs() - before) / 300)}% of a core`);
      await weir.stop();
    },
  };
  return chosen(all, parts);
}
