import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import { NodeFailure } from '../../engine/failure.ts';
import { type Observation, observe } from '../test/rehearsal.ts';
import type { Application } from './application.ts';
import { Computation } from './computation.ts';
import type { Given } from './sources.ts';
import { Streaming } from './streaming.ts';

/** As the engine's `Rehearsal`, with each pipeline as a StreamingContext under Spark's manual clock. */
export class ClusterRehearsal {
  private readonly application: Application;
  private readonly catalog: Catalog;
  private readonly home: string;

  constructor(application: Application, catalog: Catalog, home: string) {
    this.application = application;
    this.catalog = catalog;
    this.home = home;
  }

  async *run(plan: Plan, given: Given, count: number): AsyncGenerator<Observation> {
    const { application, catalog, home } = this;
    const { host } = application;
    const dataDir = mkdtempSync(join(tmpdir(), 'weir-test-'));
    let streaming: Streaming | undefined;
    try {
      streaming = await Streaming.start(application, { plan, catalog, host, home, dataDir, manual: true, given });
      const computation = new Computation(streaming, host);
      for (let index = 0; index < count; index++) {
        const due = (await streaming.next())!;
        const computed = await computation.run(due, new Map(), 0);
        const failure = computed.failure ?? streaming.sources.failure;
        if (failure) throw new NodeFailure(failure);
        await computation.finish(due, computed);
        yield observe(streaming.topology, computed, due.elapsed);
      }
    } finally {
      await streaming?.close();
      rmSync(dataDir, { recursive: true, force: true });
    }
  }

  close(): Promise<void> {
    return this.application.close();
  }
}
