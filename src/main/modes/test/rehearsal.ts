import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { slicesOf } from '../../base/slices.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { AnySpec, Catalog, Plan } from '../../contracts/plan.ts';
import { BatchComputation, type ComputedBatch } from '../../engine/batch/batch-computation.ts';
import { Connectors } from '../../engine/batch/connectors.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import { NodeFailure } from '../../engine/failure.ts';
import { Topology } from '../../engine/plan/topology.ts';
import { CorePool } from '../../engine/tasks/core-pool.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';
import { WeirError } from '../../shared/errors.ts';
import type { NodeError } from '../../shared/history/history.ts';
import { errorStreamOf } from '../../shared/pipeline/pipeline.ts';
import { FIRST_LIMIT } from '../live/rate-control.ts';

/** Every stream's records in one batch, by the name under which it is read. Null where it did not fire. */
export type Observation = Map<string, unknown[] | null>;

interface RehearsalOptions {
  /** About how many records a source that is not given any may make in a batch. */
  limit?: number;
  /** Hears the first few records that each node rejects in each batch. */
  rejected?(error: NodeError): void;
}

export function observe(topology: Topology, { tallies }: ComputedBatch, elapsed: number): Observation {
  return new Map(
    topology.nodes.flatMap(({ id }, node) => [
      [id, topology.fires(node, elapsed) ? tallies[node]!.observed.records : null],
      [errorStreamOf(id), topology.takesInput(node, elapsed) ? tallies[node]!.observed.errors : null],
    ]),
  );
}

/** For a test, which tells only what its code logs. */
export function mutedHost(log: (text: string) => void): EngineHost {
  const refuse = (): Promise<never> => Promise.reject(new WeirError('a test reaches nothing outside the pipeline.'));
  const ignore = (): void => undefined;
  return { embeddedBroker: refuse, callHost: refuse, notify: ignore, setStatus: ignore, print: ignore, log };
}

/**
 * Runs pipelines on the cores of a live run, but from given records, under a clock that starts at 0, with outputs
 * muted and nothing saved. Its threads serve one pipeline after another.
 */
export class Rehearsal {
  private readonly catalog: Catalog;
  private readonly home: string;
  private readonly host: EngineHost;
  private readonly pool: CorePool;

  constructor(catalog: Catalog, home: string, log: (text: string) => void) {
    this.catalog = catalog;
    this.home = home;
    this.host = mutedHost(log);
    this.pool = new CorePool(this.host);
  }

  /**
   * Yields `count` batches, and throws a `NodeFailure` if one fails. A source that is not given records has none,
   * unless they stand in its settings. Side inputs are read as in a live run.
   */
  async *run(
    plan: Plan,
    given: Record<string, unknown[][]>,
    count: number,
    { limit = FIRST_LIMIT, rejected }: RehearsalOptions = {},
  ): AsyncGenerator<Observation> {
    const topology = new Topology(plan, this.catalog);
    const connectors = new Connectors(topology, this.host);
    const setup = { plan, home: this.home, dataDir: mkdtempSync(join(tmpdir(), 'weir-test-')), observing: true };
    const ending = new AbortController();
    const isLive = (id: string, spec: AnySpec): boolean =>
      spec.kind === 'narrow' || (spec.kind === 'source' && spec.selfContained === true && !Object.hasOwn(given, id));
    try {
      const code = new UserCode(plan, this.host.log);
      const contextOf = (id: string): ConnectorContext => connectorContext(setup, id, this.host, ending.signal);
      await this.pool.load(setup, new Map());
      const saved = await connectors.open(code, new Map(), contextOf, isLive);
      for (let index = 0; index < count; index++) {
        const batchId = (index + 1) * plan.interval;
        const computed = await new BatchComputation(topology, this.pool, {
          batchId,
          origin: 0,
          plan: await connectors.plan(batchId, { nodes: saved }, limit),
          given: new Map(
            Object.entries(given).map(([id, batches]) => [id, slicesOf(batches[index] ?? [], plan.cores)]),
          ),
          saved,
          tickets: new Map(),
          snapshots: new Set(),
          startedAt: 0,
        }).run();
        if (computed.failure) throw new NodeFailure(computed.failure);
        if (rejected) for (const { errors } of computed.tallies) errors.forEach(rejected);
        for (const [id, node] of computed.nodes) saved.set(id, node);
        yield observe(topology, computed, batchId);
      }
    } finally {
      await connectors.close();
      ending.abort();
      rmSync(setup.dataDir, { recursive: true, force: true });
    }
  }

  /** Ends the threads, even in an endless loop. */
  close(): Promise<void> {
    return this.pool.kill();
  }
}
