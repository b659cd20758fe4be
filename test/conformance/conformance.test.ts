import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { commandLine } from '../support/commands.ts';
import { sharedTestRunner, sorted } from '../support/test-runner.ts';
import { randomPipeline } from './random-pipeline.ts';
import { referenceRun } from './reference-model.ts';

const folder = join(import.meta.dirname, 'cases');
const { streams } = sharedTestRunner();

describe("Spark's own results", () => {
  it.each(['local[1]', 'local[2]', 'local[5]'])('come out at %s', { timeout: 180_000 }, async (master) => {
    const { status, stdout } = await commandLine().run(['test', '--master', master, join(folder, '*.weir.json')]);
    expect(stdout.split('\n').filter((line) => !line.startsWith('ok'))).toEqual(['120 passed, 0 failed', '']);
    expect(status).toBe(0);
  });

  it('come out of the reference model', () => {
    for (const file of readdirSync(folder)) {
      const { nodes, tests } = JSON.parse(readFileSync(join(folder, file), 'utf8'));
      const model = referenceRun(nodes, tests[0].given);
      for (const [id, batches] of Object.entries(tests[0].expect)) {
        expect(model[id].map(sorted), `${file} ${id}`).toEqual(batches.map(sorted));
      }
    }
  });
});

describe('random pipelines', () => {
  it('agree with the reference model at any number of cores', { timeout: 180_000 }, async () => {
    const agrees = fc.asyncProperty(randomPipeline, fc.constantFrom(1, 2, 3, 5), async ({ nodes, given }, cores) => {
      const actual = await streams(nodes, given, { master: `local[${cores}]` });
      for (const [id, batches] of Object.entries(referenceRun(nodes, given))) {
        expect(actual[id].map(sorted), id).toEqual(batches.map(sorted));
      }
    });
    await fc.assert(agrees, { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.RUNS ?? 200) });
  });
});
