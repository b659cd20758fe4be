import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { AnySpec, Plan } from '../../contracts/plan.ts';
import type { BatchAttempt } from '../../engine/batch/batch-attempt.ts';
import { NodeFailure } from '../../engine/failure.ts';
import type { NodeError } from '../../shared/history/history.ts';
import { errorStreamOf } from '../../shared/pipeline/pipeline.ts';

/** Batches of records that stand in for sources, by node id. */
export type GivenRecords = Record<string, unknown[][]>;

/** Every stream's records in one batch, by the name under which it is read. Null where it did not fire. */
export type BatchStreams = Map<string, unknown[] | null>;

export interface TestSetup {
  plan: Plan;
  given: GivenRecords;
  /** A temporary folder for the nodes' files. */
  dataDir: string;
  /** About how many records a source that makes its own may give in a batch. */
  limit?: number;
}

export interface TestedPipeline {
  /** Runs the next batch. The first has the time of one interval. */
  runNextBatch(): Promise<BatchAttempt>;
  close(): Promise<void>;
}

/** Where tests are computed: on this machine's cores, or on a cluster. */
export interface TestBackend {
  open(setup: TestSetup): Promise<TestedPipeline>;
  close(): Promise<void>;
}

/**
 * Which connectors a test opens. Side inputs are read as in a live run, and so is a source whose records follow from
 * its settings, unless the test gives it others.
 */
export function isOpenedInTest(given: GivenRecords, id: string, spec: AnySpec): boolean {
  return spec.kind === 'narrow' || (spec.kind === 'source' && spec.selfContained === true && !Object.hasOwn(given, id));
}

function streamsOf({ topology, computed, batch }: BatchAttempt): BatchStreams {
  const elapsed = batch.batchId - batch.origin;
  return new Map(
    topology.nodes.flatMap(({ id }, node) => {
      const { records, errors } = computed!.tallies[node]!.observed;
      return [
        [id, topology.fires(node, elapsed) ? records : null],
        [errorStreamOf(id), topology.takesInput(node, elapsed) ? errors : null],
      ];
    }),
  );
}

/** Runs pipelines on given records, under a clock that starts at 0. Outputs are collected, and nothing is saved. */
export class TestRunner {
  private readonly backend: TestBackend;

  constructor(backend: TestBackend) {
    this.backend = backend;
  }

  /** Yields `count` batches, and throws a `NodeFailure` if one fails. `rejected` hears each node's first few rejections. */
  async *run(
    plan: Plan,
    given: GivenRecords,
    count: number,
    { limit, rejected }: Pick<TestSetup, 'limit'> & { rejected?(error: NodeError): void } = {},
  ): AsyncGenerator<BatchStreams> {
    const dataDir = mkdtempSync(join(tmpdir(), 'weir-test-'));
    let pipeline: TestedPipeline | undefined;
    try {
      pipeline = await this.backend.open({ plan, given, dataDir, limit });
      for (let index = 0; index < count; index++) {
        const attempt = await pipeline.runNextBatch();
        if (attempt.failure) throw new NodeFailure(attempt.failure);
        if (rejected) for (const { errors } of attempt.computed!.tallies) errors.forEach(rejected);
        yield streamsOf(attempt);
      }
    } finally {
      await pipeline?.close();
      rmSync(dataDir, { recursive: true, force: true });
    }
  }

  /** Ends whatever is running, even an endless loop. */
  close(): Promise<void> {
    return this.backend.close();
  }
}
