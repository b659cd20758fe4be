import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { spawnWeir } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

const ROUNDS = [0, 1, 2].map((round) => Array.from({ length: 8 }, (_, index) => `r${round * 8 + index}`));
/** The last record of the second round, on which a batch fails or the process dies. */
const TRAP = ROUNDS[1].at(-1);

function pipelineOf({ node, text = 'record => record' }, trap = '') {
  return {
    format: 1,
    name: 'resume',
    batchInterval: '100ms',
    master: 'local[1]',
    nodes: chain(
      { ...node, id: 'source' },
      {
        type: 'map',
        fn: `record => { const text = (${text})(record); if (text === '${TRAP}') { ${trap} } return [text, 1]; }`,
      },
      { id: 'seen', type: 'updateStateByKey', fn: '(ones, count = 0) => count + ones.length' },
      { type: 'print' },
    ),
  };
}

const countsIn = (batch) => new Map(batch.detail.nodes.seen.samples.map(({ pair }) => [pair[0], Number(pair[1])]));

/** Runs batches until all of `texts` have been counted, and gives the counts. */
async function runUntilSeen(pipeline, texts) {
  for (;;) {
    const batch = await pipeline.nextBatch();
    expect(batch.detail.failure).toBeUndefined();
    const counts = countsIn(batch);
    if (texts.every((text) => counts.has(text))) return counts;
  }
}

/**
 * What every source must pass: after a stop, a failed batch or a crash, a restart loses nothing and doubles nothing.
 *
 * `prepare(rounds, home)` is called in each test, with three lists of short texts. It gives:
 * - `node`: the source. One that holds its records itself gives a round in each batch of 100ms.
 * - `feed(texts, run)`: hands a round to the outside system for run 0 or 1, and resolves once the source is bound to get it. It is called
 *   while a run is under way, or with `feedsWhileDown` also between runs.
 * - `text`: the source of a function from a record to its text, unless records are texts.
 * - `env`, for the settings' variables; `atLeastOnce`, if a crash may repeat what was stored and not yet acknowledged.
 */
export function resumeSuite(name, prepare) {
  async function begin() {
    const home = tempFolder();
    const source = { feed: () => undefined, ...(await prepare(ROUNDS, home)) };
    const start = (trap) =>
      startPipeline(pipelineOf(source, trap), { home, manual: true, env: source.env, takeOver: true });

    /** Restarts, and feeds the rounds that are left. */
    async function finish(rounds) {
      if (source.feedsWhileDown) await source.feed(rounds.shift(), 1);
      const pipeline = await start();
      for (const round of rounds) await source.feed(round, 1);
      await runUntilSeen(pipeline, ROUNDS.flat());
      return countsIn(await pipeline.nextBatch());
    }
    return { home, source, start, finish };
  }

  const eachOnce = new Map(ROUNDS.flat().map((text) => [text, 1]));

  describe(`${name} resumes`, () => {
    test('after a graceful stop', async () => {
      const { source, start, finish } = await begin();
      const first = await start();
      await source.feed(ROUNDS[0], 0);
      await runUntilSeen(first, ROUNDS[0]);
      await first.stop();
      expect(await finish(ROUNDS.slice(1))).toEqual(eachOnce);
    });

    test('after a batch that failed', async () => {
      const { source, start, finish } = await begin();
      const first = await start("throw new Error('trapped');");
      for (const round of ROUNDS.slice(0, 2)) await source.feed(round, 0);
      let batch = await first.nextBatch();
      while (batch.status !== 'FAILED') batch = await first.nextBatch();
      expect(batch.detail.failure.message).toBe('trapped');
      await first.stop();
      expect(await finish(ROUNDS.slice(2))).toEqual(eachOnce);
    });

    test('after kill -9 in the middle of a batch', async () => {
      const { home, source, finish } = await begin();
      const file = join(home, 'resume.weir.json');
      writeFileSync(file, JSON.stringify(pipelineOf(source, "process.kill(process.pid, 'SIGKILL'); for (;;);")));
      const weir = spawnWeir(['run', file], { home, env: source.env });
      // A source that needs no feeding may reach the trap before anything has been printed.
      await weir.waitFor('Time: ').catch(() => undefined);
      for (const round of ROUNDS.slice(0, 2)) await source.feed(round, 0);
      // Windows has no signals, and ends a killed process with status 1.
      expect((await weir.ended).status).toBe(process.platform === 'win32' ? 1 : 'SIGKILL');

      const counts = await finish(ROUNDS.slice(2));
      if (source.atLeastOnce) expect(new Set(counts.keys())).toEqual(new Set(eachOnce.keys()));
      else expect(counts).toEqual(eachOnce);
    });
  });
}
