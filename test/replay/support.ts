import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandLine } from '../support/commands.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

/** A data folder with commands, in which pipelines run under a manual clock and are then replayed. */
export function workshop(options = {}) {
  const weir = commandLine(options);
  const { home, services } = weir;
  const whole = (document) => ({ format: 1, name: 'test', batchInterval: '1s', master: 'local[2]', ...document });
  const start = (document, more = {}) => startPipeline(whole(document), { home, services, manual: true, ...more });

  /** Writes the pipeline's file, and gives its name. */
  function file(document) {
    writeFileSync(join(home, 'test.weir.json'), JSON.stringify(whole(document)));
    return 'test.weir.json';
  }

  return {
    ...weir,
    whole,
    start,
    file,
    async record(document, batches, more = {}) {
      const pipeline = await start(document, more);
      for (let count = 0; count < batches; count++) await pipeline.nextBatch();
      await pipeline.stop();
      return pipeline;
    },
    /** The exit status, and the report of `weir replay --json`. */
    async replay(document, ...flags) {
      const { status, stdout, stderr } = await weir.run(['replay', file(document), '--json', ...flags]);
      if (stdout === '') throw new Error(stderr);
      return { status, ...JSON.parse(stdout) };
    },
  };
}

/** Running totals of words. */
export function totals(batches, { words = 'line => line.split(" ")', ...top } = {}) {
  return {
    ...top,
    nodes: chain(
      { id: 'lines', type: 'queue', batches },
      { id: 'words', type: 'flatMap', fn: words },
      { id: 'pairs', type: 'map', fn: 'word => [word, 1]' },
      { id: 'totals', type: 'updateStateByKey', fn: '(ones, total = 0) => total + ones.length' },
      { id: 'out', type: 'print' },
    ),
  };
}

/** A stream's differing rows in one step, as short texts in order. */
export function changesOf({ streams }, name) {
  const { rows } = streams.find(({ stream }) => stream === name);
  return rows
    .filter(({ change }) => change !== 'same')
    .map(({ change, key, recorded, edited }) => [change, key, recorded, edited].filter(Boolean).join(' '))
    .sort();
}

export const CLEAN = { status: 0, differing: 0, missing: [], warnings: [] };
