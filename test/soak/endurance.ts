import { chain, levelled, PROBE } from './bench.ts';

const SAMPLES = 200;

/** Very many small batches, through a receiver's log, a window and keyed state, with a short history. */
export async function endurance(bench, { batches }) {
  const nodes = chain(
    {
      type: 'receiver',
      class: `class extends Receiver {
        onStart() { let n = 0; this.timer = setInterval(() => this.store(n++), 2); }
        onStop() { clearInterval(this.timer); }
      }`,
    },
    { type: 'map', fn: 'n => [n % 1000, 1]' },
    { type: 'reduceByKeyAndWindow', length: '100ms', fn: '(a, b) => a + b' },
    { type: 'mapWithState', fn: '(key, n, state) => state.update((state.getOption() ?? 0) + n)' },
    PROBE,
  );
  const keepBatches = Math.ceil(batches / 10);
  const document = { name: 'endurance', batchInterval: '10ms', master: 'local', keepBatches, keepMiB: 8, nodes };
  const weir = bench.run(document, '--batches', String(batches));
  const disk = [];
  weir.on('probe', () => weir.probes.length % Math.ceil(batches / SAMPLES) === 0 && disk.push(bench.diskUsed()));
  const { probes } = await weir.succeeded();
  const memory = probes.map((probe) => probe.memory);
  return [`${probes.length} batches`, levelled('memory', memory, 1.15), levelled('disk', disk, 1.15)];
}
